package dev.pilgrim.internal.run.database;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.flyway.dialect.FlywayAccess;
import dev.pilgrim.internal.flyway.history.FlywayComparison;
import dev.pilgrim.internal.flyway.history.FlywayTable;
import dev.pilgrim.internal.flyway.script.FlywayHistory;
import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.history.ExternalHistoryTable;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.plan.status.ProgressText;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The history table of the tool that the scripts come from (the "old tool"), after Pilgrim has adopted it. Pilgrim
 * never repeats a script that the old tool has applied. Pilgrim also writes Flyway's table, so that the two tools can
 * take turns.
 */
public final class ExternalHistory {
    private static final Logger LOG = LoggerFactory.getLogger(ExternalHistory.class);

    private final OpenDatabase database;
    private final Session session;
    private final Sources sources;
    private final @Nullable FlywayTable flyway;

    private ReconcileMode mode = ReconcileMode.LOOK;

    ExternalHistory(OpenDatabase database) {
        this.database = database;
        this.session = database.session();
        this.sources = database.configuration().sources();
        this.flyway = sources.areFlyways() ? new FlywayTable(database) : null;
    }

    /** Sets the mode in which the two histories are reconciled when the status is read under the lock. */
    public void actFor(ReconcileMode next) {
        mode = next;
    }

    /** Makes the migration lock take Flyway's lock too. */
    public void joinLock() {
        if (flyway != null) {
            flyway.joinLock();
        }
    }

    /** Takes Flyway's lock on a database where that lock needs Flyway's table. */
    void lockRows() throws SQLException {
        if (flyway != null) {
            flyway.lockRows();
        }
    }

    public void unlockRows() {
        FlywayAccess access = flyway == null ? null : flyway.access();
        if (access != null) {
            access.unlockRows();
        }
    }

    /** Whether Flyway would run its callbacks on the connection of its scripts. */
    public boolean sharesConnection() {
        FlywayAccess access = flyway == null ? null : flyway.access();
        return access == null || access.sharesConnection(sources.flyway());
    }

    /** Whether Flyway would baseline the database at this point, because of {@code baselineOnMigrate}. */
    public boolean isBaselineDue() throws SQLException {
        return flyway != null && flyway.isBaselineDue();
    }

    /**
     * Returns the name of Flyway's table if it belongs to another set of scripts, or else null. Such a table lists
     * nothing that a first run would repeat.
     */
    public @Nullable String tableOfAnotherSet() throws SQLException {
        return flyway != null && flyway.exists() && flyway.isOfAnotherSet()
                ? sources.flyway().table()
                : null;
    }

    /**
     * Returns what the old tool's table lists, or null if there is no such table. A table that cannot be read also
     * gives null, or an error if {@code orFail} is set.
     */
    @Nullable
    ExternalScripts listed(boolean orFail) throws SQLException {
        Map<String, Script> scripts = ExternalScripts.byOldName(database.catalog());
        if (flyway != null) {
            boolean baselines = flyway.isBaselineDue();
            List<Map<String, String>> rows = baselines
                    ? List.of(Map.of(
                            "type", "BASELINE", "version", sources.flyway().baselineVersion(), "success", "true"))
                    : !flyway.exists() || flyway.isOfAnotherSet() ? null : flyway.read(orFail);
            return rows == null
                    ? null
                    : new ExternalScripts(
                            FlywaySettings.LAYOUT,
                            sources.flyway().table(),
                            scripts,
                            flyway.replay(rows, scripts)
                                    .entries((origin, checksum) -> FlywayComparison.hasChecksum(
                                            requireNonNull(scripts.get(origin.id())), checksum, session)));
        }
        String name = database.catalog().formerLayout(sources);
        if (name.equals(Sources.OWN_LAYOUT)) {
            return null;
        }
        Layout layout = Layouts.named(name);
        String tableName = Objects.requireNonNullElse(database.configuration().adoptTable(), layout.historyTable());
        ExternalHistoryTable table = ExternalHistoryTable.find(session, tableName);
        List<Map<String, String>> rows = table == null
                ? null
                : orFail
                        ? ExternalHistoryTable.rows(session, table.schema(), table.name(), layout.columns())
                        : table.rowsIfReadable(session, layout.columns());
        if (table != null && rows == null) {
            mentionUnreadable(tableName);
        }
        return rows == null
                ? null
                : new ExternalScripts(name, tableName, scripts, layout.entries(rows, ExternalScripts.origins(scripts)));
    }

