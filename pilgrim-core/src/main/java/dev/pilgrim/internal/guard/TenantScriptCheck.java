package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.ExecuteText;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds names without a schema that lead a tenant's script to a table outside the tenant's schema. The change
 * would be made once for each tenant. That happens after the script sets another search path, and inside a routine.
 */
public final class TenantScriptCheck {
    private final ScriptWalker walker;
    private final SchemaTracker schema;
    private final WarningPolicy warnings;
    private final String tenant;
    private final String database;
    private @Nullable Name upserted;
    private @Nullable SqlStatement executesText;

    public TenantScriptCheck(Session session, WarningPolicy warnings) throws SQLException {
        this.warnings = warnings;
        CatalogSchema catalog = new CatalogSchema(session, session.inventory(), name -> false);
        walker = new ScriptWalker(session, catalog);
        schema = walker.schema();
        tenant = catalog.searchPath().get(0);
        database = session.location().database();
    }

    /** Checks one section. Call it in the order of the run, since a script may call the routines of earlier ones. */
    public void check(Script script, Direction direction) throws SQLException {
        RepeatedWriteDetector repeated = new RepeatedWriteDetector();
        try {
            walker.walk(script, direction, visit -> check(script.id() + ", line " + visit.line(), visit, repeated));
        } catch (CatalogSchema.Failure e) {
            throw e.unwrap();
        }
    }

    private void check(String where, Visit visit, RepeatedWriteDetector repeated) {
        Operation operation = visit.operation();
        TokenRange command = visit.command().tokens();
        if (command.starts("USE") && !command.drop(1).name().equalsIgnoreCase(database)) {
            throw NOTHING_RUN.failure(
                    where
                            + " leaves the tenant's schema with USE, so the rest would run in one database for all tenants.",
                    "Remove the USE. Apply scripts for a shared database without `schemas`.");
        }
        executesText = operation instanceof ExecuteText ? visit.statement() : executesText;
        boolean repeats = repeated.follow(visit) == RepeatedWriteDetector.Adds.YES
                || !RepeatedWriteDetector.changedAgain(operation).isEmpty();
        Name name = changedTable(operation);
        if (name == null || name.isQualified() || name.isComputed() || picksOwnRows(visit, name)) {
            return;
        }
        Name first = schema.newName(ObjectKind.TABLE, name);
        boolean hasOwnTable = !schema.tablesAt(name.in(tenant)).isEmpty();
        boolean hasOwnPath = !first.schema().equals(tenant);
        // The dialect adds the tenant's schema to a name that stands in the script itself, but cannot reach into stored
        // code or a string.
        boolean isHidden =
                visit.through().isEmpty() ? visit.statement().equals(executesText) : isInTenantsRoutines(visit);
        boolean isExposed = hasOwnPath
                ? visit.through().isEmpty()
                        || (isHidden && (hasOwnTable || repeats))
                        || !RepeatedWriteDetector.changedAgain(operation).isEmpty()
                        || SharedTableCheck.removesData(operation)
                : isHidden && (operation instanceof Update || operation instanceof Delete);
        List<Name> meant = operation instanceof Create create && create.table() == null
                ? List.of(first)
                : schema.find(ObjectKind.TABLE, name).stream()
                        .map(SchemaTracker.Match::name)
                        .toList();
        if (!isExposed || meant.isEmpty() || !meant.stream().allMatch(this::isOutside)) {
            return;
        }
        String problem = where + " would change " + Excerpt.line(meant.get(0).toString(), 200)
                + (hasOwnPath
                        ? ", since the script has left the tenant's schema"
                        : ", since the tenant has no table of that name");
        String advice = (hasOwnPath ? "Remove the change of the search path. " : "")
                + "If a shared table is meant, write its name with its schema. The statement still runs once for each tenant.";
        // A script that sets its path may mean the shared table. That is wrong only if the work repeats, or if the
        // tenant's own table is passed over.
        if (hasOwnPath && !repeats && !hasOwnTable) {
            warnings.raise(List.of(problem), advice);
        } else {
            throw NOTHING_RUN.failure(problem + ".", advice);
        }
    }

    static @Nullable Name changedTable(Operation operation) {
        if (operation instanceof Create create && !create.isTemporary()) {
            return create.kind().isRelation() ? create.name() : create.table();
        } else if (operation instanceof Alter alter && alter.kind().isRelation()) {
            return alter.name();
        } else if (operation instanceof Drop drop && drop.kind().isRelation()) {
            return drop.name();
        }
        return operation instanceof Write write ? write.table() : null;
    }

    /** Whether a write is an upsert or uses {@code current_schema}. With these, a tenant picks its own rows of a shared table. */
    private boolean picksOwnRows(Visit visit, Name table) {
        if (visit.operation() instanceof Insert insert && insert.maySkip()) {
            upserted = table;
        }
        return visit.operation() instanceof Write
                && ((upserted != null && upserted.source().equals(table.source()))
                        || visit.command().columns().contains("current_schema"));
    }

    private boolean isInTenantsRoutines(Visit visit) {
        return visit.through().stream()
                .allMatch(routine -> !schema.routines(routine.isQualified() ? routine : routine.in(tenant))
                                .isEmpty()
                        && (!routine.isQualified() || routine.schema().equals(tenant)));
    }

    private boolean isOutside(Name table) {
        return !table.isComputed() && !table.schema().equals(tenant) && !SchemaTracker.isTemporary(table);
    }
}
