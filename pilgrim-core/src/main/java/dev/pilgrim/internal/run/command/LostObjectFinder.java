package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction.Rename;
import dev.pilgrim.internal.sql.parser.AlterAction.SetSchema;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/** Finds the repeatable scripts whose view, routine or trigger a later script has dropped. */
final class LostObjectFinder {
    private LostObjectFinder() {}

    static boolean mayBeIn(MigrationStatus status) {
        long last = lastOrder(status);
        return status.repeatables().rows().stream().anyMatch(row -> row.order() < last);
    }

    private static long lastOrder(MigrationStatus status) {
        return status.recorded().stream()
                .map(StatusEntry::row)
                .filter(Objects::nonNull)
                .mapToLong(HistoryRow::order)
                .max()
                .orElse(0);
    }

    static List<StatusEntry> repeatablesWith(OpenDatabase database, MigrationStatus status) throws SQLException {
        return find(database, status, lastOrder(status), "runs again");
    }

    /**
     * Marks the repeatable scripts with lost objects as outdated, after a run that cannot rerun them. The script's text
     * then counts as an earlier version, which blocks no release and which the next up applies again.
     */
    static void leaveToNextRun(OpenDatabase database, HistoryWriter historyWriter) throws SQLException {
        for (StatusEntry entry : find(
                database,
                database.status().readUnderLock(historyWriter),
                Long.MAX_VALUE,
                "will run again at the next up")) {
            HistoryRow row = Objects.requireNonNull(entry.row());
            database.session()
                    .historyAccess()
                    .write(List.of(historyWriter.outdate(row, row.notes().afterReplacing(row.checksum()))));
        }
    }

    private static List<StatusEntry> find(OpenDatabase database, MigrationStatus status, long last, String outlook)
            throws SQLException {
        Session session = database.session();
        List<StatusEntry> lost = new ArrayList<>();
        Set<String> present = null;
        for (StatusEntry entry :
                session.schemas().isComplete() ? status.repeatables().entries() : List.<StatusEntry>of()) {
            Script script = database.catalog().find(entry.script());
            HistoryRow row = entry.row();
            Set<String> made =
                    script == null || row == null || entry.state() != ScriptState.APPLIED || row.order() > last
                            ? Set.of()
                            : madeBy(script, session);
            present = present == null && !made.isEmpty() ? namesIn(session) : present;
            if (present != null && !present.containsAll(made)) {
                LoggerFactory.getLogger(LostObjectFinder.class)
                        .warn("{} {}, since something that it creates is gone", entry.script(), outlook);
                lost.add(entry);
            }
        }
        return lost;
    }

    /**
     * Returns the names of the views, routines and triggers that the script is certain to leave in the schema in which
     * scripts start.
     */
    private static Set<String> madeBy(Script script, Session session) {
        Set<String> made = new HashSet<>();
        ScriptWalker walker = new ScriptWalker(
                session, ExistingSchema.unknown(session.location().schema()));
        walker.walk(script, Direction.UP, visit -> {
            Operation operation = visit.operation();
            if (operation instanceof Create create
                    && visit.certainty() == Visit.Certainty.ALWAYS
                    && !visit.isComputed()
                    && !create.isTemporary()
                    && create.kind()
                            .isAny(
                                    ObjectKind.VIEW,
                                    ObjectKind.MATERIALIZED_VIEW,
                                    ObjectKind.FUNCTION,
                                    ObjectKind.PROCEDURE,
                                    ObjectKind.TRIGGER)) {
                Name name = create.table() == null
                        ? walker.schema().newName(create.kind(), create.name())
                        : walker.schema()
                                .resolve(ObjectKind.TABLE, create.table())
                                .name();
                if (!name.isQualified()) {
                    made.add(create.name().name().toLowerCase(Locale.ROOT));
                }
            } else if (operation instanceof Drop
                    || (operation instanceof Alter alter
                            && alter.actions().stream()
                                    .anyMatch(action -> action instanceof Rename || action instanceof SetSchema))) {
                made.removeIf(
                        name -> Name.mayBeSame(operation.targets().get(0).name().toLowerCase(Locale.ROOT), name));
            }
        });
        return made;
    }

    private static Set<String> namesIn(Session session) throws SQLException {
        return session.schemas().code().stream().map(SchemaObject::bareName).collect(Collectors.toSet());
    }
}
