package dev.pilgrim.internal.dialect.cockroach;

import dev.pilgrim.internal.dialect.Capabilities;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.LeasedSession;
import dev.pilgrim.internal.dialect.NameQuoter;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.TransactionControl;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.RowLeaseStore;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementTrait;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A connection to CockroachDB or YugabyteDB. Their advisory locks may not exclude other runs, and a schema change may
 * not roll back.
 */
final class CockroachSession extends LeasedSession {
    private static final HistorySyntax SYNTAX = new HistorySyntax(
            "bigint",
            "varchar",
            "varchar(512)",
            "text",
            "timestamp(3)",
            "(clock_timestamp() AT TIME ZONE 'UTC')",
            "applied_at::text",
            "");
    private static final String FIND_TABLE =
            "SELECT 1 FROM pg_catalog.pg_tables WHERE schemaname = ? AND tablename = ?";

    private final String pathAsFound;
    private final String pathForScripts;
    private final Splitter.Lexers lexers;
    private final boolean isYugabyte;
    private boolean changed;

    CockroachSession(Sql sql, SessionOptions options, Splitter.Lexers lexers, boolean isYugabyte) throws SQLException {
        super(sql, options);
        this.lexers = lexers;
        this.isYugabyte = isYugabyte;
        List<String> found =
                sql.row("SELECT current_database(), current_schema(), session_user, current_setting('search_path')", 4);
        String schema = Objects.requireNonNullElse(options.schema(), found.get(1));
        if (sql.value("SELECT 1 FROM pg_catalog.pg_namespace WHERE nspname = ?", schema)
                .isEmpty()) {
            missing(schema, options);
        }
        pathAsFound = found.get(3);
        pathForScripts =
                options.schema() == null ? pathAsFound : Quoting.doubled(schema, '"', '"') + ", " + pathAsFound;
        SchemaLocation location = new SchemaLocation(found.get(0), schema, options.table(), found.get(2));
        String lease = inFull(location, schema, location.lockTable());
        List<String> creation = List.of(
                "CREATE TABLE IF NOT EXISTS " + lease
                        + " (id bigint PRIMARY KEY, generation bigint NOT NULL, holder text NOT NULL, expires_at bigint NOT NULL)",
                "INSERT INTO " + lease + " VALUES (1, 0, '', 0) ON CONFLICT DO NOTHING");
        standAt(
                location,
                SYNTAX,
                FIND_TABLE,
                new RowLeaseStore(
                        location,
                        lease,
                        FIND_TABLE,
                        creation,
                        "(extract(epoch FROM clock_timestamp()) * 1000)::bigint"));
    }

    @Override
    public Lexer newLexer() {
        return lexers.newLexer();
    }

    @Override
    public ClientScriptSyntax client() {
        return new ClientScriptSyntax() {
            @Override
            public String preamble() {
                return isYugabyte ? "\\set ON_ERROR_STOP on\n" : "";
            }

            @Override
            public String beforeScript() {
                return command("SELECT set_config('search_path', " + literal(pathForScripts) + ", false)");
            }
        };
    }

    private static String inFull(SchemaLocation location, String schema, String table) {
        return Stream.of(location.database(), schema, table)
                .map(name -> Quoting.doubled(name, '"', '"'))
                .collect(Collectors.joining("."));
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.of(Capability.ERROR_SPOILS_TRANSACTION);
    }

    @Override
    public NameQuoter names() {
        return new NameQuoter(this) {
            @Override
            public String qualified(String schema, String table) {
                return inFull(location(), schema, table);
            }
        };
    }

    @Override
    public TransactionControl transactions() {
        return new TransactionControl(this) {
            /**
             * Returns false, since an implicit commit depends on the server's version and settings. The history must be
             * correct in both cases.
             */
            @Override
            public boolean commitsImplicitly(SqlStatement statement) {
                return false;
            }

            /** Returns true for YugabyteDB, whose DDL stays in effect when the enclosing transaction rolls back. */
            @Override
            public boolean hasTablesWithoutRollback() {
                return isYugabyte;
            }
        };
    }

    @Override
    public StatementRunner statements() {
        return new StatementRunner(this) {
            @Override
            public long execute(SqlStatement statement) throws SQLException {
                changed |= !statement.has(StatementTrait.PIPELINED);
                return super.execute(statement);
            }

            @Override
            protected boolean isLockTimeout(SQLException failure) {
                return "55P03".equals(failure.getSQLState());
            }

            @Override
            protected boolean isConflict(SQLException failure) {
                return "40001".equals(failure.getSQLState());
            }

            /**
             * Counts only certain SQLSTATE classes as a refusal. A schema change is a background job, which may
             * continue after its statement was cancelled or its result was lost.
             */
            @Override
            protected boolean isRefusal(SQLException failure) {
                return String.valueOf(failure.getSQLState()).matches("(0A|2.|3.|42|55).{3}");
            }
        };
    }

    @Override
    public ConnectionState connectionState() {
        return new ConnectionState() {
            @Override
            public void prepare() throws SQLException {
                setPath(pathForScripts);
            }

            @Override
            public void beforeJava() {
                changed = true;
            }

            @Override
            public void reset() throws SQLException {
                if (changed) {
                    changed = false;
                    sql.execute("RESET ROLE; RESET ALL; DISCARD TEMP");
                    setPath(pathForScripts);
                }
            }

            @Override
            public void restore() throws SQLException {
                setPath(pathAsFound);
            }

            @Override
            public void limitLockWaits(Duration limit) throws SQLException {
                changed = true;
                sql.execute("SET lock_timeout = '" + Math.max(limit.toMillis(), 1) + "ms'");
            }

            private void setPath(String path) throws SQLException {
                sql.value("SELECT set_config('search_path', ?, false)", path);
            }
        };
    }
}
