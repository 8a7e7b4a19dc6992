package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the original settings of a PostgreSQL connection, and writes the SQL that restores them. RESET ALL is not
 * suitable: it would also clear a pool's custom settings, which the server does not list.
 */
final class PostgresState {

    private static final String RESET =
            "CLOSE ALL; DISCARD TEMP; DISCARD SEQUENCES; SET SESSION AUTHORIZATION DEFAULT; RESET ROLE;"
                    + " DO $$BEGIN PERFORM pg_catalog.set_config(name, NULL, false) FROM pg_catalog.pg_settings WHERE source = 'session'"
                    + " AND name !~ '^transaction_' AND name NOT IN ('temp_buffers', 'client_encoding'); END$$; ";

    private static final Pattern CUSTOM_NAME = Pattern.compile(
            "(?i)(?:\\b(?:RE)?SET\\s+(?:SESSION\\s+|LOCAL\\s+)?|set_config\\s*\\(\\s*'+)\"?([a-z_]\\w*(?:\\.[a-z_]\\w*)+)");

    private final Sql sql;
    private final boolean pooled;
    private final String role;
    private final DatabaseDefaults defaults;
    private final String asFound;
    private final @Nullable String searchPath;
    private final String pathAtStart;
    private final boolean checksClient;
    private final Map<String, String> custom = new LinkedHashMap<>();
    private String limits = "";
    private boolean changed;
    private boolean prepared;

    PostgresState(Sql sql, @Nullable String schema, boolean pooled, DatabaseDefaults defaults) throws SQLException {
        this.defaults = defaults;
        this.sql = sql;
        this.pooled = pooled;
        StringBuilder restore = new StringBuilder();
        Map<String, String> found = new HashMap<>();
        for (List<String> setting : sql.rows("SELECT name, setting, source FROM pg_catalog.pg_settings"
                + " WHERE source = 'session' OR name IN ('search_path', 'client_connection_check_interval')"
                + " UNION ALL SELECT 'role', pg_catalog.current_setting('role'), ''"
                + " UNION ALL SELECT 'version', pg_catalog.version(), ''")) {
            found.put(setting.get(0), setting.get(1));
            if (setting.get(2).equals("session") && !setting.get(0).startsWith("transaction_")) {
                restore.append(set(setting.get(0), setting.get(1), false));
            }
        }
        role = found.getOrDefault("role", "none");
        asFound = restore + set("role", role, false);
        String path = found.getOrDefault("search_path", "");
        searchPath = schema == null ? null : Quoting.doubled(schema, '"', '"') + (path.isBlank() ? "" : ", " + path);
        pathAtStart = searchPath == null ? path : searchPath;
        // Turn on client_connection_check_interval, or the server keeps working for a dead client while it holds the
        // lock. Windows servers do not support the setting.
        String version = found.getOrDefault("version", "");
        checksClient = "0".equals(found.get("client_connection_check_interval"))
                && (version.contains("linux") || version.contains("darwin"));
    }

    /** Returns a call of {@code set_config}, as an extra column to append to a SELECT. */
    private static String set(String name, String value, boolean local) {
        return ", pg_catalog.set_config(" + Quoting.postgresLiteral(name) + ", " + Quoting.postgresLiteral(value) + ", "
                + local + ")";
    }

    /** Records which settings a statement may be about to change. Plain DDL and DML is assumed to change none. */
    void before(SqlStatement statement) throws SQLException {
        if (defaults.zone() != null) {
            defaults.zone().before(statement);
        }
        if (statement.has(StatementTrait.PIPELINED) && !mayCallSetConfig(statement.sql())) {
            return;
        }
        changed = true;
        prepared |= statement.tokens().is(0, "PREPARE");
        Matcher name = CUSTOM_NAME.matcher(statement.sql());
        while ((statement.kind() != StatementKind.SCHEMA || statement.has(StatementTrait.OPAQUE)) && name.find()) {
            if (!custom.containsKey(name.group(1))) {
                custom.put(name.group(1), sql.value("SELECT pg_catalog.current_setting(?, true)", name.group(1)));
            }
        }
    }

