package dev.pilgrim.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowNotes;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.StatusEntry;
import java.util.ArrayList;
import java.util.List;

/**
 * One step of a plan: a script and the direction to run it in.
 *
 * @param order the script's position in the order of application
 * @param usesStoredText whether to run the text stored in the history instead of the file
 * @param forgotten the notes of the script's old row, if the same plan deletes that row first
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

    /** Whether this step can still run, given the script's current entry. */
    boolean canTake(StatusEntry now) {
        if (now.hasFailed() && now.role() == ScriptRole.VERSIONED) {
            return Planner.canGoOn(now, direction);
        }
        return direction == Direction.UP
                ? now.state() == ScriptState.PENDING || now.hasFailed() || now.state() == entry.state()
                : now.row() != null;
    }
}
