package dev.pilgrim.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.status.Entry;
import java.util.ArrayList;
import java.util.List;

/**
 * One script in one direction.
 *
 * @param order its place in the order of application
 * @param usesStoredText whether the text in the history counts, and not the file
 */
public record Step(Entry entry, Direction direction, long order, boolean usesStoredText) {
    static List<Step> up(List<Entry> entries, long lastOrder) {
        List<Step> steps = new ArrayList<>();
        long order = lastOrder;
        for (Entry entry : entries) {
            Row row = entry.row();
            steps.add(new Step(
                    entry, Direction.UP, row != null && entry.role() == Role.VERSIONED ? row.order() : ++order, false));
        }
        return steps;
    }

    static Step down(Entry entry, boolean usesStoredText) {
        return new Step(entry, Direction.DOWN, requireNonNull(entry.row()).order(), usesStoredText);
    }

    public String script() {
        return entry.script();
    }

    /** Whether the script still waits for this step. */
    boolean canTake(Entry now) {
        if (now.state() == ScriptState.FAILED) {
            return Planner.canGoOn(now, direction);
        }
        return direction == Direction.UP ? now.state() == ScriptState.PENDING : now.row() != null;
    }
}
