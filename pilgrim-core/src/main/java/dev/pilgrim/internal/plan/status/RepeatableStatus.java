package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowNotes;
import dev.pilgrim.internal.migration.source.ScriptRole;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The status of the repeatable scripts. They run after all other scripts, always from their first statement, and are
 * never reverted.
 *
 * @param entries the scripts with a file, in order, followed by the scripts that only the history has
 * @param isAhead whether the database has a newer release's scripts, so that the repeatable scripts of that release
 *     must stay too
 */
public record RepeatableStatus(List<StatusEntry> entries, boolean isAhead) {
    /**
     * Returns the state of a repeatable script that has an applied row. A file that matches an earlier text is AHEAD:
     * it belongs to an older release, or has been changed back.
     */
    static ScriptState stateOf(FileFacts file, HistoryRow row) {
        RowNotes notes = row.notes();
        if (notes.isTrying(file.checksum())) {
            return row.isRunning() ? ScriptState.RUNNING : ScriptState.FAILED;
        } else if (file.matches(row.checksum())) {
            return notes.damaged() ? ScriptState.AHEAD : ScriptState.APPLIED;
        }
        return notes.hasHad(file.checksum()) ? ScriptState.AHEAD : ScriptState.PENDING;
    }

    /**
     * Whether a changed script's row has no list of earlier texts, because Pilgrim's first release wrote it. Such a row
     * counts as newer if it follows a script of a newer release.
     */
    static boolean mayBeNewer(StatusEntry entry) {
        HistoryRow row = entry.row();
        return entry.role() == ScriptRole.REPEATABLE
                && entry.state() == ScriptState.PENDING
                && row != null
                && row.notes().earlier() == null;
    }

    /**
     * Whether a run applies this earlier text again. The run does so unless the database is ahead, since an older
     * release cannot be told from a newer release that has gone back to the text.
     */
    public boolean goesBack(StatusEntry entry) {
        return !isAhead
                && entry.role() == ScriptRole.REPEATABLE
                && entry.state() == ScriptState.AHEAD
                && entry.file() != null;
    }

    /** Returns the repeatable scripts that a run applies, in order. */
    public List<StatusEntry> due() {
        List<StatusEntry> due = new ArrayList<>();
        for (StatusEntry entry : entries) {
            if (entry.isDue()
                    || (restarts(entry) && entry.state() == ScriptState.FAILED)
                    || goesBack(entry)
                    || runsAlways(entry)) {
                due.add(entry);
            }
        }
        return due;
    }

    private static boolean runsAlways(StatusEntry entry) {
        return entry.state() == ScriptState.APPLIED
                && entry.file() != null
                && entry.file().runsAlways();
    }

    /** Whether the entry is a failed repeatable script. Such a script restarts, and does not block a run. */
    public boolean restarts(StatusEntry entry) {
        return entry.role() == ScriptRole.REPEATABLE && entry.hasFailed();
    }

    /** Returns the rows whose text belongs to a newer release. Even a redo does not replace them. */
    public List<HistoryRow> rowsOfNewerRelease() {
        return entries.stream()
                .filter(entry -> isAhead && entry.state() == ScriptState.AHEAD)
                .map(StatusEntry::row)
                .filter(Objects::nonNull)
                .toList();
    }

    public List<HistoryRow> rows() {
        return entries.stream().map(StatusEntry::row).filter(Objects::nonNull).toList();
    }
}
