package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowNotes;
import dev.pilgrim.internal.migration.layout.ScriptRole;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The scripts that run again whenever they change. They run after all others and always from the top, and nothing reverts them.
 *
 * @param entries those with a file in their order, and then those that only the history has
 * @param isAhead whether the database has a newer release's scripts, so that its texts must stay too
 */
public record RepeatableStatus(List<StatusEntry> entries, boolean isAhead) {
    /** For an applied row. A text that the database has had is an older release's, or has been changed back. */
    static ScriptState stateOf(FileFacts file, HistoryRow row) {
        RowNotes notes = row.notes();
        if (notes.isTrying(file.checksum())) {
            return row.isRunning() ? ScriptState.RUNNING : ScriptState.FAILED;
        } else if (file.matches(row.checksum())) {
            return notes.damaged() ? ScriptState.AHEAD : ScriptState.APPLIED;
        }
        return notes.hasHad(file.checksum()) ? ScriptState.AHEAD : ScriptState.PENDING;
    }

    /** The first release remembered no texts, so its row counts as newer if it follows a newer release's script. */
    static boolean mayBeNewer(StatusEntry entry) {
        HistoryRow row = entry.row();
        return entry.role() == ScriptRole.REPEATABLE
                && entry.state() == ScriptState.PENDING
                && row != null
                && row.notes().earlier() == null;
    }

    /** Whether a run puts this earlier text back. Nothing tells an older release from a newer one that has gone back to it. */
    public boolean goesBack(StatusEntry entry) {
        return !isAhead
                && entry.role() == ScriptRole.REPEATABLE
                && entry.state() == ScriptState.AHEAD
                && entry.file() != null;
    }

    /** Those that a run takes, in their order. */
    public List<StatusEntry> due() {
        List<StatusEntry> due = new ArrayList<>();
        for (StatusEntry entry : entries) {
            if (entry.isDue() || (restarts(entry) && entry.state() == ScriptState.FAILED) || goesBack(entry)) {
                due.add(entry);
            }
        }
        return due;
    }

    /** Whether it is one of these that has failed, which is no obstacle to a run. */
    public boolean restarts(StatusEntry entry) {
        return entry.role() == ScriptRole.REPEATABLE && entry.hasFailed();
    }

    /** Those whose text is a newer release's, which not even a redo replaces. */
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
