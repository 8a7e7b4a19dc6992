package dev.pilgrim.internal.flyway.history;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.flyway.dialect.FlywayAccess;
import dev.pilgrim.internal.flyway.script.FlywayHistory;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.guard.FoundHistory;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.run.database.AdoptionCandidates;
import dev.pilgrim.internal.run.database.ExternalRowRemover;
import dev.pilgrim.internal.run.database.ExternalScripts;
import dev.pilgrim.internal.run.database.HistorySyncPlan;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.ReadOnlyHistory;
import dev.pilgrim.internal.run.database.ReconcileMode;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Flyway's table, which Pilgrim reads and also writes, so that the two tools can take turns. */
public final class FlywayHistorySync extends ReadOnlyHistory {
    private final FlywaySettings settings;
    private final FlywayTable table;
    private final MirrorMarks marks;
    private final SiblingHistories siblings;

    public FlywayHistorySync(OpenDatabase database, FlywaySettings settings) {
        super(database);
        this.settings = settings;
        this.table = new FlywayTable(database, settings);
        this.marks = new MirrorMarks(session);
        this.siblings = new SiblingHistories(database, table);
    }

    @Override
    public void joinLock() throws SQLException {
        table.joinLock();
    }

    @Override
    public void lockRows() throws SQLException {
        table.lockRows();
    }

    @Override
    public void unlockRows() {
        FlywayAccess access = table.access();
        if (access != null) {
            access.unlockRows();
        }
    }

    /** Whether Flyway would run its callbacks on the connection of its scripts. */
    public boolean sharesConnection() {
        FlywayAccess access = table.access();
        return access == null || access.sharesConnection(settings);
    }

    @Override
    public boolean isBaselineDue() throws SQLException {
        return table.isBaselineDue();
    }

    @Override
    public @Nullable String otherNameForPilgrims() throws SQLException {
        return siblings.ownTable();
    }

    @Override
    public boolean isOfAnotherSet(FoundHistory found) throws SQLException {
        if (found.isPilgrims()) {
            return found.schema().equals(session.location().historySchema())
                    && session.inventory().mayRead(found.schema(), found.table())
                    && siblings.isOfAnotherSet(session.names().qualified(found.schema(), found.table()));
        }
        return found.table().equalsIgnoreCase(settings.table())
                ? table.exists() && table.isOfAnotherSet()
                : siblings.accountsFor(found);
    }

    @Override
    public @Nullable ExternalScripts listed(boolean orFail) throws SQLException {
        Map<String, Script> scripts = ExternalScripts.byOldName(database.catalog());
        List<Map<String, String>> rows =
                table.isBaselineDue() || (table.exists() && !table.isOfAnotherSet()) ? table.readAsDue(orFail) : null;
        return rows == null
                ? null
                : new ExternalScripts(
                        FlywaySettings.LAYOUT,
                        settings.table(),
                        scripts,
                        table.replay(rows, scripts)
                                .entries((origin, checksum) -> FlywayView.hasChecksum(
                                        requireNonNull(scripts.get(origin.id())), checksum, session)));
    }