    private void mentionUnreadable(String table) {
        database.configuration()
                .warnings()
                .mention(
                        List.of("Pilgrim cannot read the table " + table
                                + ", and would not notice a script that the old tool applies"),
                        "Let this user read it, or drop it once that tool is gone for good.");
    }

    private HistorySyncPlan compare(
            List<HistoryRow> own, HistoryWriter historyWriter, ReconcileMode why, boolean forWriting)
            throws SQLException {
        HistorySyncPlan found = new HistorySyncPlan(own, historyWriter, why);
        if (own.isEmpty() && !database.history().hasHadRows()) {
            return found;
        } else if (flyway != null) {
            compareWithFlyway(flyway, found, forWriting);
        } else {
            ExternalScripts old = listed(false);
            if (old != null) {
                new OtherToolComparison(database, old, found).compare();
            }
        }
        return found;
    }

    private void compareWithFlyway(FlywayTable table, HistorySyncPlan found, boolean forWriting) throws SQLException {
        List<Map<String, String>> rows = table.read(false);
        Set<String> mirrored = database.history().exists()
                ? History.mirrored(session, session.names().historyTable())
                : Set.of();
        if (rows == null) {
            mentionUnreadable(sources.flyway().table());
            return;
        } else if (mirrored.isEmpty() && !rows.isEmpty() && table.isOfAnotherSet()) {
            return;
        }
        Map<String, Script> scripts = ExternalScripts.byOldName(database.catalog());
        FlywayHistory listed = table.replay(rows, scripts);
        boolean writes = forWriting && table.isWritten();
        List<ExternalEntry> added = new FlywayComparison(
                        database, listed, table, mirrored, found, writes ? table.historyWriter() : null)
                .compare();
        if (!added.isEmpty()) {
            AdoptionCandidates.take(
                    database,
                    new ExternalScripts(FlywaySettings.LAYOUT, sources.flyway().table(), scripts, added),
                    !mirrored.isEmpty(),
                    found);
        }
    }

    /** Returns Pilgrim's rows as they would be after reconciling the two histories. Writes nothing. */
    List<HistoryRow> asSeen(List<HistoryRow> own) throws SQLException {
        HistorySyncPlan found = compare(own, new HistoryWriter(session), ReconcileMode.LOOK, false);
        found.warnings.mentionTo(database.configuration().warnings()::mention);
        if (found.unlisted > 0) {
            database.configuration()
                    .warnings()
                    .mention(
                            List.of("The table " + sources.flyway().table() + " lacks "
                                    + ProgressText.count(found.unlisted, "script")
                                    + " that Pilgrim has applied, so Flyway would repeat them"),
                            Phrase.of(
                                    "Run ",
                                    Phrase.command("up"),
                                    " before Flyway runs again, or set `disable-flyway-sync`."));
        }
        return found.rows();
    }

    /** Whether the two histories are in sync, so that a run with no script to apply would have nothing to write. */
    public boolean isInStep() throws SQLException {
        return compare(database.history().read(), new HistoryWriter(session), ReconcileMode.UP, true)
                        .isEmpty()
                && (flyway == null || flyway.missingSchemas().isEmpty());
    }

    /** Brings the two histories in sync, and returns Pilgrim's rows. The caller must hold the migration lock. */
    List<HistoryRow> reconcile(List<HistoryRow> own, HistoryWriter historyWriter) throws SQLException {
        if (flyway != null && !own.isEmpty()) {
            flyway.createIfMissing();
        }
        removals(List.of()).dropStale();
        HistorySyncPlan found = compare(own, historyWriter, mode, true);
        if (mode.refusesDoubts() || mode == ReconcileMode.ADOPT) {
            found.warnings.throwIfAny();
        }
        List<HistoryWrite> writes = new ArrayList<>(found.writes);
        writes.addAll(found.catchUp);
        writes.addAll(removals(found.reverted).prepared().all());
        if (writes.isEmpty()) {
            return found.rows();
        }
        database.history().record(writes);
        found.remarks.forEach(remark -> LOG.info("{}", remark));
        // Compares again, since the rows just taken from the old tool still have to be marked as mirrored.
        HistorySyncPlan rest = compare(database.history().read(), historyWriter, mode, true);
        database.history().record(rest.catchUp);
        return rest.rows();
    }

