package dev.pilgrim.internal.dialect.sqlite;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.Capabilities;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.ErrorClass;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.TransactionControl;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.LocalLock;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.SqlStatement;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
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
    static final long BUSY_WAIT_MILLIS = 30_000;

    private final SchemaLocation location;
    private final LocalLock lock;

    private final boolean foundTable;

    private final SqliteConnectionState connection;

    SqliteSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql);
        String schema = Objects.requireNonNullElse(options.location().schemaOfHistory(), "main");
        String file = null;
        List<String> attachedAtStart = new ArrayList<>();
        for (List<String> database : patiently("PRAGMA database_list")) {
            attachedAtStart.add(database.get(1));
            file = database.get(1).equalsIgnoreCase(schema) ? database.get(2) : file;
        }
        if (file == null) {
            throw NOTHING_CHANGED.failure(
                    "The schema " + schema + " does not exist.",
                    "Check its name. In SQLite a schema is a database that the connection has attached.");
        }
        location = new SchemaLocation(
                file,
                options.location().historySchema() == null
                        ? schema
                        : Objects.requireNonNullElse(options.schema(), "main"),
                schema,
                options.table(),
                System.getProperty("user.name", "unknown"));
        // SQLite returns the path with links resolved. The lock is a separate file, since opening and closing the
        // database file here would release SQLite's locks.
        String suffix = SchemaLocation.isScratchMark(options.table()) ? SqliteDialect.SCRATCH_LOCK : "-pilgrim.lock";
        lock = file.isEmpty()
                ? new LocalLock(sql.connection().getMetaData().getURL() + suffix, null)
                : new LocalLock(file + suffix, Path.of(file + suffix));
        foundTable = hasTable(schema, location.table());
        connection = new SqliteConnectionState(this, attachedAtStart);
    }

    /**
     * Runs a query, and retries while the database is busy. Another run's commits block readers repeatedly, and
     * SQLite's own busy wait can miss every gap between them.
     */
    List<List<String>> patiently(String query, Object... values) throws SQLException {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(BUSY_WAIT_MILLIS);
        while (true) {
            try {
                return sql.rows(query, values);
            } catch (SQLException e) {
                if (!isBusy(e) || System.nanoTime() - deadline > 0) {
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
        return new Site(location, foundTable, SYNTAX, lock);
    }

    @Override
    public boolean hasTable(String schema, String table) throws SQLException {
        return !patiently(
                        "SELECT 1 FROM " + names().quote(schema) + ".sqlite_master WHERE name = ? COLLATE NOCASE",
                        table)
                .isEmpty();
    }

    @Override
    public Inventory inventory() {
        return SqliteInventory.of(this);
    }

    @Override
    public SchemaAccess schemas() {
        return new SqliteSchemaAccess(this);
    }

    @Override
    public ClientScriptSyntax client() throws SQLException {
        return new SqliteShell(sql.value("PRAGMA foreign_keys"));
    }

    static boolean isBusy(SQLException failure) {
        return (failure.getErrorCode() & 0xFF) == BUSY;
    }

    @Override
    public ConnectionState connectionState() {
        return connection;
    }

    @Override
    public BatchAccess batches() {
        return SqliteBatches.of(this);
    }

    @Override
    public Capabilities capabilities() {
        return location.database().isEmpty()
                ? Capabilities.of(Capability.TRANSACTIONAL_DDL, Capability.LIVES_IN_CONNECTION)
                : Capabilities.of(Capability.TRANSACTIONAL_DDL);
    }

    @Override
    public TransactionControl transactions() {
        return new TransactionControl(this) {
            @Override
            public void begin() throws SQLException {
                // Takes the write lock at once. A read transaction that tries to write would fail without waiting.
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
            public void commitScript(List<HistoryWrite> writes) throws SQLException {
                connection.requireParents();
                super.commitScript(writes);
            }
        };
    }

    @Override
    public StatementRunner statements() {
        return new StatementRunner(this) {
            @Override
            public long execute(SqlStatement statement) throws SQLException {
                return connection.execute(statement);
            }

            @Override
            protected boolean isLockTimeout(SQLException failure) {
                return SqliteSession.isBusy(failure);
            }

            @Override
            public ErrorClass classOf(SQLException failure) {
                return switch (failure.getErrorCode() & 0xff) {
                    case 8 -> ErrorClass.READ_ONLY;
                    case 13 -> ErrorClass.RESOURCES;
                    case 19, 20 -> ErrorClass.DATA;
                    default -> super.classOf(failure);
                };
            }
        };
    }
}
