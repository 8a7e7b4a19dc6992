package dev.pilgrim.internal.dialect.postgres.sandbox;

import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction.Simple;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Grant;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Unknown;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The replay sandbox for PostgreSQL. Changes to roles, to the settings and grants of databases, and to the rows of
 * foreign tables are all transactional. So the sandbox runs a statement, and asks the server what changed before any
 * commit. A statement that changes nothing passes, as when it is repeated for a drift check.
 */
public final class PostgresSandbox extends ReplaySandbox {
    // Lists the server-wide facts. Each row has the two objects that the fact is about, and its value.
    private static final String SHARED = """
            SELECT 'role ' || rolname, '', md5(concat(r::text, pg_catalog.shobj_description(r.oid, 'pg_authid'))) FROM pg_catalog.%s r
            UNION ALL SELECT 'role ' || pg_catalog.pg_get_userbyid(member), 'role ' || pg_catalog.pg_get_userbyid(roleid), m::text FROM pg_catalog.pg_auth_members m
            UNION ALL SELECT COALESCE('database ' || datname, ''), CASE setrole WHEN 0 THEN '' ELSE 'role ' || pg_catalog.pg_get_userbyid(setrole) END, md5(setconfig::text)
                FROM pg_catalog.pg_db_role_setting LEFT JOIN pg_catalog.pg_database d ON d.oid = setdatabase
            UNION ALL SELECT 'database ' || datname, '', concat_ws(' ', oid, datdba, datistemplate, datallowconn, datconnlimit, COALESCE(datacl, pg_catalog.acldefault('d', datdba)),
                pg_catalog.shobj_description(oid, 'pg_database')) FROM pg_catalog.pg_database
            UNION ALL SELECT 'tablespace ' || spcname, '', concat(t::text, pg_catalog.shobj_description(t.oid, 'pg_tablespace')) FROM pg_catalog.pg_tablespace t
            """;
    private static final String DEFERRED_TRIGGERS =
            "SELECT 1 FROM pg_catalog.pg_trigger WHERE tgdeferrable AND NOT tgisinternal LIMIT 1";
    private static final String FOREIGN_WRITES =
            "SELECT ftrelid::regclass FROM pg_catalog.pg_foreign_table WHERE ftrelid IN"
                    + " (SELECT relation FROM pg_catalog.pg_locks WHERE pid = pg_catalog.pg_backend_pid() AND mode IN ('RowExclusiveLock', ?))";
    // Returns a row if a role has privileges outside this database or is logged in, or if a database has been written
    // to.
    private static final String IS_IN_USE = """
            SELECT 1 FROM pg_catalog.pg_roles r, pg_catalog.pg_database d WHERE 'role ' || rolname = ? AND datname = current_database()
              AND (EXISTS (SELECT FROM pg_catalog.pg_shdepend WHERE refobjid = r.oid AND d.oid NOT IN (dbid, objid) AND classid <> 'pg_catalog.pg_auth_members'::regclass
                  AND 'database ' || (SELECT datname FROM pg_catalog.pg_database WHERE oid = objid) = ANY (string_to_array(?, chr(10))) IS NOT TRUE)
                OR EXISTS (SELECT FROM pg_catalog.pg_stat_activity WHERE usesysid = r.oid))
            UNION ALL SELECT 1 FROM pg_catalog.pg_stat_database WHERE 'database ' || datname = ? AND tup_inserted > 0
            """;
    private static final String NO_SETTINGS = "a database without settings";

    private final PostgresExternalEffects effectRules;
    private final Set<String> made = new LinkedHashSet<>();
    private final List<String> restoration = new ArrayList<>();
    private final List<String> extensions;
    private boolean hadSettings;
    // Whether every statement is watched. Set once any statement could have an outside effect through a column default,
    // a check or a foreign table.
    private boolean watchesAll;

    public PostgresSandbox(Session own, ProtectedDatabases protectedDatabases, PostgresExternalEffects effectRules)
            throws SQLException {
        super(own, protectedDatabases, effectRules);
        this.effectRules = effectRules;
        restoration.addAll(
                own.sql()
                        .column(
                                "SELECT format('CREATE SCHEMA IF NOT EXISTS %I; CREATE EXTENSION IF NOT EXISTS %I SCHEMA %I VERSION %L CASCADE', nspname, extname, nspname, extversion)"
                                        + " FROM pg_catalog.pg_extension e JOIN pg_catalog.pg_namespace n ON n.oid = extnamespace WHERE e.oid >= 16384 ORDER BY e.oid"));
        extensions = extensions();
        hadSettings = hasSettings();
    }

    private List<String> extensions() throws SQLException {
        return own.sql().column("SELECT extname FROM pg_catalog.pg_extension WHERE oid >= 16384 ORDER BY oid");
    }

    private boolean hasSettings() throws SQLException {
        return !own.sql()
                .value(
                        "SELECT 1 FROM pg_catalog.pg_db_role_setting JOIN pg_catalog.pg_database d ON d.oid = setdatabase WHERE setrole = 0 AND datname = current_database()")
                .isEmpty();
    }

