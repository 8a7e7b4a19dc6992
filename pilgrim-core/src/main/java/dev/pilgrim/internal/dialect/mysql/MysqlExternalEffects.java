package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.common.sandbox.ExternalEffectRules;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.External;
import dev.pilgrim.internal.sql.parser.Operation.Grant;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Operation.Setting;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds MySQL and MariaDB statements with effects outside their database: through qualified names, accounts, the
 * server's own state, or some storage engines.
 */
final class MysqlExternalEffects extends ExternalEffectRules {
    private static final Set<String> OWN_ACCOUNTS = Set.of("current_user", "current_role", "user", "public", "");

    private final String database;
    private final @Nullable Set<String> accounts;

    /**
     * Creates the rules for one database.
     *
     * @param accounts the server's user and role names in lower case, or null if this user may not list them
     */
    MysqlExternalEffects(ProtectedDatabases protectedDatabases, String database, @Nullable Set<String> accounts) {
        super(protectedDatabases, false);
        this.database = database;
        this.accounts = accounts;
    }

    @Override
    protected boolean isGuarded(String name) {
        return super.isGuarded(name)
                || (protectedDatabases.sharesServer()
                        && List.of("mysql", "performance_schema").contains(lower(name)));
    }

    @Override
    public @Nullable String reach(Visit visit, SchemaTracker schema) {
        String reach = super.reach(visit, schema);
        return reach != null || !protectedDatabases.sharesServer() ? reach : changeToServer(visit.operation());
    }

    private @Nullable String changeToServer(Operation operation) {
        if (operation == External.WRITES_FILE) {
            return "writes a file on the server";
        } else if (operation instanceof Setting setting && setting.isGlobal()) {
            return "changes a setting of the server";
        } else if (operation instanceof Grant grant && !isLocal(grant)) {
            return changedAccount(grant.grantees().isEmpty() ? List.of("") : grant.grantees());
        } else if (operation instanceof OnObject change && change.kind().isAny(ObjectKind.USER, ObjectKind.ROLE)) {
            return change instanceof Create create && create.onExisting() != OnExisting.REPLACE
                    ? null
                    : changedAccount(List.of(lower(change.name().name())));
        }
        return operation instanceof External
                        || (operation instanceof OnObject change
                                && change.kind().isAny(ObjectKind.SERVER, ObjectKind.TABLESPACE))
                ? "changes the server as a whole"
                : null;
    }

    private boolean isLocal(Grant grant) {
        return !grant.changesAccount()
                && !grant.objects().isEmpty()
                && grant.objects().stream()
                        .allMatch(object ->
                                !object.isQualified() || object.schema().equalsIgnoreCase(database));
    }

    private @Nullable String changedAccount(List<String> names) {
        return names.stream()
                .filter(name -> accounts == null || accounts.contains(name) || OWN_ACCOUNTS.contains(name))
                .findFirst()
                .map(name -> "changes the account " + Excerpt.line(name, 100))
                .orElse(null);
    }
}
