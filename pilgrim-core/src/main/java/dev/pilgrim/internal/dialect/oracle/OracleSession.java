package dev.pilgrim.internal.dialect.oracle;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.dialect.Capabilities;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.TransactionControl;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A connection to Oracle. */
final class OracleSession extends Session {
    private static final HistorySyntax SYNTAX = new HistorySyntax(
            "NUMBER(19)",
            "NVARCHAR2",
            "NVARCHAR2(512)",
            "CLOB",
            "TIMESTAMP(3)",
            "SYS_EXTRACT_UTC(SYSTIMESTAMP)",
            "TO_CHAR(applied_at, 'YYYY-MM-DD HH24:MI:SS.FF3')",
            "");
    private static final String STORED_WITH_ERRORS = " is stored, but does not compile:\n";

    private final SchemaLocation location;

    private final boolean foundTable;
    private final UserLock lock;
    private final OracleState state;

    OracleSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql);
        List<String> found = sql.rows(
                        "SELECT SYS_CONTEXT('USERENV', 'DB_NAME'), SYS_CONTEXT('USERENV', 'CURRENT_SCHEMA'), USER FROM dual")
                .get(0);
        String schemaAtStart = found.get(1);
        state = new OracleState(this, schemaAtStart);
        String schema = existing(options.schema(), schemaAtStart);
        location = new SchemaLocation(
                found.get(0),
                schema,
                existing(options.location().historySchema(), schema),
                Quoting.folded(options.table()),
                found.get(2));
        foundTable = hasTable(location.historySchema(), location.table());
        lock = new UserLock(sql, location);
    }

    private String existing(@Nullable String wanted, String fallback) throws SQLException {
        String found = wanted == null
                ? fallback
                : sql.value(
                        "SELECT MAX(username) FROM all_users WHERE username IN (?, ?)", wanted, Quoting.folded(wanted));
        if (found.isEmpty()) {
            throw NOTHING_CHANGED.failure(
                    "The schema " + wanted + " does not exist.",
                    "Check its name. On Oracle a schema is a user, which an administrator has to create.");
        }
        return found;
    }

    @Override
    public Lexer newLexer() {
        return new OracleLexer();
    }

    @Override
    protected Site site() {
        return new Site(location, foundTable, SYNTAX, lock);
    }

    @Override
    public boolean hasTable(String schema, String table) throws SQLException {
        return !sql.value("SELECT 1 FROM all_tables WHERE owner = ? AND table_name = ?", schema, table)
                .isEmpty();
    }

    @Override
    public Inventory inventory() {
        return Inventory.ofUsersSchema(this);
    }

    @Override
    public ClientScriptSyntax client() {
        return new SqlPlus(names().quote(location.schema()));
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.of(Capability.CLIENT_OPENS_TRANSACTIONS);
    }

    @Override
    public TransactionControl transactions() {
        return new TransactionControl(this) {
            @Override
            public boolean commitsImplicitly(SqlStatement statement) {
                Tokens tokens = statement.tokens();
                return super.commitsImplicitly(statement)
                        || tokens.isAny(0, "COMMENT", "ANALYZE", "AUDIT", "NOAUDIT", "PURGE", "FLASHBACK")
                        || (tokens.isAny(0, "CREATE", "ALTER", "DROP") && tokens.is(1, "SEQUENCE"));
            }
        };
    }

    @Override
    public StatementRunner statements() {
        return new StatementRunner(this) {
            @Override
            public long execute(SqlStatement statement) throws SQLException {
                state.before(statement);
                long rows = super.execute(statement);
                checkEffect(statement);
                return rows;
            }

            /**
             * Fails if the statement's PL/SQL unit has compile errors. Oracle stores such a unit, and gives only a
             * warning.
             */
            @Override
            public void checkEffect(SqlStatement statement) throws SQLException {
                PlsqlUnit unit = PlsqlUnit.of(statement.tokens());
                if (unit == null) {
                    return;
                }
                List<String> errors = sql.column(
                        "SELECT 'line ' || line || ', column ' || position || ': ' || text FROM "
                                + PlsqlUnit.errorsOf("?", "?", "?, ?") + " ORDER BY sequence",
                        unit.owner(),
                        unit.name(),
                        unit.type(),
                        unit.alsoCompiled());
                if (!errors.isEmpty()) {
                    throw new SQLException(
                            unit.type() + " " + unit.name() + STORED_WITH_ERRORS + String.join("\n", errors));
                }
            }

            /** Does not count a compile error as a refusal, since the invalid unit has replaced the previous unit. */
            @Override
            protected boolean isRefusal(SQLException failure) {
                return !String.valueOf(failure.getMessage()).contains(STORED_WITH_ERRORS);
            }

            @Override
            protected boolean isLockTimeout(SQLException failure) {
                return failure.getErrorCode() == 54 || failure.getErrorCode() == 4021;
            }
        };
    }

    @Override
    public ConnectionState connectionState() {
        return state;
    }
}
