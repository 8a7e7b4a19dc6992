package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The pragmas, attached files and temporary objects of a connection to SQLite. */
final class SqliteConnectionState extends ConnectionState {

    private final SqliteSession session;
    private final Sql sql;
    private final List<String> attachedAtStart;
    private final Map<String, String> changedPragmas = new LinkedHashMap<>();
    private @Nullable SqliteLimits limits;
    private @Nullable RebuildGuard rebuilds;
    private String busyTimeoutAtStart = "";
    private List<List<String>> temporaryAtStart = List.of();
    private boolean madeLocalObjects;
    private long violationsBeforeKeysOff = -1;

    SqliteConnectionState(SqliteSession session, List<String> attachedAtStart) {
        this.session = session;
        this.sql = session.sql();
        this.attachedAtStart = attachedAtStart;
    }

    /** Runs a statement, and records what the statement sets on the connection. */
    long execute(SqlStatement statement) throws SQLException {
        Tokens tokens = statement.tokens();
        madeLocalObjects |= statement.has(StatementTrait.LOCAL_STATE) || tokens.is(0, "ATTACH");
        boolean setsPragma = tokens.is(0, "PRAGMA")
                && (statement.kind() == StatementKind.SETTING || statement.kind() == StatementKind.OUTER_SETTING);
        String pragma =
                tokens.is(0, "PRAGMA") && statement.kind() != StatementKind.DATA ? SqliteLexer.pragmaName(tokens) : "";
        if (pragma.equals("JOURNAL_MODE")
                && !statement.mentions("wal")
                && !sql.value("PRAGMA journal_mode").equals("wal")) {
            // Records the mode for the reset. Only WAL is stored in the file; other modes belong to the connection.
            remember(pragma);
        } else if (pragma.equals("JOURNAL_MODE")) {
            changedPragmas.remove(pragma);
        }
        if (pragma.equals("JOURNAL_MODE") && turnsOff(tokens)) {
            sql.notice("journal_mode is MEMORY and not OFF, since without a journal nothing can be rolled back");
            changedPragmas.putIfAbsent(pragma, "delete");
            sql.execute("PRAGMA journal_mode = MEMORY");
            return 0;
        }
        if (setsPragma) {
            remember(pragma);
        }
        guardRebuild(statement);
        long changed;
        // Unlike execute, executeUpdate runs all of the text and not only its first statement.
        try (Statement jdbc = sql.plain()) {
            changed = jdbc.executeUpdate(statement.sql());
        }
        if (pragma.equals("FOREIGN_KEYS") && turnsOff(tokens)) {
            afterKeysOff();
        }
        // These two pragmas work only on an empty file. The history table already exists, so VACUUM applies them.
        if ((pragma.equals("AUTO_VACUUM") || pragma.equals("PAGE_SIZE"))
                && sql.value(
                                "SELECT 1 FROM sqlite_master WHERE tbl_name <> ?",
                                session.location().table())
                        .isEmpty()) {
            sql.execute("VACUUM");
        }
        return changed;
    }

    /** Shows the guard each statement that may copy, rename or drop a table. Other scripts need not load the parser. */
    private void guardRebuild(SqlStatement statement) throws SQLException {
        if ((statement.tokens().isAny(0, "DROP", "ALTER") || statement.mentions("select"))
                && sql.value("PRAGMA foreign_keys").equals("1")) {
            rebuilds = rebuilds == null ? new RebuildGuard(session) : rebuilds;
            rebuilds.before(statement);
        }
    }

    void requireParents() throws SQLException {
        long added = violationsBeforeKeysOff < 0 ? 0 : violations() - violationsBeforeKeysOff;
        if (added > 0) {
            throw new SQLIntegrityConstraintViolationException("While foreign keys were off, the script left " + added
                    + " row(s) without a parent. PRAGMA foreign_key_check lists such rows.");
        }
    }

    @Override
    public void prepare() throws SQLException {
        busyTimeoutAtStart = sql.value("PRAGMA busy_timeout");
        sql.execute("PRAGMA busy_timeout = "
                + Math.max(Long.parseLong(busyTimeoutAtStart), SqliteSession.BUSY_WAIT_MILLIS));
        temporaryAtStart = temporaryObjects();
        if (limits == null) {
            limits = new SqliteLimits(sql.connection());
        }
        limits.lift();
    }

    @Override
    public void beforeJava() throws SQLException {
        madeLocalObjects = true;
        remember("FOREIGN_KEYS");
    }

    @Override
    public void reset() throws SQLException {
        violationsBeforeKeysOff = -1;
        rebuilds = null;
        for (Map.Entry<String, String> pragma : changedPragmas.entrySet()) {
            sql.execute("PRAGMA " + pragma.getKey() + " = " + pragma.getValue());
        }
        if (changedPragmas.containsKey("WRITABLE_SCHEMA")) {
            // Makes the connection reload the schema table, which the script may have changed.
            sql.execute("PRAGMA writable_schema = RESET");
        }
        changedPragmas.clear();
        if (madeLocalObjects) {
            madeLocalObjects = false;
            for (List<String> object : temporaryObjects()) {
                if (!temporaryAtStart.contains(object)) {
                    sql.execute("DROP " + object.get(0) + " IF EXISTS temp."
                            + session.names().quote(object.get(1)));
                }
            }
            for (List<String> database : sql.rows("PRAGMA database_list")) {
                if (!attachedAtStart.contains(database.get(1))
                        && !database.get(1).equals("temp")) {
                    sql.execute("DETACH " + session.names().quote(database.get(1)));
                }
            }
        }
    }

    @Override
    public void restore() throws SQLException {
        sql.execute("PRAGMA busy_timeout = " + busyTimeoutAtStart);
        if (limits != null) {
            limits.restore();
        }
    }

    @Override
    public void limitLockWaits(Duration limit) throws SQLException {
        remember("BUSY_TIMEOUT");
        sql.execute("PRAGMA busy_timeout = " + limit.toMillis());
    }

    private List<List<String>> temporaryObjects() throws SQLException {
        return session.patiently("SELECT type, name FROM sqlite_temp_master WHERE name NOT GLOB 'sqlite_*'");
    }

    private void remember(String pragma) throws SQLException {
        if (!changedPragmas.containsKey(pragma)) {
            // case_sensitive_like cannot be read, so a LIKE query finds its value.
            String query = pragma.equals("CASE_SENSITIVE_LIKE") ? "SELECT 'a' NOT LIKE 'A'" : "PRAGMA " + pragma;
            changedPragmas.put(pragma, sql.value(query));
        }
    }

    private static boolean turnsOff(Tokens pragma) {
        String value = pragma.unquoted(pragma.size() - (pragma.is(pragma.size() - 1, ")") ? 2 : 1));
        return List.of("off", "0", "false", "no").contains(value.toLowerCase(Locale.ROOT));
    }

    private void afterKeysOff() throws SQLException {
        if (!sql.value("PRAGMA foreign_keys").equals("0")) {
            throw new SQLException("PRAGMA foreign_keys has no effect inside a transaction, so a DROP TABLE would"
                    + " delete child rows. It has to stand before BEGIN.");
        }
        if (violationsBeforeKeysOff < 0 && "1".equals(changedPragmas.get("FOREIGN_KEYS"))) {
            try {
                violationsBeforeKeysOff = violations();
            } catch (SQLException e) {
                sql.notice("foreign keys cannot be checked after this script: " + e.getMessage());
            }
        }
    }

    private long violations() throws SQLException {
        return Long.parseLong(sql.value("SELECT count(*) FROM pragma_foreign_key_check"));
    }
}
