package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.history.ExternalHistoryTable;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.TombstoneTable;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.Layout;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The old tool's table, which Pilgrim reads so that it never repeats a script that this tool has applied. */
public class ReadOnlyHistory implements ExternalHistory {
    private static final Logger LOG = LoggerFactory.getLogger(ReadOnlyHistory.class);

    protected final OpenDatabase database;
    protected final Session session;
    private ReconcileMode mode = ReconcileMode.LOOK;

    protected ReadOnlyHistory(OpenDatabase database) {
        this.database = database;
        this.session = database.session();
    }

    static ExternalHistory of(OpenDatabase database) {
        return new ReadOnlyHistory(database);
    }

    @Override
    public void actFor(ReconcileMode next) {
        mode = next;
    }

    @Override
    public @Nullable ExternalScripts listed(boolean orFail) throws SQLException {
        Map<String, Script> scripts = ExternalScripts.byOldName(database.catalog());
        String name = database.catalog().formerLayout(database.configuration().sources());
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

    protected final void mentionUnreadable(String table) {
        database.configuration()
                .warnings()
                .mention(
                        List.of("Pilgrim cannot read the table " + table
                                + ", and would not notice a script that the old tool applies"),
                        "Let this user read it, or drop it once that tool is gone for good.");
    }

    protected final HistorySyncPlan compare(
            List<HistoryRow> own, HistoryWriter historyWriter, ReconcileMode why, boolean forWriting)
            throws SQLException {
        HistorySyncPlan found = new HistorySyncPlan(own, historyWriter, why);
        if (!own.isEmpty() || database.history().hasHadRows()) {
            addDifferences(found, forWriting);
        }
        return found;
    }

    protected void addDifferences(HistorySyncPlan found, boolean forWriting) throws SQLException {
        new ConvertedHistoryCheck(database).requireOwn(found.rows());
        ExternalScripts old = listed(false);
        if (old != null) {
            new OtherToolComparison(database, old, found).compare();
        }
    }

    @Override
    public List<HistoryRow> asSeen(List<HistoryRow> own) throws SQLException {
        HistorySyncPlan found = compare(own, new HistoryWriter(session), ReconcileMode.LOOK, false);
        mention(found);
        return found.rows();
    }

    protected void mention(HistorySyncPlan found) {
        found.warnings.mentionTo(database.configuration().warnings()::mention);
    }

    @Override
    public boolean isInStep() throws SQLException {
        return compare(database.history().read(), new HistoryWriter(session), ReconcileMode.UP, true)
                .isEmpty();
    }

    @Override
    public List<HistoryRow> reconcile(List<HistoryRow> own, HistoryWriter historyWriter) throws SQLException {
        dropStaleTombstones();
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
     * Deletes the tombstones of scripts that the table no longer lists. The old tool has reverted them too, so a new
     * row there means that it has applied the script again.
     */
    private void dropStaleTombstones() throws SQLException {
        TombstoneTable tombstones = new TombstoneTable(session);
        Set<String> stale = new HashSet<>(tombstones.read());
        stale.retainAll(database.catalog().ids());
        if (!stale.isEmpty()) {
            stale.removeAll(listedIds());
        }
        database.history().record(stale.stream().map(tombstones::remove).toList());
    }

    private Set<String> listedIds() throws SQLException {
        ExternalScripts old = listed(false);
        return old == null ? Set.of() : old.entries().stream().map(old::idOf).collect(Collectors.toSet());
    }

    @Override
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
        for (HistoryWrite write : found.catchUp) {
            commands.add(session.client().withValues(write, session.names().historyTable()));
        }
        return commands;
    }

    @Override
    public ExternalRowRemover removals(List<String> ids) throws SQLException {
        ExternalRowRemover remover = new ExternalRowRemover();
        Set<String> listed = ids.isEmpty() ? Set.of() : listedIds();
        for (String id : ids) {
            // A script without a file may be listed unless the table is empty, since only the file gives its name in
            // that table.
            remover.add(
                    session,
                    id,
                    List.of(),
                    listed.contains(id) || (database.catalog().find(id) == null && !listed.isEmpty()));
        }
        return remover;
    }

    @Override
    public void forgetAll() throws SQLException {
        database.history().record(removals(List.copyOf(listedIds())).prepared().all());
    }
}
