package dev.pilgrim.internal.sql.analysis;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Records changes to the state of the analysis, so that they can be undone or made uncertain. Copying the state for
 * each branch would take quadratic time.
 */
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

    /** A value whose changes are recorded. */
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

    /** Creates a tracked value. {@code join} merges the old and the new value after an uncertain change. */
    public <V> Tracked<V> track(V value, BinaryOperator<V> join) {
        return new Tracked<>(value, join);
    }

    /** Creates a tracked value that keeps the newest value, even after an uncertain change. */
    <V> Tracked<V> trackNewest(V value) {
        return track(value, (older, newer) -> newer);
    }

    /** Creates a tracked list of possibilities. An uncertain change can only add to the list. */
    <V> Tracked<List<V>> trackAll(List<V> values) {
        return track(values, UndoLog::union);
    }

    static <V> List<V> union(List<V> first, List<V> second) {
        return Stream.concat(first.stream(), second.stream()).distinct().toList();
    }

    /** Runs the work, and then undoes its changes. */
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

    /** Runs the work, and makes its changes uncertain: the server may do all of the work, none, or only the start. */
    void perhaps(Runnable work) {
        int start = changes.size();
        work.run();
        makeUncertain(start);
    }

    /**
     * Runs the work for each choice. With several choices the changes are uncertain, since the server takes only one.
     */
    <T> void oneOf(Collection<T> choices, Consumer<T> work) {
        for (T choice : choices) {
            if (choices.size() == 1) {
                work.accept(choice);
            } else {
                perhaps(() -> work.accept(choice));
            }
        }
    }

    /**
     * Clears the log, except inside {@link #tentatively}, and returns a position for {@link #makeUncertain}. Earlier
     * positions must not be used afterwards.
     */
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
