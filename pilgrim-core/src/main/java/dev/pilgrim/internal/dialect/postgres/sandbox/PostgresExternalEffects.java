package dev.pilgrim.internal.dialect.postgres.sandbox;

import dev.pilgrim.internal.dialect.common.sandbox.ExternalEffectRules;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction.Simple;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Comment;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.External;
import dev.pilgrim.internal.sql.parser.Operation.Grant;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the PostgreSQL operations that have an effect outside the database that no rollback undoes. */
public final class PostgresExternalEffects extends ExternalEffectRules {
    private static final Set<String> LINKS = Set.of("dblink", "dblink_exec", "dblink_open", "dblink_send_query");
    private static final Set<String> SERVER_FUNCTIONS = Set.of(
            "pg_terminate_backend",
            "pg_cancel_backend",
            "pg_create_logical_replication_slot",
            "pg_create_physical_replication_slot",
            "pg_drop_replication_slot",
            "pg_replication_slot_advance",
            "pg_promote",
            "lo_export",
            "pg_file_write",
            "pg_file_unlink",
            "pg_file_rename");

    private boolean namesTarget;
    private @Nullable Expression lastCommand;

    public PostgresExternalEffects(ProtectedDatabases protectedDatabases) {
        super(protectedDatabases, true);
    }

    /** Whether a connection that a script opens may lead to the target, or to its server. */
    boolean mayLinkToTarget() {
        return protectedDatabases.sharesServer() || namesTarget;
    }

    @Override
    public @Nullable String reach(Visit visit, SchemaTracker schema) {
        Operation operation = visit.operation();
        noteLinks(visit.command());
        String function = operation instanceof Call call ? call.routine().name() : "";
        if (LINKS.contains(function) && mayLinkToTarget()) {
            return "runs commands in another database with " + function;
        } else if (operation instanceof Create create
                && create.definition() instanceof Definition.Subscription subscription) {
            return subscription.connects() && mayLinkToTarget() ? "subscribes to another database" : null;
        } else if (operation instanceof OnObject change && change.kind() == ObjectKind.DATABASE) {
            // Other changes to a database are transactional, so PostgresSandbox detects them before the commit.
            return change instanceof Comment
                            || (change instanceof Alter alter
                                    && !alter.actions().contains(Simple.MOVE))
                    ? null
                    : changedDatabase(change);
        }
        return !protectedDatabases.sharesServer()
                ? null
                : SERVER_FUNCTIONS.contains(function)
                        ? "changes the server with " + function
                        : changeToServer(operation);
    }

    private static @Nullable String changeToServer(Operation operation) {
        if (operation == External.RUNS_PROGRAM) {
            return "runs a program on the server";
        } else if (operation == External.WRITES_FILE) {
            return "writes a file on the server";
        }
        return operation instanceof External
                        || (operation instanceof Grant grant && grant.kind().equals("parameter"))
                        || ((operation instanceof Create || operation instanceof Drop)
                                && ((OnObject) operation).kind() == ObjectKind.TABLESPACE)
                ? "changes the server as a whole"
                : null;
    }

    /** Looks for the target database's name in strings that may be connection strings. */
    private void noteLinks(Expression command) {
        if (!mayLinkToTarget() && !command.equals(lastCommand)) {
            lastCommand = command;
            boolean hasOption = command.columns().contains("dbname");
            namesTarget = command.strings().stream()
                    .map(text -> lower(text))
                    .anyMatch(text -> text.contains(protectedDatabases.target())
                            && (hasOption || text.contains("dbname") || text.contains("postgres")));
        }
    }
}