    /** Looks for the name in any letter case. It jumps from one underscore to the next, since a data script may be huge. */
    private static boolean mayCallSetConfig(String sql) {
        for (int at = sql.indexOf('_'); at >= 0; at = sql.indexOf('_', at + 1)) {
            if (sql.regionMatches(true, at - "set".length(), "set_config", 0, "set_config".length())) {
                return true;
            }
        }
        return false;
    }

    /**
     * Whether the search path or the role differs from the start of the script, so that an unqualified name may mean
     * another table.
     */
    boolean mayHaveOtherPath() throws SQLException {
        return changed
                && !sql.row("SELECT pg_catalog.current_setting('search_path'), pg_catalog.current_setting('role')", 2)
                        .equals(List.of(pathAtStart, role));
    }

    void beforeAnything() {
        changed = true;
    }

    /** Whether a script may have changed a setting that must not affect a history write. */
    boolean isChanged() {
        return changed;
    }

    /** Records the limit, and returns the SELECT that applies it. */
    String limit(String setting, Duration limit) {
        changed = true;
        limits += set(setting, Long.toString(Math.min(Math.max(limit.toMillis(), 1), Integer.MAX_VALUE)), pooled);
        return "SELECT 1" + limits;
    }

    /**
     * Returns the SELECT that applies Pilgrim's own settings to the connection or, behind a pooler, to the transaction.
     */
    String forScripts() {
        return "SELECT 1" + own() + limits;
    }

    private String own() {
        StringBuilder asInPsql = new StringBuilder();
        for (Map.Entry<String, String> setting : defaults.settings().entrySet()) {
            asInPsql.append(set(setting.getKey(), setting.getValue(), pooled));
        }
        return asInPsql
                + (searchPath == null ? "" : set("search_path", searchPath, pooled))
                + (checksClient ? set("client_connection_check_interval", "1000", pooled) : "");
    }

    /**
     * Returns the SQL that applies Pilgrim's value again after a statement resets a setting to the driver's default.
     * Returns "" if none is needed.
     */
    String afterDefault(Tokens tokens) {
        boolean resets = tokens.is(0, "RESET") || (tokens.is(0, "SET") && tokens.is(tokens.size() - 1, "DEFAULT"));
        String name =
                tokens.unquoted(tokens.isAny(1, "SESSION", "LOCAL") ? 2 : 1).toLowerCase(Locale.ROOT);
        String value = !resets
                ? null
                : name.equals("search_path") ? searchPath : defaults.settings().get(name);
        return value == null ? "" : "SELECT 1" + set(name, value, pooled || tokens.is(1, "LOCAL"));
    }

    /** Returns the SELECT that undoes, until the transaction ends, the settings that could block a history write. */
    String historyAccess() {
        return "SELECT pg_catalog.set_config('session_authorization', NULL, true)" + set("role", role, true)
                + set("statement_timeout", "0", true) + set("lock_timeout", "0", true);
    }

    /**
     * Returns the commands that undo a script's settings. The last command is the only SELECT. Call {@link #wasReset}
     * once they are committed.
     */
    String resetCommands() {
        return changed ? toAsFound() + (pooled ? "" : own()) : "SELECT 1";
    }

    String toAsFound() {
        StringBuilder commands = new StringBuilder(prepared ? "DEALLOCATE ALL; " : "")
                .append(RESET)
                .append("SELECT 1");
        for (Map.Entry<String, String> setting : custom.entrySet()) {
            commands.append(set(setting.getKey(), setting.getValue(), false));
        }
        return commands + asFound;
    }

    void wasReset() {
        if (defaults.zone() != null) {
            defaults.zone().scriptEnded();
        }
        changed = false;
        prepared = false;
        limits = "";
        custom.clear();
    }
}
