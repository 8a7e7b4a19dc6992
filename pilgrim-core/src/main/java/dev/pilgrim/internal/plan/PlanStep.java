package dev.pilgrim.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowNotes;
import dev.pilgrim.internal.migration.layout.ScriptRole;
import dev.pilgrim.internal.plan.status.StatusEntry;
import java.util.ArrayList;
import java.util.List;

/**
 * One script in one direction.
 *
 * @param order its place in the order of application
 * @param usesStoredText whether the text in the history counts, and not the file
 * @param forgotten the notes of a row that the same plan removes first
 */
public record PlanStep(StatusEntry entry, Direction direction, long order, boolean usesStoredText, RowNotes forgotten) {
    static List<PlanStep> up(List<StatusEntry> entries, long lastOrder) {
        List<PlanStep> steps = new ArrayList<>();
        long order = lastOrder;
        for (StatusEntry entry : entries) {
            HistoryRow row = entry.row();
            steps.add(new PlanStep(
                    entry,
                    Direction.UP,
                    row != null && entry.role() == ScriptRole.VERSIONED ? row.order() : ++order,
                    false,
                    RowNotes.NONE));
        }
        return steps;
    }

    static PlanStep down(StatusEntry entry, boolean usesStoredText) {
        return new PlanStep(entry, Direction.DOWN, requireNonNull(entry.row()).order(), usesStoredText, RowNotes.NONE);
    }

    public String script() {
        return entry.script();
    }

    /** Whether the script still waits for this step. */
    boolean canTake(StatusEntry now) {
        if (now.hasFailed() && now.role() == ScriptRole.VERSIONED) {
            return Planner.canGoOn(now, direction);
        }
        return direction == Direction.UP
                ? now.state() == ScriptState.PENDING || now.hasFailed() || now.state() == entry.state()
                : now.row() != null;
    }
}
