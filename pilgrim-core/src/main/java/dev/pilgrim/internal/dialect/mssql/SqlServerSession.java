package dev.pilgrim.internal.dialect.mssql;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Capabilities;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.HistoryAccess;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.NameQuoter;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.TransactionControl;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.jdbc.TransactionEndedException;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import dev.pilgrim.internal.dialect.common.lock.PairedLock;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementTrait;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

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

    private static final int LOCK_TIMEOUT = 1222;
    private static final int READER_WAITS_MILLIS = 1000;
    private static final List<Integer> NOT_IN_TRANSACTION = List.of(226, 574, 3021, 12331, 15002);
    // The error codes for a transaction that a procedure or a trigger has ended.
    private static final List<Integer> ENDED_INSIDE = List.of(266, 3609);

    private final SchemaLocation location;
    private final boolean foundTable;
    private MigrationLock lock;
    private final ApplicationLock ownLock;
    private final String defaultSchema;

    private final SqlServerTransactions transactions = new SqlServerTransactions(this);
    private final SqlServerState state = new SqlServerState(this, transactions);

    SqlServerSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql);
        String wanted = options.location().schemaOfHistory();
        List<String> found = sql.rows(
                        "SELECT DB_NAME(), SCHEMA_NAME(SCHEMA_ID(COALESCE(?, SCHEMA_NAME()))), SUSER_SNAME(), SCHEMA_NAME()",
                        wanted)
                .get(0);
        if (found.get(1).isEmpty() && wanted == null) {
            throw SchemaLocation.missingSchema("that is this user's default");
        }
        String history = found.get(1).isEmpty() ? missing(requireNonNull(wanted), options) : found.get(1);
        String schema = options.location().historySchema() == null
                ? history
                : Objects.requireNonNullElse(options.schema(), found.get(3));
        location = new SchemaLocation(found.get(0), schema, history, options.table(), found.get(2));
        foundTable = hasTable(history, location.table());
        defaultSchema = found.get(3);
        ownLock = new ApplicationLock(sql, names().quote(location.database()), "pilgrim:" + location.lockName());
        lock = ownLock;
    }

    @Override
    public String schemaOfBareNames() {
        return defaultSchema;
    }

    @Override
    public Lexer newLexer() {
        return new SqlServerLexer();
    }

    @Override
    protected Site site() {
        return new Site(location, foundTable, SYNTAX, lock);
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
    public ClientScriptSyntax client() {
        return new Sqlcmd(names().quote(location.database()));
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.of(Capability.TRANSACTIONAL_DDL);
    }

    @Override
    public void alsoLock(String key) {
        lock = new PairedLock(lock, new ApplicationLock(sql, names().quote(location.database()), key));
    }

    @Override
    public NameQuoter names() {
        return new NameQuoter(this) {
            @Override
            public String quote(String name) {
                return Quoting.doubled(name, '[', ']');
            }

            @Override
            public String qualified(String schema, String table) {
                return quote(location.database()) + "." + quote(schema) + "." + quote(table);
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
            /**
             * Adds a lock timeout to a query without parameters, unless this session holds the migration lock. Without
             * row versioning, a reader waits for each row that a run has not committed. The SET lasts only until the
             * EXEC ends.
             */
            @Override
            public String toRead(String query, boolean hasParameters) {
                return ownLock.isTaken() || hasParameters
                        ? query
                        : "EXEC (N"
                                + Quoting.doubled("SET LOCK_TIMEOUT " + READER_WAITS_MILLIS + "; " + query, '\'', '\'')
                                + ")";
            }

            @Override
            public @Nullable Hints besideWriter() {
                return ownLock.isTaken()
                        ? null
                        : new Hints(" WITH (READCOMMITTEDLOCK, READPAST)", " WITH (READUNCOMMITTED)");
            }

            @Override
            public void write(List<HistoryWrite> writes) throws SQLException {
                // Turns off two options that a script may have set: NOCOUNT would hide the row count, and
                // IMPLICIT_TRANSACTIONS would leave the write uncommitted. Inside a prepared statement, a SET lasts
                // only for the call.
                List<HistoryWrite> counted = new ArrayList<>();
                for (HistoryWrite write : writes) {
                    counted.add(new HistoryWrite(
                            "SET NOCOUNT OFF; SET IMPLICIT_TRANSACTIONS OFF; " + write.sql(),
                            write.values(),
                            write.needsOneRow()));
                }
                super.write(counted);
            }
        };
    }

    @Override
    public TransactionControl transactions() {
        return transactions;
    }

    @Override
    public StatementRunner statements() {
        return new StatementRunner(this) {
            @Override
            public long execute(SqlStatement statement) throws SQLException {
                state.before(statement.sql());
                long changed = 0;
                for (int i = 0; i < statement.profile().repeats(); i++) {
                    try {
                        changed += super.execute(statement);
                    } catch (SQLException failure) {
                        // Checks whether the batch itself ended the transaction, since statements after a ROLLBACK
                        // commit by themselves. An error that rolls back also ends the batch, so it needs no such
                        // check.
                        if (mayEndTransaction(statement, failure) && transactions.wasEnded()) {
                            throw new TransactionEndedException(failure);
                        }
                        throw failure;
                    }
                    if (transactions.wasEnded()) {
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
                return NOT_IN_TRANSACTION.contains(failure.getErrorCode());
            }

            private boolean mayEndTransaction(SqlStatement batch, SQLException failure) {
                return ENDED_INSIDE.contains(failure.getErrorCode())
                        || (batch.has(StatementTrait.OPAQUE)
                                && (batch.mentions("rollback") || batch.mentions("commit") || batch.mentions("exec")));
            }
        };
    }

    @Override
    public ConnectionState connectionState() {
        return state;
    }
}
