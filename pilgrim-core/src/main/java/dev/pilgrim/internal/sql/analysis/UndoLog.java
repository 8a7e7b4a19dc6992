package dev.pilgrim.internal.sql.analysis;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Records the changes to what is known, so that they can be taken back or made uncertain. A copy for each branch would take quadratic time. */
public final class UndoLog {
    private final List<Change<?>> changes = new ArrayList<>();
    private int depth;

    private record Change<V>(Tracked<V> fact, V before) {
        void undo() {
            fact.value = before;
        }

        void keepBoth() {
            fact.value = fact.join.apply(before, fact.value);
        }
    }

    /** One fact whose changes are recorded. */
    public final class Tracked<V> {
        private final BinaryOperator<V> join;
        private V value;

        private Tracked(V value, BinaryOperator<V> join) {
            this.value = value;
            this.join = join;
        }

        public V get() {
            return value;
        }

        public void set(V other) {
            changes.add(new Change<>(this, value));
            value = other;
        }
    }

    /** Starts a fact. The function gives what is known if either an older or a newer value may hold. */
    public <V> Tracked<V> track(V value, BinaryOperator<V> join) {
        return new Tracked<>(value, join);
    }

    /** Starts a fact that takes its newest value, also after an uncertain change. */
    <V> Tracked<V> trackNewest(V value) {
        return track(value, (older, newer) -> newer);
    }

    /** Starts a list of possibilities, to which an uncertain change can only add. */
    <V> Tracked<List<V>> trackAll(List<V> values) {
        return track(values, UndoLog::union);
    }

    static <V> List<V> union(List<V> first, List<V> second) {
        return Stream.concat(first.stream(), second.stream()).distinct().toList();
    }

    /** Runs the work, and then forgets what it has changed. */
    public void tentatively(Runnable work) {
        int start = changes.size();
        depth++;
        try {
            work.run();
        } finally {
            depth--;
            while (changes.size() > start) {
                changes.remove(changes.size() - 1).undo();
            }
        }
    }

    /** Runs work of which the server may do all, none or only the start. */
    void perhaps(Runnable work) {
        int start = changes.size();
        work.run();
        makeUncertain(start);
    }

    /** Runs the work for each choice, of which the server takes one. */
    <T> void oneOf(Collection<T> choices, Consumer<T> work) {
        for (T choice : choices) {
            if (choices.size() == 1) {
                work.accept(choice);
            } else {
                perhaps(() -> work.accept(choice));
            }
        }
    }

    /** Returns a position for {@link #makeUncertain}. No earlier one may be used after it. */
    int restart() {
        if (depth == 0) {
            changes.clear();
        }
        return changes.size();
    }

    void makeUncertain(int since) {
        changes.subList(since, changes.size()).forEach(Change::keepBoth);
    }
}
