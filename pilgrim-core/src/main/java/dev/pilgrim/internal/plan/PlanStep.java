package dev.pilgrim.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.Job;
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
 * @param mustFinish whether a later step needs the script's work, which so cannot be left to the background
 */
public record PlanStep(
        StatusEntry entry,
        Direction direction,
        long order,
        boolean usesStoredText,
        RowNotes forgotten,
        boolean mustFinish) {
    /** Returns the step that goes on with a queued job, at the place that is kept for it. */
    public static PlanStep ofJob(StatusEntry entry) {
        return new PlanStep(entry, Direction.UP, requireNonNull(entry.job()).order(), false, RowNotes.NONE, true);
    }

    public PlanStep toItsEnd() {
        return new PlanStep(entry, direction, order, usesStoredText, forgotten, true);
    }

    static List<PlanStep> up(List<StatusEntry> entries, long lastOrder) {
        List<PlanStep> steps = new ArrayList<>();
        long order = lastOrder;
        for (StatusEntry entry : entries) {
            HistoryRow row = entry.row();
            Job job = entry.job();
            steps.add(new PlanStep(
                    entry,
                    Direction.UP,
                    row != null && entry.role() == ScriptRole.VERSIONED
                            ? row.order()
                            : job != null && job.hasEffect() ? job.order() : ++order,
                    false,
                    RowNotes.NONE,
                    false));
        }
        return steps;
    }

    static PlanStep down(StatusEntry entry, boolean usesStoredText) {
        return new PlanStep(
                entry, Direction.DOWN, requireNonNull(entry.row()).order(), usesStoredText, RowNotes.NONE, false);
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
                : now.row() != null && entry.job() == null;
    }
}
