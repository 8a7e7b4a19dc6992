package dev.pilgrim.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.Notes;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.migration.layout.Role;
import dev.pilgrim.internal.plan.status.Entry;
import java.util.ArrayList;
import java.util.List;

/**
 * One script in one direction.
 *
 * @param order its place in the order of application
 * @param usesStoredText whether the text in the history counts, and not the file
 * @param forgotten the notes of a row that the same plan removes first
 */
public record Step(Entry entry, Direction direction, long order, boolean usesStoredText, Notes forgotten) {
    static List<Step> up(List<Entry> entries, long lastOrder) {
        List<Step> steps = new ArrayList<>();
        long order = lastOrder;
        for (Entry entry : entries) {
            Row row = entry.row();
            steps.add(new Step(
                    entry,
                    Direction.UP,
                    row != null && entry.role() == Role.VERSIONED ? row.order() : ++order,
                    false,
                    Notes.NONE));
        }
        return steps;
    }

    static Step down(Entry entry, boolean usesStoredText) {
        return new Step(entry, Direction.DOWN, requireNonNull(entry.row()).order(), usesStoredText, Notes.NONE);
    }

    public String script() {
        return entry.script();
    }

    /** Whether the script still waits for this step. */
    boolean canTake(Entry now) {
        if (now.hasFailed() && now.role() == Role.VERSIONED) {
            return Planner.canGoOn(now, direction);
        }
        return direction == Direction.UP
                ? now.state() == ScriptState.PENDING || now.hasFailed() || now.state() == entry.state()
                : now.row() != null;
    }
}
