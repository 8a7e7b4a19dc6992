package dev.pilgrim.internal.history;

import java.util.List;

/**
 * The unfinished work of a script with the option {@code batch} or {@code background}. The script gets its history row
 * only when the work has ended.
 *
 * @param order the place that is kept for that row
 * @param run the run that has queued the work
 * @param follows the last applied row at that time, as its order and its run, or ""
 * @param table the table of the batches, or "" for one long statement
 * @param revision grows with each change of the position, so that a write can require that nobody has come in between
 * @param dueAt when the rest after the last batch ends, or when a worker last said that it waits; in epoch milliseconds
 * @param waitsFor what the work waits for, or ""
 * @param problem why the work has failed, without SQL and values, or ""
 * @param readAt when this was read, in epoch milliseconds
 */
public record Job(
        String script,
        long order,
        String run,
        String follows,
        String checksum,
        String table,
        boolean isBackground,
        boolean isPaused,
        long revision,
        JobPosition position,
        long dueAt,
        String waitsFor,
        String problem,
        long readAt) {

    public boolean isBatch() {
        return !table.isEmpty();
    }

    public boolean isDone() {
        return position.phase() == JobPosition.Phase.DONE;
    }

    /** Whether some of the work may be in the database. */
    public boolean hasEffect() {
        return isDone() || (isBatch() ? !position.lastKey().isEmpty() : position.phase() != JobPosition.Phase.QUEUED);
    }

    /** Returns a copy that says why no worker has taken it up. */
    Job behind(Job earlier) {
        return new Job(
                script,
                order,
                run,
                follows,
                checksum,
                table,
                isBackground,
                isPaused,
                revision,
                position,
                readAt,
                "it is queued behind " + earlier.script(),
                problem,
                readAt);
    }

    /** Returns the value of {@link #follows} for a job at this place. */
    public static String before(long order, List<HistoryRow> rows) {
        return rows.stream()
                .filter(row ->
                        row.order() < order && row.state() == RowState.APPLIED && row.kind() != RowKind.REPEATABLE)
                .reduce((earlier, later) -> later)
                .map(Job::markOf)
                .orElse("");
    }

    public static String markOf(HistoryRow row) {
        return row.order() + " " + row.run();
    }

    /** Returns the row that stands for this job where scripts are reverted, and that the script gets at its end. */
    public HistoryRow asRow(RowKind kind) {
        return new HistoryRow(
                order, script, kind, checksum, RowState.APPLIED, run, Progress.NONE, "", "", position.workMillis(), "");
    }
}
