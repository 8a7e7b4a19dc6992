package dev.pilgrim.internal.dialect.mysql;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Tracks and resets what scripts set on a MySQL or MariaDB connection. The session variables are read only before the
 * first change, since most scripts set nothing.
 */
final class MysqlState {
    // These variables change by themselves, or are derived from other variables.
    private static final Set<String> NOT_RESTORED = Set.of(
            "timestamp",
            "identity",
            "last_insert_id",
            "insert_id",
            "rand_seed1",
            "rand_seed2",
            "warning_count",
            "error_count",
            "in_transaction",
            "last_gtid",
            "gtid_seq_no",
            "gtid_owned",
            "statement_id",
            "character_set_database",
            "collation_database",
            "original_commit_timestamp");

    private final Sql sql;
    private final Set<String> userVariables = new LinkedHashSet<>();
    private final Set<String> temporaryTables = new LinkedHashSet<>();
    private @Nullable Map<String, String> variables;
    private @Nullable String role;
    private boolean changed;

    MysqlState(Sql sql) {
        this.sql = sql;
    }

    void before(SqlStatement statement) throws SQLException {
        Tokens tokens = statement.tokens();
        boolean sets = statement.kind() == StatementKind.SETTING
                || statement.kind() == StatementKind.OUTER_SETTING
                || statement.has(StatementTrait.OPAQUE);
        if (sets || statement.has(StatementTrait.COMPUTED_VARIABLE)) {
            beforeChange();
            for (int i = 0; i < tokens.size(); i++) {
                if (tokens.is(i, "@") && !tokens.is(i - 1, "@") && !tokens.is(i + 1, "@")) {
                    userVariables.add(tokens.unquoted(i + 1));
                }
            }
        }
        if (tokens.follow(0, "SET", "ROLE") && role == null) {
            role = sql.value("SELECT CURRENT_ROLE()");
        }
        if (tokens.is(0, "CREATE") && statement.has(StatementTrait.LOCAL_STATE)) {
            int name = tokens.skip(tokens.indexOf("TEMPORARY") + 2, "IF", "NOT", "EXISTS");
            // Records the table with its database, since the script may later USE another database.
            String database =
                    tokens.is(name + 1, ".") ? "" : Quoting.doubled(sql.value("SELECT DATABASE()"), '`', '`') + ".";
            temporaryTables.add(database + tokens.qualifiedName(name));
        }
    }

    void beforeChange() throws SQLException {
        changed = true;
        if (variables == null) {
            variables = read();
        }
    }

    private Map<String, String> read() throws SQLException {
        Map<String, String> values = new TreeMap<>();
        for (List<String> row : sql.rows("SHOW SESSION VARIABLES")) {
            values.put(row.get(0), row.get(1));
        }
        return values;
    }

    /**
     * Restores the role and the settings that could corrupt or block the history write. This runs inside the script's
     * last transaction.
     */
    void beforeHistoryWrite() throws SQLException {
        if (changed && variables != null) {
            restoreRole();
            sql.update(
                    "SET SESSION timestamp = DEFAULT, character_set_client = ?, collation_connection = ?, sql_mode = ?",
                    variables.get("character_set_client"),
                    variables.get("collation_connection"),
                    variables.get("sql_mode"));
        }
    }

    private void restoreRole() throws SQLException {
        if (role != null) {
            // MySQL returns the current roles as quoted SQL, and MariaDB returns one unquoted name.
            boolean isSql = role.equals("NONE") || role.startsWith("`");
            sql.execute("SET ROLE " + (role.isEmpty() ? "NONE" : isSql ? role : Quoting.doubled(role, '`', '`')));
            role = null;
        }
    }

    /** Undoes what scripts have set. Returns whether a script may have changed any setting. */
    boolean reset() throws SQLException {
        for (String table : temporaryTables) {
            sql.execute("DROP TEMPORARY TABLE IF EXISTS " + table);
        }
        temporaryTables.clear();
        if (!changed) {
            return false;
        }
        changed = false;
        restoreRole();
        restoreVariables(requireNonNull(variables));
        for (String name : userVariables) {
            sql.execute("SET @" + Quoting.doubled(name, '`', '`') + " = NULL");
        }
        userVariables.clear();
        return true;
    }

    private void restoreVariables(Map<String, String> found) throws SQLException {
        sql.execute("SET SESSION timestamp = DEFAULT, sql_select_limit = DEFAULT");
        Map<String, String> now = read();
        // Restores the variables in name order, so that a collation is set after its character set.
        for (Map.Entry<String, String> variable : found.entrySet()) {
            String name = variable.getKey();
            String value = variable.getValue();
            if (!value.equals(now.get(name)) && !NOT_RESTORED.contains(name) && !name.startsWith("gtid_")) {
                restore(name, value);
            }
        }
    }

    private void restore(String name, String value) throws SQLException {
        String target = "SET SESSION " + Quoting.doubled(name, '`', '`') + " = ";
        try {
            if (value.matches("-?[0-9]+(\\.[0-9]+)?")) {
                sql.execute(target + value);
            } else {
                sql.update(target + "?", value.isEmpty() && name.equals("character_set_results") ? null : value);
            }
        } catch (SQLException e) {
            // Ignores the errors for global and read-only variables, which SHOW SESSION VARIABLES also lists.
            if (!List.of(1229, 1238, 1621).contains(e.getErrorCode())) {
                throw e;
            }
        }
    }
}
