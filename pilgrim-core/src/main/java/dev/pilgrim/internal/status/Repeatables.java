package dev.pilgrim.internal.status;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.layout.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The scripts that run again whenever they change. They run after all others and always from the top, and nothing reverts them.
 *
 * @param entries those with a file in their order, and then those that only the history has
 */
public record Repeatables(List<Entry> entries) {
    /** Those that a run takes, in their order. */
    public List<Entry> due() {
        List<Entry> due = new ArrayList<>();
        for (Entry entry : entries) {
            if (entry.isDue() || restarts(entry)) {
                due.add(entry);
            }
        }
        return due;
    }

    /** Whether it is one of these that has failed, which is no obstacle to a run. */
    public boolean restarts(Entry entry) {
        return entry.role() == Role.REPEATABLE && entry.state() == ScriptState.FAILED && entry.file() != null;
    }

    public List<Row> rows() {
        return entries.stream().map(Entry::row).filter(Objects::nonNull).toList();
    }
}