    @Override
    public SqlStatement admit(Session session, SqlStatement statement) throws SQLException {
        for (Visit visit : visitsOf(statement)) {
            Operation operation = visit.operation();
            if (operation instanceof Create create) {
                watchesAll |= create.kind() == ObjectKind.FOREIGN_TABLE
                        || (create.kind().isRoutine()
                                && visitsOfCall(create.name()).stream().anyMatch(PostgresSandbox::isSuspect));
            } else if (operation instanceof Alter alter
                    && alter.actions().contains(Simple.SET_PASSWORD)
                    && protectedDatabases.sharesServer()
                    && !made.contains("role " + alter.name().name())
                    && !seesPasswords(session.sql())) {
                // Refuse in advance, since only a superuser can see that a password has changed.
                throw refusal("changes the password of a role");
            }
            watchesAll |= visit.isComputed();
        }
        return super.admit(session, statement);
    }

    private static boolean mayChangeServer(Visit visit) {
        Operation operation = visit.operation();
        return operation instanceof Unknown
                || (operation instanceof OnObject change
                        && (change.kind().isOfServer() || change.kind() == ObjectKind.OWNED_BY))
                || (operation instanceof Grant grant
                        && (grant.objects().isEmpty()
                                || List.of("database", "tablespace").contains(grant.kind())))
                || (operation instanceof Write write && write.table().name().startsWith("pg_"));
    }

    private static boolean isSuspect(Visit visit) {
        return mayChangeServer(visit)
                || visit.isComputed()
                || (visit.operation() instanceof Create create && create.kind() == ObjectKind.FOREIGN_TABLE);
    }

    private @Nullable Name createdDatabase(SqlStatement statement) {
        return visitsOf(statement).stream()
                .map(Visit::operation)
                .filter(operation -> operation instanceof Create create && create.kind() == ObjectKind.DATABASE)
                .map(create -> ((Create) create).name())
                .findFirst()
                .orElse(null);
    }

    @Override
    public boolean watches(SqlStatement statement) {
        boolean mayRunInTransaction = statement.kind() == StatementKind.DATA
                || statement.kind() == StatementKind.SCHEMA
                || statement.has(StatementTrait.OPAQUE);
        return createdDatabase(statement) != null
                || (mayRunInTransaction
                        && (watchesAll || visitsOf(statement).stream().anyMatch(PostgresSandbox::isSuspect)));
    }

    @Override
    public <T> T watch(Session session, SqlStatement statement, Call<T> call) throws SQLException {
        Sql sql = session.sql();
        Name database = createdDatabase(statement);
        if (!watches(statement)) {
            return call.run();
        } else if (database != null) {
            T result = call.run();
            noteMade("database " + database.name());
            return result;
        } else if (isInTransaction(sql)) {
            return checked(sql, statement, call);
        }
        sql.execute("BEGIN");
        try {
            T result = checked(sql, statement, call);
            sql.execute("COMMIT");
            return result;
        } catch (SQLException e) {
            sql.execute("ROLLBACK");
            if (session.statements().classify(e) != StatementRunner.Failure.IN_TRANSACTION
                    && !"2D000".equals(e.getSQLState())) {
                throw e;
            } else if (protectedDatabases.sharesServer()
                    && visitsOf(statement).stream().anyMatch(PostgresSandbox::mayChangeServer)) {
                throw refusal("commits by itself, so that what it may do to roles or databases cannot be checked");
            }
            return call.run();
        }
    }

    private static boolean isInTransaction(Sql sql) throws SQLException {
        try {
            if (sql.connection().getAutoCommit()) {
                sql.execute("SAVEPOINT pilgrim_fence; RELEASE pilgrim_fence");
            }
            return true;
        } catch (SQLException e) {
            return !"25P01".equals(e.getSQLState());
        }
    }

    private <T> T checked(Sql sql, SqlStatement statement, Call<T> call) throws SQLException {
        boolean passwords = seesPasswords(sql);
        Set<List<String>> before = shared(sql, passwords);
        T result = call.run();
        String foreign = effectRules.mayLinkToTarget()
                ? sql.value(
                        FOREIGN_WRITES,
                        visitsOf(statement).stream().anyMatch(visit -> visit.operation() instanceof Truncate)
                                ? "AccessExclusiveLock"
                                : "")
                : "";
        String reach = foreign.isEmpty() ? changeSince(before, sql, passwords) : "changes the foreign table " + foreign;
        reach = reach == null && !sql.value(DEFERRED_TRIGGERS).isEmpty()
                ? changeAtCommit(before, sql, passwords)
                : reach;
        if (reach != null) { // Abort the transaction with an error, so that a Java migration that catches the refusal
            // cannot commit.
            try {
                sql.execute("SELECT 1 / 0");
            } catch (SQLException expected) {
                throw refusal(reach);
            }
        }
        return result;
    }

