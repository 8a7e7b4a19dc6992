package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The replay sandbox for MySQL and MariaDB. It also checks dynamic SQL, and records the databases and accounts that
 * scripts create.
 */
final class MysqlSandbox extends ReplaySandbox {
    private final Set<String> madeDatabases = new LinkedHashSet<>();
    private final Set<String> madeAccounts = new LinkedHashSet<>();
    private final List<String> grantsAtStart;

    MysqlSandbox(Session own, ProtectedDatabases protectedDatabases) throws SQLException {
        super(
                own,
                protectedDatabases,
                new MysqlExternalEffects(protectedDatabases, own.location().schema(), accountNames(own.sql())));
        grantsAtStart = revocations();
    }

    /**
     * Returns a REVOKE for each grant on this database and its tables. The server keeps a grant when its table or
     * database is dropped.
     */
    private List<String> revocations() throws SQLException {
        String database = own.location().schema();
        List<String> commands = new ArrayList<>();
        for (List<String> grant : own.sql()
                .rows(
                        "SELECT privilege_type, table_name, grantee FROM information_schema.table_privileges WHERE table_schema = ?"
                                + " UNION SELECT privilege_type, '', grantee FROM information_schema.schema_privileges WHERE table_schema = ?",
                        database,
                        database)) {
            String[] account =
                    grant.get(2).substring(1, grant.get(2).length() - 1).split("'@'", 2);
            commands.add("REVOKE " + grant.get(0) + " ON " + own.names().quote(database) + "."
                    + (grant.get(1).isEmpty() ? "*" : own.names().quote(grant.get(1))) + " FROM "
                    + own.names().quote(account[0])
                    + (account.length < 2 || account[1].isEmpty()
                            ? ""
                            : "@" + own.names().quote(account[1])));
        }
        return commands;
    }

    private static @Nullable Set<String> accountNames(Sql sql) {
        try {
            return new HashSet<>(sql.column("SELECT LOWER(user) FROM mysql.user"));
        } catch (SQLException denied) {
            return null;
        }
    }

    @Override
    public SqlStatement admit(Session session, SqlStatement statement) throws SQLException {
        super.admit(session, statement);
        if ((protectedDatabases.guarded().isEmpty() && !protectedDatabases.sharesServer())
                || (!statement.mentions("prepare") && !statement.mentions("immediate"))) {
            return statement;
        }
        Tokens tokens = Tokens.of(statement.sql(), session);
        int text = DynamicSql.textAt(tokens, 0);
        if (text < 0) {
            return tokens.isAny(0, "INSERT", "UPDATE", "DELETE", "SELECT")
                    ? statement
                    : statement.withSql(DynamicSql.checked(statement.sql(), tokens, protectedDatabases));
        }
        String command = session.sql()
                .row("SELECT " + DynamicSql.expression(statement.sql(), tokens, text), 1)
                .get(0);
        for (SqlStatement inner : Splitter.split(command, 1, session)) {
            if (!admit(session, inner).sql().equals(inner.sql())) {
                throw refusal("builds a command which builds another, that cannot be checked");
            }
        }
        return statement;
    }

    @Override
    public <T> T watch(Session session, SqlStatement statement, Call<T> call) throws SQLException {
        List<ObjectKind> kinds = visitsOf(statement).stream()
                .map(Visit::operation)
                .filter(Create.class::isInstance)
                .map(create -> ((Create) create).kind())
                .toList();
        boolean isDatabase = kinds.contains(ObjectKind.DATABASE);
        if (!isDatabase && !kinds.contains(ObjectKind.USER) && !kinds.contains(ObjectKind.ROLE)) {
            return call.run();
        }
        Set<String> named = new HashSet<>();
        visitsOf(statement).forEach(visit -> named.addAll(visit.command().words()));
        Set<String> before = namesAmong(named, isDatabase);
        T result = call.run();
        Set<String> made = namesAmong(named, isDatabase);
        made.removeAll(before);
        (isDatabase ? madeDatabases : madeAccounts).addAll(made);
        made.forEach(this::report);
        return result;
    }

    /** Returns the existing databases or accounts that are in {@code named}, quoted for use in a DROP. */
    private Set<String> namesAmong(Set<String> named, boolean databases) throws SQLException {
        Set<String> found = new HashSet<>();
        if (databases || accountNames(own.sql()) != null) {
            for (List<String> row : own.sql()
                    .rows(
                            databases
                                    ? "SELECT schema_name, '' FROM information_schema.schemata"
                                    : "SELECT user, host FROM mysql.user")) {
                if (named.contains(row.get(0).toLowerCase(Locale.ROOT))) {
                    String name = own.names().quote(row.get(0));
                    found.add(
                            databases
                                    ? name
                                    : row.get(1).isEmpty()
                                            ? "ROLE IF EXISTS " + name
                                            : "USER IF EXISTS " + name + "@"
                                                    + own.names().quote(row.get(1)));
                }
            }
        }
        return found;
    }

    @Override
    public void takeOver(List<String> made) throws SQLException {
        for (String object : new LinkedHashSet<>(made)) {
            Tokens tokens = Tokens.of(object, own);
            boolean isDatabase = tokens.size() == 1;
            if (isDatabase ? hasRows(tokens.name(0)) : hasRightsElsewhere(tokens.name(3), made)) {
                leave(isDatabase ? "the database " + object : "the account " + tokens.joined(3, tokens.size()));
            } else {
                (isDatabase ? madeDatabases : madeAccounts).add(object);
            }
        }
    }

    private boolean hasRows(String database) throws SQLException {
        for (String table : own.inventory().tables(database).keySet()) {
            if (own.inventory().mayHaveRows(database, table)) {
                return true;
            }
        }
        return false;
    }

    private boolean hasRightsElsewhere(String user, List<String> made) throws SQLException {
        String grantee = "'" + user + "'@";
        return own
                .sql()
                .column(
                        "SELECT '' FROM information_schema.user_privileges WHERE LOCATE(?, grantee) = 1 AND privilege_type <> 'USAGE'"
                                + " UNION SELECT table_schema FROM information_schema.schema_privileges WHERE LOCATE(?, grantee) = 1"
                                + " UNION SELECT table_schema FROM information_schema.table_privileges WHERE LOCATE(?, grantee) = 1",
                        grantee,
                        grantee,
                        grantee)
                .stream()
                .anyMatch(database -> !database.equals(own.location().schema())
                        && !made.contains(own.names().quote(database)));
    }

    @Override
    public void tidy() throws SQLException {
        super.tidy();
        revocations().stream()
                .filter(command -> !grantsAtStart.contains(command))
                .forEach(command -> remove("a grant", command));
        madeDatabases.forEach(database -> remove("the database " + database, "DROP DATABASE IF EXISTS " + database));
        madeAccounts.forEach(
                account -> remove("the account " + account.substring(account.indexOf('`')), "DROP " + account));
        madeDatabases.clear();
        madeAccounts.clear();
    }
}
