package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Client;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Schemas;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.jdbc.SessionOptions;
import dev.pilgrim.internal.jdbc.Sql;
import dev.pilgrim.internal.jdbc.Write;
import dev.pilgrim.internal.lock.LocalLock;
import dev.pilgrim.internal.place.Place;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A connection to SQLite. */
final class SqliteSession extends Session {
    private static final HistorySyntax SYNTAX = new HistorySyntax(
            "bigint",
            "varchar",
            "varchar(512)",
            "text",
            "text",
            "strftime('%Y-%m-%d %H:%M:%f', 'now')",
            "applied_at",
            "");
    private static final int BUSY = 5;
    private static final long BUSY_WAIT_MILLIS = 30_000;

    private final Place place;
    private final LocalLock lock;
    private final List<String> attachedAtStart = new ArrayList<>();
    private final Map<String, String> changedPragmas = new LinkedHashMap<>();
    private final boolean foundTable;
    private String busyTimeoutAtStart = "";
    private List<List<String>> temporaryAtStart = List.of();
    private boolean madeLocalObjects;
    private long violationsBeforeKeysOff = -1;

    SqliteSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql);
        String schema = Objects.requireNonNullElse(options.place().schemaOfHistory(), "main");
        String file = null;
        for (List<String> database : patiently("PRAGMA database_list")) {
            attachedAtStart.add(database.get(1));
            file = database.get(1).equalsIgnoreCase(schema) ? database.get(2) : file;
        }
        if (file == null) {
            throw new PilgrimException(
                    "The schema " + schema + " does not exist. Nothing was changed.",
                    "Check its name. In SQLite a schema is a database that the connection has attached.");
        }
        place = new Place(
                file,
                options.place().historySchema() == null ? schema : Objects.requireNonNullElse(options.schema(), "main"),
                schema,
                options.table(),
                System.getProperty("user.name", "unknown"));
        // SQLite gives the path with links resolved. Its own file is never opened here: that would drop its locks.
        lock = file.isEmpty()
                ? new LocalLock(sql.connection().getMetaData().getURL(), null)
                : new LocalLock(file, Path.of(file + "-pilgrim.lock"));
        foundTable = hasTable(schema, place.table());
    }

    /** Another run's commits shut readers out again and again, and SQLite's own wait can miss each gap. */
    List<List<String>> patiently(String query, Object... values) throws SQLException {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(BUSY_WAIT_MILLIS);
        while (true) {
            try {
                return sql.rows(query, values);
            } catch (SQLException e) {
                if (!isLockTimeout(e) || System.nanoTime() - deadline > 0) {
                    throw e;
                }
                LockSupport.parkNanos(5_000_000);
            }
        }
    }

    @Override
    public Lexer newLexer() {
        return new SqliteLexer();
    }

    @Override
    protected Site site() {
        return new Site(place, foundTable, SYNTAX, lock);
    }

    @Override
    public boolean hasTable(String schema, String table) throws SQLException {
        return !patiently("SELECT 1 FROM " + quote(schema) + ".sqlite_master WHERE name = ? COLLATE NOCASE", table)
                .isEmpty();
    }

    @Override
    public boolean isDisposable() {
        return !place.database().isEmpty();
    }

    @Override
    public Inventory inventory() {
        return SqliteInventory.of(this);
    }

    @Override
    public Schemas schemas() {
        return new SqliteSchemas(this);
    }

    @Override
    public Client client() throws SQLException {
        return new SqliteShell(sql.value("PRAGMA foreign_keys"));
    }

    @Override
    public void prepareForScripts() throws SQLException {
        busyTimeoutAtStart = sql.value("PRAGMA busy_timeout");
        sql.execute("PRAGMA busy_timeout = " + Math.max(Long.parseLong(busyTimeoutAtStart), BUSY_WAIT_MILLIS));
        temporaryAtStart = temporaryObjects();
    }

    private List<List<String>> temporaryObjects() throws SQLException {
        return patiently("SELECT type, name FROM sqlite_temp_master WHERE name NOT GLOB 'sqlite_*'");
    }

    @Override
    public void beforeJava() throws SQLException {
        madeLocalObjects = true;
        remember("FOREIGN_KEYS");
    }

    @Override
    public void reset() throws SQLException {
        violationsBeforeKeysOff = -1;
        for (Map.Entry<String, String> pragma : changedPragmas.entrySet()) {
            sql.execute("PRAGMA " + pragma.getKey() + " = " + pragma.getValue());
        }
        if (changedPragmas.containsKey("WRITABLE_SCHEMA")) {
            // Makes the connection read again what the script wrote into the schema table.
            sql.execute("PRAGMA writable_schema = RESET");
        }
        changedPragmas.clear();
        if (madeLocalObjects) {
            madeLocalObjects = false;
            for (List<String> object : temporaryObjects()) {
                if (!temporaryAtStart.contains(object)) {
                    sql.execute("DROP " + object.get(0) + " IF EXISTS temp." + quote(object.get(1)));
                }
            }
            for (List<String> database : sql.rows("PRAGMA database_list")) {
                if (!attachedAtStart.contains(database.get(1))
                        && !database.get(1).equals("temp")) {
                    sql.execute("DETACH " + quote(database.get(1)));
                }
            }
        }
    }

    @Override
    public void restore() throws SQLException {
        sql.execute("PRAGMA busy_timeout = " + busyTimeoutAtStart);
    }

    @Override
    public void limitLockWaits(Duration limit) throws SQLException {
        remember("BUSY_TIMEOUT");
        sql.execute("PRAGMA busy_timeout = " + limit.toMillis());
    }

    private void remember(String pragma) throws SQLException {
        if (!changedPragmas.containsKey(pragma)) {
            // This one cannot be read back.
            String query = pragma.equals("CASE_SENSITIVE_LIKE") ? "SELECT 'a' NOT LIKE 'A'" : "PRAGMA " + pragma;
            changedPragmas.put(pragma, sql.value(query));
        }
    }

    @Override
    public boolean isLockTimeout(SQLException failure) {
        return (failure.getErrorCode() & 0xFF) == BUSY;
    }

    @Override
    public boolean hasTransactionalDdl() {
        return true;
    }

    @Override
    public void begin() throws SQLException {
        // Takes the write lock now: a reader that tries to become a writer fails without waiting.
        sql.execute("BEGIN IMMEDIATE");
    }

    @Override
    public void commit() throws SQLException {
        sql.execute("COMMIT");
    }

    @Override
    public void rollback() throws SQLException {
        try {
            sql.execute("ROLLBACK");
        } catch (SQLException e) {
            if (!String.valueOf(e.getMessage()).contains("no transaction is active")) {
                throw e;
            }
        }
    }

    @Override
    public long execute(SqlStatement statement) throws SQLException {
        Tokens tokens = statement.tokens();
        madeLocalObjects |= statement.has(Trait.LOCAL_STATE) || tokens.is(0, "ATTACH");
        boolean setsPragma =
                tokens.is(0, "PRAGMA") && (statement.kind() == Kind.SETTING || statement.kind() == Kind.OUTER_SETTING);
        String pragma = tokens.is(0, "PRAGMA") && statement.kind() != Kind.DATA ? SqliteLexer.pragmaName(tokens) : "";
        if (pragma.equals("JOURNAL_MODE")
                && !statement.mentions("wal")
                && !sql.value("PRAGMA journal_mode").equals("wal")) {
            // Only WAL is a property of the file. Any other mode belongs to the connection.
            remember(pragma);
        } else if (pragma.equals("JOURNAL_MODE")) {
            changedPragmas.remove(pragma);
        }
        if (pragma.equals("JOURNAL_MODE") && turnsOff(tokens)) {
            notice("journal_mode is MEMORY and not OFF, since without a journal nothing can be rolled back");
            changedPragmas.putIfAbsent(pragma, "delete");
            sql.execute("PRAGMA journal_mode = MEMORY");
            return 0;
        }
        if (setsPragma) {
            remember(pragma);
        }
        long changed;
        // Unlike execute, executeUpdate runs all of the text and not only its first statement.
        try (Statement jdbc = sql.plain()) {
            changed = jdbc.executeUpdate(statement.sql());
        }
        if (pragma.equals("FOREIGN_KEYS") && turnsOff(tokens)) {
            afterKeysOff();
        }
        // These two work on an empty file alone, and the history table has come first.
        if ((pragma.equals("AUTO_VACUUM") || pragma.equals("PAGE_SIZE"))
                && sql.value("SELECT 1 FROM sqlite_master WHERE tbl_name <> ?", place.table())
                        .isEmpty()) {
            sql.execute("VACUUM");
        }
        return changed;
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
                notice("foreign keys cannot be checked after this script: " + e.getMessage());
            }
        }
    }

    private long violations() throws SQLException {
        return Long.parseLong(sql.value("SELECT count(*) FROM pragma_foreign_key_check"));
    }

    @Override
    public void commitScript(List<Write> writes) throws SQLException {
        long added = violationsBeforeKeysOff < 0 ? 0 : violations() - violationsBeforeKeysOff;
        if (added > 0) {
            throw new SQLIntegrityConstraintViolationException("While foreign keys were off, the script left " + added
                    + " row(s) without a parent. PRAGMA foreign_key_check lists such rows.");
        }
        super.commitScript(writes);
    }
}
