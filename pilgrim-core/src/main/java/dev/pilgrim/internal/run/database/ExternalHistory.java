package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.guard.FoundHistory;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The history table of the tool that the scripts come from (the "old tool"). There may be none, it may be {@linkplain
 * ReadOnlyHistory read only}, or Pilgrim may keep it in step. The defaults are for scripts that have no such table.
 */
public interface ExternalHistory {
    ExternalHistory NONE = new ExternalHistory() {};

    /** The {@link ToolRules} of a tool whose table Pilgrim keeps in step. */
    interface Provider {
        ExternalHistory history(OpenDatabase database);
    }

    /** Sets the mode in which the two histories are reconciled when the status is read under the lock. */
    default void actFor(ReconcileMode mode) {}

    /** Makes the migration lock take the old tool's lock too. */
    default void joinLock() throws SQLException {}

    /** Takes the old tool's lock on a database where that lock needs its table. */
    default void lockRows() throws SQLException {}

    default void unlockRows() {}

    /** Returns what the table lists, or null if there is no table. One that cannot be read also gives null, or an error if {@code orFail} is set. */
    default @Nullable ExternalScripts listed(boolean orFail) throws SQLException {
        return null;
    }

    /** Whether the old tool would now record scripts as applied, because it finds tables and no history. */
    default boolean isBaselineDue() throws SQLException {
        return false;
    }

    /** Returns the name that Pilgrim's table must have in place of the configured one, or null. */
    default @Nullable String otherNameForPilgrims() throws SQLException {
        return null;
    }

    /** Whether a history, Pilgrim's or another tool's, is known to belong to another set of scripts in this schema. */
    default boolean isOfAnotherSet(FoundHistory found) throws SQLException {
        return false;
    }

    /** Returns Pilgrim's rows as they would be after reconciling the two histories. Writes nothing. */
    default List<HistoryRow> asSeen(List<HistoryRow> own) throws SQLException {
        return own;
    }

    /** Whether a run with no script to apply would have nothing to write. */
    default boolean isInStep() throws SQLException {
        return true;
    }

    /** Brings the two histories in step, and returns Pilgrim's rows. The caller must hold the migration lock. */
    default List<HistoryRow> reconcile(List<HistoryRow> own, HistoryWriter historyWriter) throws SQLException {
        return own;
    }

    /** Returns the SQL that a dry run's script must run before its first step, to bring the table up to date. */
    default List<String> commandsToCatchUp(HistoryWriter historyWriter) throws SQLException {
        return List.of();
    }

    /** Prepares the writes that go with removing these scripts' rows, so that the table does not bring the rows back. */
    default ExternalRowRemover removals(List<String> ids) throws SQLException {
        return new ExternalRowRemover();
    }

    /** Records that none of the scripts in the table is in effect. */
    default void forgetAll() throws SQLException {}

    /** Whether Pilgrim writes the table. The methods below do nothing otherwise. */
    default boolean isWritten() throws SQLException {
        return false;
    }

    /**
     * Creates the table if it is missing. Call this before creating Pilgrim's table, so that the old tool finds its own
     * table if it starts meanwhile. Returns whether the table is new, in which case that tool may have locked it first.
     */
    default boolean createIfMissing() throws SQLException {
        return false;
    }

    /** Checks the scripts that a run is about to apply. */
    default void checkPending(List<Script> scripts, MigrationStatus status) throws SQLException {}

    /** Returns the writes that record a just applied script. They commit together with the script's row in Pilgrim's history. */
    default List<HistoryWrite> applied(Script script, boolean hadFailed, Duration duration, boolean mayHaveChangedTable)
            throws SQLException {
        return List.of();
    }

    /** Returns the writes that go before a DOWN which may stop half way. */
    default List<HistoryWrite> beforeRevert(String id) throws SQLException {
        return List.of();
    }

    /** Is called once the scripts of a run are applied and recorded. */
    default void afterApplying(List<String> ids) throws SQLException {}

    default void afterFailure() throws SQLException {}

    /** Returns the writes that go before a row gets another id. */
    default List<HistoryWrite> beforeRename(HistoryRow row) {
        return List.of();
    }

    /** Whether a script may read or change the table. */
    default boolean isTouchedBy(Script script) {
        return false;
    }

    /** Returns the SQL that drops the table before any other object. Throws if the old tool's settings forbid to drop the objects. */
    default List<String> commandsToDrop() throws SQLException {
        return List.of();
    }
}
