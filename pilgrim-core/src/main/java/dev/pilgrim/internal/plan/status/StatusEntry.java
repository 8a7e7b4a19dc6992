package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.history.StopPoint;
import dev.pilgrim.internal.migration.source.ScriptRole;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One script's file, its history row or its unfinished job, and the state that follows from them. */
public record StatusEntry(
        String script,
        ScriptRole role,
        ScriptState state,
        @Nullable FileFacts file,
        @Nullable HistoryRow row,
        @Nullable Job job)
        implements ScriptStatus {
    StatusEntry(String script, ScriptRole role, ScriptState state, @Nullable FileFacts file, @Nullable HistoryRow row) {
        this(script, role, state, file, row, null);
    }

    @Override
    public @Nullable JobProgress progress() {
        return job == null ? null : new JobProgress(job, file != null);
    }

    @Override
    public @Nullable String checksum() {
        return file == null ? null : file.checksum();
    }

    @Override
    public @Nullable String appliedChecksum() {
        return row != null ? row.checksum() : job != null && state == ScriptState.DRIFTED ? job.checksum() : null;
    }

    @Override
    public @Nullable Instant appliedAt() {
        return row == null ? null : row.appliedAt();
    }

    @Override
    public @Nullable String appliedBy() {
        return row == null ? null : row.appliedBy();
    }

    @Override
    public @Nullable String run() {
        return row != null ? row.run() : job != null ? job.run() : null;
    }

    @Override
    public @Nullable Duration duration() {
        boolean applied =
                row != null && (row.state() == RowState.APPLIED || row.state().direction() == Direction.DOWN);
        return row != null && applied ? Duration.ofMillis(row.durationMillis()) : null;
    }

    /** Returns the problem without SQL, since some readers of the status are not allowed to see SQL. */
    @Override
    public @Nullable String problem() {
        return problem(false);
    }

    public @Nullable String problem(boolean withSql) {
        if (job != null && (file == null || file.problem() == null)) {
            return new JobProgress(job, file != null).summary();
        } else if (lacksClass()) {
            return "a Java migration, whose class is not here";
        } else if (row == null && state == ScriptState.APPLIED) {
            return "a squash of scripts that are all applied";
        } else if (file == null && state == ScriptState.DRIFTED) {
            return "its squash was made from another text than this database has applied";
        } else if (row == null || !hasFailed()) {
            return file == null ? null : file.problem();
        }
        Progress progress = row.progress();
        StopPoint stop = Objects.requireNonNullElse(progress.stop(), StopPoint.at("the run was cut off"));
        return (row.state().direction() == Direction.DOWN ? "in its DOWN, " : "")
                + (withSql ? stop.inFull() : stop.where()) + "; " + ProgressText.standing(progress);
    }

    /** Whether the script is an applied Java migration whose class this process was not given. */
    public boolean lacksClass() {
        return file == null && row != null && row.kind() == RowKind.JAVA && !hasFailed();
    }

    /** Whether the script has stopped part-way. It may belong to this release or to a newer release. */
    public boolean hasFailed() {
        return row != null && (row.state().isFailed() || (row.notes().damaged() && !row.isRunning()));
    }

    /** Whether the file differs from the text that was applied. */
    public boolean isEdited() {
        return file != null && row != null && !file.matches(row.checksum());
    }

    StatusEntry in(ScriptState other) {
        return new StatusEntry(script, role, other, file, row, job);
    }

    /** Returns a copy whose job stands in for a row, since both are reverted in one order. */
    StatusEntry withRowOfJob() {
        return job == null || row != null
                ? this
                : new StatusEntry(script, role, state, file, job.asRow(RowKind.SQL), job);
    }

    /** Whether the script still has to be applied, by this process or by another process that is running it. */
    public boolean isDue() {
        return state == ScriptState.PENDING || (state == ScriptState.RUNNING && file != null);
    }
}