    @Override
    protected void addDifferences(HistorySyncPlan found, boolean forWriting) throws SQLException {
        List<Map<String, String>> rows = table.readAsDue(false);
        Set<String> mirrored =
                database.history().exists() ? marks.readFrom(session.names().historyTable()) : Set.of();
        if (rows == null) {
            mentionUnreadable(settings.table());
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
                    new ExternalScripts(FlywaySettings.LAYOUT, settings.table(), scripts, added),
                    !mirrored.isEmpty(),
                    found);
        }
    }

    @Override
    protected void mention(HistorySyncPlan found) {
        super.mention(found);
        if (found.unlisted > 0) {
            database.configuration()
                    .warnings()
                    .mention(
                            List.of("The table " + settings.table() + " lacks "
                                    + ProgressText.count(found.unlisted, "script")
                                    + " that Pilgrim has applied, so Flyway would repeat them"),
                            Phrase.of(
                                    "Run ",
                                    Phrase.command("up"),
                                    " before Flyway runs again, or set `disable-flyway-sync`."));
        }
    }

    @Override
    public boolean isInStep() throws SQLException {
        return super.isInStep() && table.missingSchemas().isEmpty();
    }

    @Override
    public List<HistoryRow> reconcile(List<HistoryRow> own, HistoryWriter historyWriter) throws SQLException {
        if (!own.isEmpty() || (database.history().hasHadRows() && table.isBaselineDue())) {
            table.createIfMissing();
        }
        return super.reconcile(own, historyWriter);
    }

    @Override
    public boolean isWritten() throws SQLException {
        return table.isWritten();
    }

    @Override
    public boolean createIfMissing() throws SQLException {
        return table.createIfMissing();
    }

    @Override
    public List<String> commandsToCatchUp(HistoryWriter historyWriter) throws SQLException {
        List<String> writes = super.commandsToCatchUp(historyWriter);
        List<String> commands = new ArrayList<>();
        table.missingSchemas().forEach(schema -> commands.add(session.names().commandToCreate(schema)));
        commands.addAll(table.definition());
        commands.addAll(writes);
        return commands;
    }

    @Override
    public void checkPending(List<Script> scripts, MigrationStatus status) throws SQLException {
        siblings.refuseListed(scripts);
        warnOfWayBack(scripts, status);
    }

    /** Warns of the first script that Flyway cannot see, since Flyway can then no longer build the schema. */
    private void warnOfWayBack(List<Script> scripts, MigrationStatus status) throws SQLException {
        if (scripts.isEmpty()
                || database.configuration().sandbox() != null
                || !isWritten()
                || status.entries().stream()
                        .anyMatch(entry -> entry.row() != null && entry.script().contains("/"))) {
            return;
        }
        scripts.stream()
                .filter(script -> script.inTool() == null)
                .findFirst()
                .ifPresent(script -> LoggerFactory.getLogger(FlywayHistorySync.class)
                        .warn(
                                "{} is in Pilgrim's own layout, which Flyway cannot see. It closes the way back: Flyway can no longer build this schema. To keep that way open, name new scripts as Flyway does",
                                script.id()));
    }

    @Override
    public List<HistoryWrite> applied(Script script, boolean hadFailed, Duration duration, boolean mayHaveChangedTable)
            throws SQLException {
        FlywayScript known = FlywayView.of(script);
        if (known == null || (mayHaveChangedTable && !table.exists()) || !table.isWritten()) {
            return List.of();
        }
        List<HistoryWrite> writes = new ArrayList<>();
        if (hadFailed || table.listsAsFailed(known.name())) {
            writes.add(table.historyWriter().delete(known.name()));
        }
        writes.add(
                table.historyWriter().insert(known, FlywayView.checksum(script, session), duration.toMillis(), true));
        writes.add(marks.set(script.id(), hadFailed && script.role() == ScriptRole.VERSIONED));
        return writes;
    }

    /**
     * Adds a tombstone in advance for each reversible script that leaves no table. Pilgrim's first release does not
     * record reverts, and no missing table would reveal that it has reverted such a script.
     */
    @Override
    public void afterApplying(List<String> ids) throws SQLException {
        ExternalRowRemover tombstones = new ExternalRowRemover();
        for (String id : ids.isEmpty() || !isWritten() ? List.<String>of() : ids) {
            Script script = database.catalog().find(id);
            if (script != null
                    && script.inTool() != null
                    && AdoptionCandidates.isReversible(script, session)
                    && new CreatedObjects(List.of(script), session)
                            .lastingTables()
                            .isEmpty()) {
                tombstones.add(session, id, List.of(), true);
            }
        }
        database.history().record(tombstones.prepared().all());
    }

    /** Remembers which scripts the table lists as failed. Call this before the callbacks, since a callback may delete failed rows. */
    public void noteFailures() throws SQLException {
        database.history().refresh();
        compare(database.history().read(), new HistoryWriter(session), ReconcileMode.LOOK, false);
    }

    @Override
    public void afterFailure() throws SQLException {
        table.dropIfUnused();
    }

    /** Clears the row's mark, so that the table gets the new name afterwards. */
    @Override
    public List<HistoryWrite> beforeRename(HistoryRow row) {
        return row.state() == RowState.APPLIED ? List.of(marks.clear(row.script())) : List.of();
    }

    @Override
    public boolean isTouchedBy(Script script) {
        String text = script.text();
        return script.isCode()
                || (text != null
                        && Stream.of(settings.table(), "flyway:table")
                                .anyMatch(
                                        name -> text.toLowerCase(Locale.ROOT).contains(name.toLowerCase(Locale.ROOT))));
    }

    @Override
    public ExternalRowRemover removals(List<String> ids) throws SQLException {
        ExternalRowRemover remover = new ExternalRowRemover();
        for (String id : ids) {
            FlywayName name = FlywayView.nameOf(id, database, settings);
            FlywayHistory.Listing listing = name == null ? null : table.listing(name);
            List<HistoryWrite> deletes = new ArrayList<>();
            if (name != null && table.isWritten()) {
                deletes.add(table.historyWriter().delete(name));
                if (listing != null && !listing.name().equals(name)) {
                    deletes.add(table.historyWriter().delete(listing.name()));
                }
            }
            remover.add(session, id, deletes, listing != null && (deletes.isEmpty() || listing.isBelowBaseline()));
        }
        return remover;
    }

    @Override
    public List<String> commandsToDrop() throws SQLException {
        if (settings.flag("cleandisabled", false)) {
            throw NOTHING_CHANGED.wrongSetting(
                    "Flyway's setting cleanDisabled forbids to drop the objects of this database.",
                    "If all its data may go, set that to false.");
        }
        return table.exists() && table.isWritten() ? List.of("DROP TABLE " + table.qualified()) : List.of();
    }

    /** Creates the table at once after a fresh, so that nothing which stays can call for a baseline. */
    @Override
    public void forgetAll() throws SQLException {
        table.decideBaseline(false);
        table.createIfMissing();
        super.forgetAll();
    }

    /** Marks the version as failed, so that Flyway refuses it until the DOWN has finished. */
    @Override
    public List<HistoryWrite> beforeRevert(String id) throws SQLException {
        FlywayName name = FlywayView.nameOf(id, database, settings);
        FlywayHistory.Listing listing = name == null ? null : table.listing(name);
        return listing == null || listing.isBelowBaseline() || !table.isWritten()
                ? List.of()
                : List.of(table.historyWriter().fail(listing.column("installed_rank")), marks.setFailed(id));
    }

    FlywayTable table() {
        return table;
    }
}
