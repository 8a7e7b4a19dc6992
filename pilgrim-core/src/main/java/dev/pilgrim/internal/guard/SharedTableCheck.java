package dev.pilgrim.internal.guard;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.RepeatedWriteDetector.Adds;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.analysis.BuiltInFunctions;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Assign;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.parser.Query;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Warns where a tenant's script names a table of another schema, and the change adds up or harms the other tenants. */
public final class SharedTableCheck {
    private final Session session;
    private final String tenant;
    private final ScriptWalker walker;
    private final List<String> harmful = new ArrayList<>();
    private final Set<String> repeated = new LinkedHashSet<>();

    private final Set<String> tenantVariables = new HashSet<>();

    // The catalog is asked about these after the walk, since a visitor cannot throw an SQLException.
    private final Map<Insert, String> skippingInserts = new LinkedHashMap<>();

    public SharedTableCheck(Session session) {
        this.session = session;
        tenant = session.location().schema();
        walker = RowChange.walkerOn(session);
    }

    public void check(Script script, Direction direction) {
        RepeatedWriteDetector detector = new RepeatedWriteDetector();
        Set<Name> read = new HashSet<>();
        Set<Name> copied = new HashSet<>();
        ValueFlow flow = new ValueFlow(walker.schema());
        walker.walk(script, direction, visit -> {
            Operation operation = visit.operation();
            Adds adds = detector.follow(visit);
            if (operation instanceof Assign assign
                    && (assign.value() == null ? namesTenant(visit.command()) : namesTenant(assign.value()))) {
                tenantVariables.add(assign.variable());
            } else if (operation instanceof Call call
                    && call.form() != Call.Form.IN_EXPRESSION
                    && isShared(call.routine())
                    && !BuiltInFunctions.leavesTables(call.routine().name())
                    && !namesTenant(visit)) {
                repeated.add(script.id() + " calls the shared routine "
                        + Excerpt.line(call.routine().toString(), 200) + ", once for each tenant");
            }
            boolean calculates = !flow.follow(visit).isEmpty()
                    || flow.refillsFromItself(operation)
                    || !RepeatedWriteDetector.changedAgain(operation).isEmpty();
            if (operation instanceof Drop drop
                    && drop.cascades()
                    && drop.kind() != ObjectKind.TABLE
                    && isShared(drop)) {
                harmful.add(script.id() + ", line " + visit.line() + " drops the shared object "
                        + Excerpt.line(drop.name().toString(), 200)
                        + " with CASCADE, and so all that other tenants have built on it");
            }
            if (operation instanceof Read source) {
                read.add(source.table());
            }
            Name table = TenantScriptCheck.changedTable(operation);
            Query query = ValueFlow.queryOf(operation);
            if (query != null && table != null && !isShared(table)) {
                copied.addAll(query.tables());
            }
            if (table != null
                    && operation instanceof Write
                    && table.schema().contains(Name.UNKNOWN)
                    && !namesTenant(visit)) {
                repeated.add(script.id() + ", line " + visit.line()
                        + " writes to a schema whose name it works out, once for each tenant");
            }
            if (table == null || !isShared(table) || namesTenant(visit)) {
                return;
            }
            String name = Excerpt.line(table.toString(), 200);
            if (calculates) {
                harmful.add(script.id() + ", line " + visit.line() + " calculates a column of the shared table " + name
                        + " from itself, once for each tenant");
            } else if (operation instanceof Create create
                    && create.definition() instanceof Definition.View view
                    && !view.tables().stream().allMatch(Name::isQualified)) {
                harmful.add(script.id() + ", line " + visit.line() + " makes the shared view " + name
                        + " read the tables of whichever tenant comes last");
            } else if ((removesData(operation)
                            && (direction == Direction.DOWN
                                    || !(operation instanceof Delete delete)
                                    || delete.allRows()
                                    || read.contains(table)
                                    || visit.command().words().contains("returning")))
                    || (operation instanceof Update && copied.contains(table))) {
                harmful.add(script.id() + ", line " + visit.line() + " removes data from the shared table " + name
                        + ", which other tenants may still need");
            } else if (adds == Adds.WITHOUT_KEY) {
                skippingInserts.put((Insert) operation, insertsInto(script, name));
            } else if (adds != Adds.NO) {
                repeated.add(insertsInto(script, name));
            }
        });
    }

    /** Reports what the checked sections do. An insert is never refused, since a default may make its rows the tenant's own. */
    public void report(WarningPolicy warnings) throws SQLException {
        for (Map.Entry<Insert, String> insert : skippingInserts.entrySet()) {
            if (UniqueKeyCheck.fillsNoKey(insert.getKey(), session)) {
                repeated.add(insert.getValue());
            }
        }
        String advice =
                "Keep the scripts for shared tables in a folder of their own, and apply that without `schemas`.";
        warnings.raise(harmful, advice);
        warnings.mention(List.copyOf(repeated), advice);
    }

    private boolean isShared(Drop drop) {
        return drop.kind().isInSchema()
                ? isShared(drop.name())
                : !drop.name().name().equalsIgnoreCase(tenant);
    }

    private boolean isShared(Name table) {
        return table.isQualified()
                && !table.isComputed()
                && !table.schema().equalsIgnoreCase(tenant)
                && !SchemaTracker.isTemporary(table);
    }

    private static String insertsInto(Script script, String table) {
        return script.id() + " inserts into the shared table " + table + ", once for each tenant";
    }

    /** Whether the command itself names the tenant. What stands elsewhere in its block does not count, unless the block has computed it. */
    private boolean namesTenant(Visit visit) {
        return namesTenant(visit.command())
                || ((visit.isComputed() || !visit.through().isEmpty())
                        && namesTenant(new Expression(
                                TokenRange.of(Tokens.of(visit.statement().sql(), session)), session.syntax())));
    }

    private boolean namesTenant(Expression text) {
        return text.strings().contains(tenant)
                || text.words().contains("current_schema")
                || text.functions().stream()
                        .anyMatch(function -> function.name().matches("(?i)database|schema"))
                || text.columns().stream()
                        .anyMatch(name -> tenantVariables.contains(name) || tenantVariables.contains("@" + name));
    }

    static boolean removesData(Operation operation) {
        return (operation instanceof Drop drop && drop.kind() == ObjectKind.TABLE)
                || operation instanceof Truncate
                || operation instanceof Delete
                || (operation instanceof Alter alter
                        && alter.actions().stream()
                                .anyMatch(action -> action instanceof DropColumn
                                        || action instanceof AlterAction.SetSchema
                                        || action instanceof AlterAction.Rename));
    }
}
