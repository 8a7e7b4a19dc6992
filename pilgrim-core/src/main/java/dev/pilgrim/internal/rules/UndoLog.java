package dev.pilgrim.internal.rules;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Changes maps in a way that can be taken back. A copy of all that is known for each DOWN would take quadratic time. */
final class UndoLog {
    private final Deque<Runnable> steps = new ArrayDeque<>();
    private boolean records;

    /** Null removes the key. */
    <V> void put(Map<String, V> map, String key, @Nullable V value) {
        V before = value == null ? map.remove(key) : map.put(key, value);
        if (records) {
            steps.push(() -> put(map, key, before));
        }
    }

    void tentatively(Runnable work) {
        records = true;
        try {
            work.run();
        } finally {
            records = false;
            while (!steps.isEmpty()) {
                steps.pop().run();
            }
        }
    }
}