    /** Fires the deferred triggers on trial, and describes what they change outside. They would otherwise run unseen, at the commit. */
    private @Nullable String changeAtCommit(Set<List<String>> before, Sql sql, boolean passwords) throws SQLException {
        sql.execute("SAVEPOINT pilgrim_deferred");
        try {
            try {
                sql.execute("SET CONSTRAINTS ALL IMMEDIATE");
            } catch (SQLException aLaterStatementMayMendIt) {
                return null;
            }
            return changeSince(before, sql, passwords);
        } finally {
            sql.execute("ROLLBACK TO pilgrim_deferred; RELEASE pilgrim_deferred");
        }
    }

    private static boolean seesPasswords(Sql sql) throws SQLException {
        return sql.value("SELECT pg_catalog.has_table_privilege('pg_catalog.pg_authid', 'SELECT')::int")
                .equals("1");
    }

    private static Set<List<String>> shared(Sql sql, boolean passwords) throws SQLException {
        return new HashSet<>(sql.rows(SHARED.formatted(passwords ? "pg_authid" : "pg_roles")));
    }

    /**
     * Describes a change that this transaction made outside the scratch database, or returns null. Changes by other
     * sessions are ignored: unlike this transaction's changes, they also show on the sandbox's own connection.
     */
    private @Nullable String changeSince(Set<List<String>> before, Sql sql, boolean sawPasswords) throws SQLException {
        boolean passwords = sawPasswords && seesPasswords(sql);
        if (passwords == sawPasswords && shared(sql, passwords).equals(before)) {
            return null;
        }
        passwords &= seesPasswords(own.sql());
        Set<List<String>> earlier = shared(own.sql(), passwords);
        Set<List<String>> ours = shared(sql, passwords);
        Set<List<String>> later = shared(own.sql(), passwords);
        List<List<String>> changes = new ArrayList<>(earlier.stream()
                .filter(fact -> later.contains(fact) && !ours.contains(fact))
                .toList());
        List<List<String>> added = ours.stream()
                .filter(fact -> !earlier.contains(fact) && !later.contains(fact))
                .toList();
        changes.addAll(added);
        Set<String> known = Stream.of(before, earlier, later)
                .flatMap(Set::stream)
                .map(fact -> fact.get(0))
                .collect(Collectors.toSet());
        Set<String> fresh = added.stream()
                .map(fact -> fact.get(0))
                .filter(name -> name.startsWith("role ") && !known.contains(name))
                .collect(Collectors.toSet());
        Set<String> inside = new HashSet<>(made);
        inside.addAll(fresh);
        inside.add("database " + own.location().database());
        changes.removeIf(fact -> inside.contains(fact.get(0)) || inside.contains(fact.get(1)));
        if (changes.isEmpty()) {
            // Record new roles only if nothing else changed. Otherwise a new name may be an existing role that was
            // renamed, which the replay must not drop.
            fresh.forEach(this::noteMade);
        }
        return changes.isEmpty() || !protectedDatabases.sharesServer()
                ? null
                : "changes the "
                        + Excerpt.line(changes.get(0).get(changes.get(0).get(0).isEmpty() ? 1 : 0), 100);
    }

    private void noteMade(String object) {
        made.add(object);
        report(object);
    }

    @Override
    public void reportTo(Consumer<String> listener) {
        super.reportTo(listener);
        if (!hadSettings) {
            report(NO_SETTINGS);
        }
    }

    @Override
    public void takeOver(List<String> objects) throws SQLException {
        hadSettings = !objects.contains(NO_SETTINGS);
        for (String object : new LinkedHashSet<>(objects)) {
            if (!own.sql()
                    .value(IS_IN_USE, object, String.join("\n", objects), object)
                    .isEmpty()) {
                leave("the " + object);
            } else if (!object.equals(NO_SETTINGS)) {
                made.add(object);
            }
        }
    }

    @Override
    public void tidy() throws SQLException {
        super.tidy();
        for (String object : made.stream().sorted().toList()) {
            String name = own.names().quote(object.substring(object.indexOf(' ') + 1));
            if (object.startsWith("database ")) {
                remove("the " + object, "DROP DATABASE IF EXISTS " + name);
            } else if (!own.sql()
                    .value("SELECT 1 FROM pg_catalog.pg_roles WHERE 'role ' || rolname = ?", object)
                    .isEmpty()) {
                remove(
                        "the " + object,
                        (seesPasswords(own.sql()) ? "" : "GRANT " + name + " TO CURRENT_USER; ") + "DROP OWNED BY "
                                + name + "; DROP ROLE " + name);
            }
        }
        made.clear();
        if (!hadSettings && hasSettings()) {
            remove(
                    "a setting of the scratch database",
                    "ALTER DATABASE " + own.names().quote(own.location().database()) + " RESET ALL");
        }
        // Restore missing extensions, since a DOWN section may have dropped an administrator's extension.
        for (int i = 0; i < extensions.size(); i++) {
            if (!extensions().contains(extensions.get(i))) {
                own.sql().execute(restoration.get(i).replaceFirst("^CREATE SCHEMA IF NOT EXISTS pg_catalog; ", ""));
            }
        }
    }
}
