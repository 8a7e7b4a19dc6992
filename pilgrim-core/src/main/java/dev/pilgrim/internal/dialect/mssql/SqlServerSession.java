package dev.pilgrim.internal.dialect.mssql;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Capabilities;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Client;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.FlywayAccess;
import dev.pilgrim.internal.dialect.HistoryAccess;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Names;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.Transactions;
import dev.pilgrim.internal.jdbc.SessionOptions;
import dev.pilgrim.internal.jdbc.Sql;
import dev.pilgrim.internal.jdbc.TransactionEndedException;
import dev.pilgrim.internal.jdbc.Write;
import dev.pilgrim.internal.lock.MigrationLock;
import dev.pilgrim.internal.lock.PairedLock;
import dev.pilgrim.internal.place.Place;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** A connection to SQL Server. */
final class SqlServerSession extends Session {
    private static final HistorySyntax SYNTAX = new HistorySyntax(
            "bigint",
            "nvarchar",
            "nvarchar(512) COLLATE Latin1_General_BIN2",
            "nvarchar(max)",
            "datetime2(3)",
            "SYSUTCDATETIME()",
            "CONVERT(varchar(23), applied_at, 121)",
            "");
    // The options by their bits in @@OPTIONS, from bit 1 on.
    private static final String[] OPTIONS = {
        "IMPLICIT_TRANSACTIONS", "CURSOR_CLOSE_ON_COMMIT", "ANSI_WARNINGS", "ANSI_PADDING", "ANSI_NULLS", "ARITHABORT",
        "ARITHIGNORE", "QUOTED_IDENTIFIER", "NOCOUNT", "ANSI_NULL_DFLT_ON", "ANSI_NULL_DFLT_OFF",
                "CONCAT_NULL_YIELDS_NULL",
        "NUMERIC_ROUNDABORT", "XACT_ABORT"
    };
    private static final int LOCK_TIMEOUT = 1222;

    private final Place place;
    private final boolean foundTable;
    private MigrationLock lock;
    private final Set<String> cleanUp = new LinkedHashSet<>();
    private String asFound = "";
    private boolean inTransaction;

    SqlServerSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql);
        String wanted = options.place().schemaOfHistory();
        List<String> found = sql.rows(
                        "SELECT DB_NAME(), SCHEMA_NAME(SCHEMA_ID(COALESCE(?, SCHEMA_NAME()))), SUSER_SNAME(), SCHEMA_NAME()",
                        wanted)
                .get(0);
        if (found.get(1).isEmpty() && wanted == null) {
            throw Place.missingSchema("that is this user's default");
        }
        String history = found.get(1).isEmpty() ? missing(requireNonNull(wanted), options) : found.get(1);
        String schema = options.place().historySchema() == null
                ? history
                : Objects.requireNonNullElse(options.schema(), found.get(3));
        place = new Place(found.get(0), schema, history, options.table(), found.get(2));
        foundTable = hasTable(history, place.table());
        lock = new ApplicationLock(sql, names().quote(place.database()), "pilgrim:" + place.lockName());
    }

    @Override
    public Lexer newLexer() {
        return new SqlServerLexer();
    }

    @Override
    protected Site site() {
        return new Site(place, foundTable, SYNTAX, lock);
    }

    @Override
    public boolean hasTable(String schema, String table) throws SQLException {
        return !sql.value("SELECT OBJECT_ID(?)", names().qualified(schema, table))
                .isEmpty();
    }

    @Override
    public Inventory inventory() {
        return Inventory.ofUsersSchema(this);
    }

    @Override
    public Client client() {
        return new Sqlcmd();
    }

    private int depth() throws SQLException {
        try (Statement statement = sql.plain()) {
            // Under SET NOEXEC ON there is no answer, and nothing has run that could have ended the transaction.
            if (!statement.execute("SELECT @@TRANCOUNT")) {
                return 2;
            }
            try (ResultSet result = statement.getResultSet()) {
                return result.next() ? result.getInt(1) : 0;
            }
        }
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.of(Capability.TRANSACTIONAL_DDL);
    }

    @Override
    public FlywayAccess flywayAccess() {
        return new FlywayAccess(
                this,
                new FlywayAccess.Types("NVARCHAR", "BIT", "DATETIME NOT NULL DEFAULT GETDATE()", "1", "0", "", true)) {
            @Override
            public void joinLock(String schema, String table) {
                lock = new PairedLock(
                        lock, new ApplicationLock(sql, quote(place.database()), "Flyway-" + lockNumber(schema, table)));
            }
        };
    }

    @Override
    public Names names() {
        return new Names(this) {
            @Override
            public String quote(String name) {
                return Quoting.doubled(name, '[', ']');
            }

            @Override
            public String qualified(String schema, String table) {
                return quote(place.database()) + "." + quote(schema) + "." + quote(table);
            }

            @Override
            public String commandToCreate(String schema) {
                return "IF SCHEMA_ID(N" + Quoting.doubled(schema, '\'', '\'') + ") IS NULL EXEC(N"
                        + Quoting.doubled("CREATE SCHEMA " + quote(schema), '\'', '\'') + ")";
            }
        };
    }

    @Override
    public HistoryAccess historyAccess() {
        return new HistoryAccess(this) {
            @Override
            public void write(List<Write> writes) throws SQLException {
                // A script's SET NOCOUNT ON would hide the count. Inside a prepared statement the SET ends with the
                // call.
                List<Write> counted = new ArrayList<>();
                for (Write write : writes) {
                    counted.add(new Write("SET NOCOUNT OFF; " + write.sql(), write.values(), write.needsOneRow()));
                }
                super.write(counted);
            }
        };
    }

    @Override
    public Transactions transactions() {
        return new Transactions(this) {
            @Override
            public void begin() throws SQLException {
                // Twice, so that a COMMIT without a BEGIN of the script's own does not commit half of it.
                sql.execute("BEGIN TRANSACTION; BEGIN TRANSACTION");
                inTransaction = true;
            }

            @Override
            public void commit() throws SQLException {
                if (depth() > 2) {
                    throw new SQLException("The script begins a transaction that it never commits.");
                }
                sql.execute("WHILE @@TRANCOUNT > 0 COMMIT");
                inTransaction = false;
            }

            @Override
            public void rollback() throws SQLException {
                inTransaction = false;
                sql.execute("SET NOEXEC OFF; IF @@TRANCOUNT > 0 ROLLBACK");
            }
        };
    }

    @Override
    public StatementRunner statements() {
        return new StatementRunner(this) {
            @Override
            public long execute(SqlStatement statement) throws SQLException {
                noteLeftovers(statement.tokens());
                long changed = 0;
                for (int i = 0; i < statement.nature().repeats(); i++) {
                    try {
                        changed += super.execute(statement);
                    } catch (SQLException failure) {
                        // What follows a ROLLBACK in the batch commits by itself.
                        if (inTransaction
                                && statement.has(Trait.OPAQUE)
                                && statement.mentions("rollback")
                                && depth() == 0) {
                            throw new TransactionEndedException(failure);
                        }
                        throw failure;
                    }
                    if (inTransaction && depth() == 0) {
                        throw new TransactionEndedException(null);
                    }
                }
                return changed;
            }

            @Override
            protected boolean isLockTimeout(SQLException failure) {
                return failure.getErrorCode() == LOCK_TIMEOUT;
            }

            @Override
            protected boolean refusesTransaction(SQLException failure) {
                return List.of(226, 574, 3021, 15002).contains(failure.getErrorCode());
            }

            private void noteLeftovers(Tokens tokens) {
                for (int i = 0; i < tokens.size(); i++) {
                    if (tokens.follow(i, "SET", "IDENTITY_INSERT")) {
                        cleanUp.add("SET IDENTITY_INSERT " + tokens.qualifiedName(i + 2) + " OFF");
                    } else if (tokens.isAny(i, "EXECUTE", "EXEC")
                            && tokens.is(i + 1, "AS")
                            && tokens.isAny(i + 2, "USER", "LOGIN")) {
                        cleanUp.add("REVERT");
                    } else if (tokens.is(i, Token.WORD)
                            && tokens.text(i).startsWith("#")
                            && tokens.text(i).length() > 1) {
                        cleanUp.add("DROP TABLE IF EXISTS " + names().quote(tokens.text(i)));
                    }
                }
            }
        };
    }

    @Override
    public ConnectionState connectionState() {
        return new ConnectionState() {
            @Override
            public void prepare() throws SQLException {
                List<String> found = sql.rows("SELECT @@OPTIONS, @@LOCK_TIMEOUT, @@DATEFIRST, @@LANGUAGE,"
                                + " (SELECT date_format FROM sys.dm_exec_sessions WHERE session_id = @@SPID)")
                        .get(0);
                StringBuilder commands =
                        new StringBuilder("USE " + names().quote(place.database()) + "; SET ROWCOUNT 0");
                commands.append("; SET TRANSACTION ISOLATION LEVEL ")
                        .append(sql.value(
                                "SELECT CASE transaction_isolation_level WHEN 1 THEN 'READ UNCOMMITTED' WHEN 3 THEN 'REPEATABLE READ'"
                                        + " WHEN 4 THEN 'SERIALIZABLE' WHEN 5 THEN 'SNAPSHOT' ELSE 'READ COMMITTED' END"
                                        + " FROM sys.dm_exec_sessions WHERE session_id = @@SPID"));
                int bits = Integer.parseInt(found.get(0));
                for (int i = 0; i < OPTIONS.length; i++) {
                    commands.append("; SET ").append(OPTIONS[i]).append((bits & (2 << i)) == 0 ? " OFF" : " ON");
                }
                asFound = commands + "; SET LOCK_TIMEOUT " + found.get(1) + "; SET LANGUAGE "
                        + names().quote(found.get(3))
                        + "; SET DATEFIRST " + found.get(2)
                        + (found.get(4).isEmpty() ? "" : "; SET DATEFORMAT " + found.get(4));
            }

            @Override
            public void reset() throws SQLException {
                for (String command : cleanUp) {
                    try {
                        sql.execute(command);
                    } catch (SQLException e) {
                        // The table may be gone by now.
                        if (!command.startsWith("SET IDENTITY_INSERT")) {
                            throw e;
                        }
                    }
                }
                cleanUp.clear();
                sql.execute(asFound);
            }

            @Override
            public void limitLockWaits(Duration limit) throws SQLException {
                sql.execute("SET LOCK_TIMEOUT " + limit.toMillis());
            }
        };
    }
}
