package dev.pilgrim.internal.history;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * One row of the history, without the script's text. The timestamp is parsed only on demand.
 *
 * @param origin what recorded the script without running it (a baseline, a dump, another tool), or "" if a run
 *     applied the script
 * @param isRunning whether a run has claimed the row. A repeatable script's row keeps the state "applied" while it
 *     is claimed.
 */
public record HistoryRow(
        long order,
        String script,
        RowKind kind,
        String checksum,
        RowState state,
        String run,
        Progress progress,
        String appliedBy,
        String appliedAtText,
        long durationMillis,
        String origin,
        RowNotes notes,
        boolean isRunning) {
    /** The checksum of a row whose text is unknown or no longer in effect. */
    public static final String NO_TEXT = "unknown";
    /** The run id of a row that comes from another tool's table. */
    public static final String ADOPTED = "adopted";

    /** The origin of a script that was recorded without running, since its condition was false. */
    public static final String SKIPPED = "skipped";

    public HistoryRow(
            long order,
            String script,
            RowKind kind,
            String checksum,
            RowState state,
            String run,
            Progress progress,
            String appliedBy,
            String appliedAtText,
            long durationMillis,
            String origin) {
        this(
                order,
                script,
                kind,
                checksum,
                state,
                run,
                progress,
                appliedBy,
                appliedAtText,
                durationMillis,
                origin,
                RowNotes.NONE,
                state.isRunning());
    }

    /** Whether the row only represents a failure in another tool's table. Such a row is never stored. */
    public boolean isOldToolsFailure() {
        return state == RowState.APPLY_FAILED && run.equals(ADOPTED);
    }

    public Instant appliedAt() {
        return LocalDateTime.parse(appliedAtText.replace(' ', 'T')).toInstant(ZoneOffset.UTC);
    }

    /**
     * Returns the row that a running row becomes when its process has ended, or null if the script is pending again.
     */
    public @Nullable HistoryRow abandoned() {
        if (!isRunning) {
            return this;
        }
        if (state == RowState.APPLIED) {
            return with(notes.afterFailure(!progress.isUntouched()), progress);
        }
        boolean up = state == RowState.APPLYING;
        if (progress.isUntouched()) {
            return up ? null : with(RowState.APPLIED, Progress.NONE);
        }
        return with(up ? RowState.APPLY_FAILED : RowState.REVERT_FAILED, progress);
    }

    /** Returns a copy in the state "applied", with the given id, checksum and notes. */
    public HistoryRow applied(String id, String otherChecksum, RowNotes otherNotes) {
        return new HistoryRow(
                order,
                id,
                kind,
                otherChecksum,
                RowState.APPLIED,
                run,
                Progress.NONE,
                appliedBy,
                appliedAtText,
                durationMillis,
                origin,
                otherNotes,
                false);
    }

    public HistoryRow as(RowKind otherKind) {
        return new HistoryRow(
                order,
                script,
                otherKind,
                checksum,
                state,
                run,
                progress,
                appliedBy,
                appliedAtText,
                durationMillis,
                origin,
                notes,
                isRunning);
    }

    public HistoryRow with(RowState otherState, Progress otherProgress) {
        return new HistoryRow(
                order,
                script,
                kind,
                checksum,
                otherState,
                run,
                otherProgress,
                appliedBy,
                appliedAtText,
                durationMillis,
                origin,
                notes,
                otherState == state ? isRunning : otherState.isRunning());
    }

    /** Returns a copy that no run has claimed, with the given notes and progress. */
    public HistoryRow with(RowNotes otherNotes, Progress otherProgress) {
        return new HistoryRow(
                order,
                script,
                kind,
                checksum,
                state,
                run,
                otherProgress,
                appliedBy,
                appliedAtText,
                durationMillis,
                origin,
                otherNotes,
                false);
    }

    /** The origin of a script that was recorded by a baseline. */
    public static final String BASELINE = "baseline";
}
