package dev.pilgrim.internal.run.batch;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.KeyRange;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells whether the rest of a job is so small that a run can do it at once. */
public final class SmallWork {
    public static final int ROWS = 10_000;

    private SmallWork() {}

    /** A table that does not exist yet is small, since nobody uses it. */
    public static boolean is(JobScript script, @Nullable Job job, Session session) throws SQLException {
        BatchAccess access = requireNonNull(session.batches());
        if (job != null && job.isDone()) {
            return true;
        } else if (script.table() == null) {
            return (job == null || !job.hasEffect()) && areSmall(tablesOf(script, session), access);
        }
        BatchTable table = access.table(script.table());
        if (table == null) {
            return true;
        }
        boolean hasPosition =
                job != null && job.hasEffect() && job.position().keyColumns().equals(table.keySignature());
        return (job != null && hasPosition
                                ? new KeyRange(
                                        access,
                                        table,
                                        job.position().lastKey(),
                                        job.position().endKey())
                                : new KeyRange(access, table, List.of(), List.of()))
                        .count(ROWS + 1)
                <= ROWS;
    }

    /** Returns the tables that the statement names. If it names none, or calls code, it may mean any table of the schema. */
    private static List<Name> tablesOf(JobScript script, Session session) throws SQLException {
        List<Name> tables = new ArrayList<>();
        List<Visit> visits = new ArrayList<>();
        new ScriptWalker(session, ExistingSchema.NONE).walk(script.script(), Direction.UP, visits::add);
        boolean isOpen = false;
        for (Visit visit : visits) {
            Operation operation = visit.operation();
            if (operation instanceof Operation.Create create && create.table() != null) {
                tables.add(create.table());
            } else if (operation instanceof Operation.Read read) {
                tables.add(read.table());
            } else if (operation instanceof Operation.Write
                    || (operation instanceof Operation.Alter alter && alter.kind() == ObjectKind.TABLE)) {
                tables.addAll(operation.targets());
            } else {
                isOpen |= !(operation instanceof Operation.Setting
                        || operation instanceof Operation.Create
                        || (operation instanceof Operation.Call call
                                && call.form() == Operation.Call.Form.IN_EXPRESSION));
            }
        }
        if (isOpen || tables.isEmpty()) {
            String schema = session.location().schema();
            for (String table : session.inventory().tables(schema).keySet()) {
                if (!session.location().isOwn(table) && session.inventory().mayRead(schema, table)) {
                    tables.add(Name.of(schema, session.syntax().objectName(table, true)));
                }
            }
        }
        return tables;
    }

    private static boolean areSmall(List<Name> names, BatchAccess access) throws SQLException {
        for (Name name : names) {
            BatchTable table = access.table(name);
            // The estimate comes first, since row security may hide rows from a count.
            if (table != null
                    && (access.estimateRows(table) > 10 * ROWS || access.count(table, "1 = 1", ROWS + 1) > ROWS)) {
                return false;
            }
        }
        return true;
    }
}
