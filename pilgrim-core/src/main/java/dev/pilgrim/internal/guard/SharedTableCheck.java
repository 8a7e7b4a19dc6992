package dev.pilgrim.internal.guard;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Warns where a tenant's script names a table of another schema, and the change adds up or harms the other tenants. */
public final class SharedTableCheck {
    private final String tenant;
    private final ScriptWalker walker;
    private final List<String> harmful = new ArrayList<>();
    private final Set<String> repeated = new LinkedHashSet<>();

    public SharedTableCheck(Session session) {
        tenant = session.location().schema();
        walker = RowChange.walkerOn(session);
    }

    public void check(Script script, Direction direction) {
        RepeatedWriteDetector detector = new RepeatedWriteDetector();
        ValueFlow flow = new ValueFlow(walker.schema());
        walker.walk(script, direction, visit -> {
            Operation operation = visit.operation();
            boolean adds = detector.addsAgain(visit);
            boolean calculates = !flow.follow(visit).isEmpty()
                    || !RepeatedWriteDetector.changedAgain(operation).isEmpty();
            if (direction == Direction.DOWN
                    && operation instanceof Drop drop
                    && drop.cascades()
                    && drop.kind() != ObjectKind.TABLE
                    && isShared(drop)) {
                harmful.add(script.id() + ", line " + visit.line() + " drops the shared object "
                        + Excerpt.line(drop.name().toString(), 200)
                        + " with CASCADE, and so all that other tenants have built on it");
            }
            Name table = TenantScriptCheck.changedTable(operation);
            if (table == null || !isShared(table) || namesTenant(visit)) {
                return;
            }
            String name = Excerpt.line(table.toString(), 200);
            if (calculates) {
                harmful.add(script.id() + ", line " + visit.line() + " calculates a column of the shared table " + name
                        + " from itself, once for each tenant");
            } else if (direction == Direction.DOWN && removesData(operation)) {
                harmful.add(script.id() + ", line " + visit.line() + " removes data from the shared table " + name
                        + ", which other tenants may still need");
            } else if (adds) {
                repeated.add(script.id() + " inserts into the shared table " + name + ", once for each tenant");
            }
        });
    }

    /** Reports what the checked sections do. An insert is never refused, since a default may make its rows the tenant's own. */
    public void report(WarningPolicy warnings) {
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

    private boolean namesTenant(Visit visit) {
        return Stream.of("'" + tenant + "'", "current_schema", "database()", "schema()")
                .anyMatch(visit.statement()::mentions);
    }

    private static boolean removesData(Operation operation) {
        return (operation instanceof Drop drop && drop.kind() == ObjectKind.TABLE)
                || operation instanceof Truncate
                || (operation instanceof Delete delete && delete.allRows())
                || (operation instanceof Alter alter
                        && alter.actions().stream().anyMatch(DropColumn.class::isInstance));
    }
}