    /**
     * Creates Flyway's table if it is missing. Call this before creating Pilgrim's table, so that a Flyway which starts
     * meanwhile finds its own table. Returns whether the table is new, in which case Flyway may have locked it first.
     */
    public boolean createIfMissing() throws SQLException {
        return flyway != null && flyway.createIfMissing();
    }

    /** Returns the SQL that a dry run's script must run before its first step, to bring Flyway's table up to date. */
    public List<String> commandsToCatchUp(HistoryWriter historyWriter) throws SQLException {
        HistorySyncPlan found = compare(database.history().read(), historyWriter, ReconcileMode.UP, true);
        if (!found.writes.isEmpty() || !found.warnings.isEmpty()) {
            found.warnings
                    .add(
                            "the old tool's history has changed since it was adopted",
                            Phrase.of("Run ", Phrase.command("adopt"), " first."))
                    .throwIfAny();
        }
        List<String> commands = new ArrayList<>();
        if (flyway != null) {
            flyway.missingSchemas()
                    .forEach(schema -> commands.add(session.names().commandToCreate(schema)));
            commands.addAll(flyway.definition());
        }
        for (HistoryWrite write : found.catchUp) {
            commands.add(session.client().withValues(write, session.names().historyTable()));
        }
        return commands;
    }

    /**
     * Returns the writes that record a just applied script in Flyway's table. They commit together with the script's
     * row in Pilgrim's history.
     */
    public List<HistoryWrite> applied(
            Script script,
            HistoryWriter historyWriter,
            boolean hadFailed,
            Duration duration,
            boolean mayHaveChangedTable)
            throws SQLException {
        FlywayScript known = script.inFlyway();
        if (flyway == null || known == null || (mayHaveChangedTable && !flyway.exists()) || !flyway.isWritten()) {
            return List.of();
        }
        List<HistoryWrite> writes = new ArrayList<>();
        if (hadFailed || flyway.listsAsFailed(known.name())) {
            writes.add(flyway.historyWriter().delete(known.name()));
        }
        writes.add(flyway.historyWriter()
                .insert(known, FlywayComparison.checksum(script, session), duration.toMillis(), true));
        writes.add(historyWriter.mirrored(script.id(), hadFailed && script.role() == ScriptRole.VERSIONED));
        return writes;
    }

    /**
     * Remembers which scripts Flyway's table lists as failed. Call this before the callbacks, since a callback may
     * delete failed rows.
     */
    public void noteFailures() throws SQLException {
        if (flyway != null) {
            database.history().refresh();
            compare(database.history().read(), new HistoryWriter(session), ReconcileMode.LOOK, false);
        }
    }

    /** Drops Flyway's table if the failed run has created it in a non-empty schema and has recorded nothing in it. */
    public void afterFailure() throws SQLException {
        if (flyway != null) {
            flyway.dropIfUnused();
        }
    }

    /**
     * Adds tombstones in advance for the scripts that need them; see {@link ExternalRowRemover#foresee}. Call this
     * after the scripts are applied and recorded.
     */
    public void afterApplying(List<String> ids) throws SQLException {
        if (!ids.isEmpty() && isWritten()) {
            removals(List.of()).foresee(ids);
        }
    }

    /** Whether a script may read or change Flyway's table. */
    public boolean isTouchedBy(Script script) {
        String text = flyway == null ? null : script.text();
        return (flyway != null && script.isCode())
                || (text != null
                        && Stream.of(sources.flyway().table(), "flyway:table")
                                .anyMatch(
                                        name -> text.toLowerCase(Locale.ROOT).contains(name.toLowerCase(Locale.ROOT))));
    }

    /** Whether Pilgrim keeps Flyway's table in sync. */
    public boolean isWritten() throws SQLException {
        return flyway != null && flyway.isWritten();
    }

    /**
     * Prepares the writes that go with removing these scripts' rows, so that the old tool's table does not bring the
     * rows back.
     */
    public ExternalRowRemover removals(List<String> ids) throws SQLException {
        return new ExternalRowRemover(database, flyway, ids);
    }

    /** Records that none of the scripts in the old tool's table is in effect. */
    public void forgetAll() throws SQLException {
        ExternalScripts old = listed(false);
        if (old != null) {
            database.history()
                    .record(removals(old.entries().stream().map(old::idOf).toList())
                            .prepared()
                            .all());
        }
    }
}
