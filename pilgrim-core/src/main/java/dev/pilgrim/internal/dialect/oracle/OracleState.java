package dev.pilgrim.internal.dialect.oracle;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Tracks and resets what scripts leave on a connection to Oracle. */
final class OracleState extends ConnectionState {
    // Language and territory come first, because setting them changes the other parameters.
    private static final String SETTINGS =
            "SELECT parameter, value FROM (SELECT parameter, value FROM nls_session_parameters"
                    + " UNION ALL SELECT 'TIME_ZONE', SESSIONTIMEZONE FROM dual)"
                    + " ORDER BY CASE WHEN parameter IN ('NLS_LANGUAGE', 'NLS_TERRITORY') THEN 0 ELSE 1 END, parameter";
    private static final String ROLES = "SELECT role FROM session_roles ORDER BY role";
    // An ordinary user cannot read these settings, so they are reset to Oracle's defaults.
    private static final Map<String, String> DEFAULTS = Map.of(
            "DDL_LOCK_TIMEOUT", "SET DDL_LOCK_TIMEOUT = 0",
            "CONSTRAINT", "SET CONSTRAINTS = DEFAULT",
            "ISOLATION_LEVEL", "SET ISOLATION_LEVEL = READ COMMITTED",
            "PARALLEL DML", "DISABLE PARALLEL DML");

    private final Session session;
    private final Sql sql;
    private final String schemaAtStart;
    private final Set<String> toDefault = new TreeSet<>();
    private List<List<String>> settingsAtStart = List.of();
    private List<String> rolesAtStart = List.of();
    private boolean changed;

    OracleState(Session session, String schemaAtStart) {
        this.session = session;
        this.sql = session.sql();
        this.schemaAtStart = schemaAtStart;
    }

    void before(SqlStatement statement) {
        if (statement.kind() == StatementKind.SETTING || statement.has(StatementTrait.OPAQUE)) {
            changed = true;
            DEFAULTS.forEach((name, command) -> {
                if (statement.sql().matches("(?is).*ALTER\\s+SESSION\\s[^;']*" + name.replace(" ", "\\s+") + ".*")) {
                    toDefault.add(command);
                }
            });
        }
    }

    @Override
    public void prepare() throws SQLException {
        settingsAtStart = sql.rows(SETTINGS);
        rolesAtStart = sql.column(ROLES);
        enter(session.location().schema());
    }

    @Override
    public void beforeJava() {
        changed = true;
    }

    @Override
    public void reset() throws SQLException {
        for (String command : toDefault) {
            sql.execute("ALTER SESSION " + command);
        }
        toDefault.clear();
        if (!changed) {
            return;
        }
        changed = false;
        // Restores the roles by name, since Oracle has no SET ROLE DEFAULT.
        if (!sql.column(ROLES).equals(rolesAtStart)) {
            sql.execute("SET ROLE "
                    + (rolesAtStart.isEmpty()
                            ? "NONE"
                            : rolesAtStart.stream().map(session.names()::quote).collect(Collectors.joining(", "))));
        }
        enter(session.location().schema());
        if (!sql.rows(SETTINGS).equals(settingsAtStart)) {
            for (List<String> setting : settingsAtStart) {
                sql.execute(
                        "ALTER SESSION SET " + setting.get(0) + " = " + Quoting.doubled(setting.get(1), '\'', '\''));
            }
        }
    }

    @Override
    public void restore() throws SQLException {
        enter(schemaAtStart);
    }

    @Override
    public void limitLockWaits(Duration limit) throws SQLException {
        toDefault.add(requireNonNull(DEFAULTS.get("DDL_LOCK_TIMEOUT")));
        sql.execute("ALTER SESSION SET DDL_LOCK_TIMEOUT = " + (limit.toMillis() + 999) / 1000);
    }

    private void enter(String schema) throws SQLException {
        sql.execute("ALTER SESSION SET CURRENT_SCHEMA = " + session.names().quote(schema));
    }
}
