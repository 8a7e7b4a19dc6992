package dev.pilgrim.internal.dialect.spanner;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.LeasedSession;
import dev.pilgrim.internal.dialect.NameQuoter;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.TransactionControl;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.RowLeaseStore;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;

/** A connection to Spanner. The catalog name and the default schema's name are both the empty string. */
final class SpannerSession extends LeasedSession {
    private static final HistorySyntax SYNTAX = new HistorySyntax(
            "INT64",
            "STRING",
            "STRING(512)",
            "STRING(MAX)",
            "TIMESTAMP",
            "CURRENT_TIMESTAMP()",
            "FORMAT_TIMESTAMP('%Y-%m-%d %H:%M:%E3S', applied_at, 'UTC')",
            " PRIMARY KEY (script)",
            false,
            "",
            "");
    private static final String FIND_TABLE =
            "SELECT 1 FROM information_schema.tables WHERE table_schema = ? AND LOWER(table_name) = LOWER(?)";
    private static final int FAILED_PRECONDITION = 9;
    // The gRPC codes of a refusal. After any other code, a schema change may still be running on the server.
    private static final Pattern REFUSAL = Pattern.compile(
            "(INVALID_ARGUMENT|NOT_FOUND|ALREADY_EXISTS|PERMISSION_DENIED|FAILED_PRECONDITION|OUT_OF_RANGE|UNIMPLEMENTED):");

    private boolean ranJava;

    SpannerSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql, options);
        String schema = Objects.requireNonNullElse(options.schema(), "");
        if (!schema.isEmpty()
                && sql.value("SELECT 1 FROM information_schema.schemata WHERE schema_name = ?", schema)
                        .isEmpty()) {
            throw SchemaLocation.missingSchema(schema);
        }

        SchemaLocation location =
                new SchemaLocation("", schema, options.table(), System.getProperty("user.name", "unknown"));
        String lease = names().qualified(schema, location.lockTable());
        List<String> creation = List.of(
                "CREATE TABLE IF NOT EXISTS " + lease
                        + " (id INT64 NOT NULL, generation INT64 NOT NULL, holder STRING(MAX) NOT NULL, expires_at INT64 NOT NULL) PRIMARY KEY (id)",
                "INSERT OR IGNORE INTO " + lease + " (id, generation, holder, expires_at) VALUES (1, 0, '', 0)");
        standAt(
                location,
                SYNTAX,
                FIND_TABLE,
                new RowLeaseStore(location, lease, FIND_TABLE, creation, "UNIX_MILLIS(CURRENT_TIMESTAMP())"));
    }

    @Override
    public String schemaOfBareNames() {
        return "";
    }

    @Override
    public Lexer newLexer() {
        return new SpannerLexer();
    }

    @Override
    public SchemaAccess schemas() {
        return new SpannerSchemas(this);
    }

    @Override
    public ClientScriptSyntax client() {
        return new ClientScriptSyntax() {
            @Override
            public String literal(String text) {
                return Quoting.escaped(text, '\'');
            }
        };
    }

    @Override
    public NameQuoter names() {
        return new NameQuoter(this) {
            @Override
            public String quote(String name) {
                return Quoting.escaped(name, '`');
            }

            @Override
            public String qualified(String schema, String table) {
                return (schema.isEmpty() ? "" : Quoting.escaped(schema, '`') + ".") + Quoting.escaped(table, '`');
            }

            @Override
            public String rename(String from, String to) {
                return "ALTER TABLE " + qualified(from) + " RENAME TO " + qualified(to);
            }
        };
    }

    @Override
    public TransactionControl transactions() {
        return new TransactionControl(this) {
            @Override
            public void commitIfOpen() {
                // Nothing to commit, since no script can switch auto-commit off.
            }

            /** Sends ROLLBACK as SQL. The driver tracks a script's BEGIN, but JDBC's rollback method does not. */
            @Override
            public void rollback() throws SQLException {
                try {
                    sql.execute("ROLLBACK");
                } catch (SQLException e) {
                    if (e.getErrorCode() != FAILED_PRECONDITION) {
                        throw e;
                    }
                }
                sql.connection().setAutoCommit(true);
            }

            @Override
            public boolean commitsImplicitly(SqlStatement statement) {
                return false;
            }
        };
    }

    @Override
    public StatementRunner statements() {
        return new StatementRunner(this) {
            @Override
            public int executeBatch(List<SqlStatement> statements) throws SQLException {
                try (Statement jdbc = sql.plain()) {
                    for (SqlStatement statement : statements) {
                        jdbc.addBatch(statement.sql());
                    }
                    jdbc.executeBatch();
                    return statements.size();
                } catch (BatchUpdateException e) {
                    if (!isRefusal(e)) {
                        throw e;
                    }
                    return (int) Arrays.stream(e.getLargeUpdateCounts())
                            .takeWhile(count -> count != Statement.EXECUTE_FAILED)
                            .count();
                }
            }

            @Override
            protected boolean isRefusal(SQLException failure) {
                return REFUSAL.matcher(String.valueOf(failure.getMessage())).lookingAt();
            }
        };
    }

    @Override
    public ConnectionState connectionState() {
        return new ConnectionState() {
            @Override
            public void beforeJava() {
                ranJava = true;
            }

            @Override
            public void reset() throws SQLException {
                if (ranJava) {
                    ranJava = false;
                    sql.execute("RESET ALL");
                    sql.connection().setAutoCommit(true);
                }
            }
        };
    }
}
