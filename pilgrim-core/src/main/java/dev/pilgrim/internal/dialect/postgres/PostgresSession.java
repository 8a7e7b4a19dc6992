package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.api.Pooler;
import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.Capabilities;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.HistoryAccess;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.LockInspector;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.TransactionControl;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.OtherProductException;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.postgres.schema.PostgresInventory;
import dev.pilgrim.internal.dialect.postgres.schema.PostgresSchemaAccess;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A connection to PostgreSQL, direct or through a pooler. */
final class PostgresSession extends Session {
    private static final HistorySyntax SYNTAX = new HistorySyntax(
            "bigint",
            "varchar",
            "varchar(512) COLLATE \"C\"",
            "text",
            "timestamp(3)",
            "(pg_catalog.clock_timestamp() AT TIME ZONE 'UTC')",
            "applied_at::text",
            "");
    private static final String FIND_TABLE = "SELECT 1 FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n"
            + " ON n.oid = c.relnamespace WHERE c.relname = ?::name AND n.nspname = ";

    private final SchemaLocation location;
    private final LocationSettings settings;
    private final boolean foundTable;
    private final boolean hasRowSecurity;
    private final boolean standardStrings;

    private final String encoding;
    private final boolean schemaIsDefault;
    private final long pid;
    private final AdvisoryLock lock;
    private final PostgresConnectionState connection;

    PostgresSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql);
        PgDriver driver = PgDriver.of(sql.connection());
        settings = options.location();
        String table = Quoting.postgresLiteral(options.table()) + "::name";
        String apart = options.location().historySchema();
        // Look for the table in pg_class, which needs no privilege on the table. Avoid joins, which a new connection is
        // slow to plan.

        String ofHistory = " FROM pg_catalog.pg_namespace WHERE nspname = "
                + nameOrCurrent(options.location().schemaOfHistory()) + ")";
        List<String> found = sql.row(
                "SELECT pg_catalog.current_database(), (SELECT nspname FROM pg_catalog.pg_namespace WHERE nspname = "
                        + nameOrCurrent(settings.schema()) + "),"
                        + " session_user, pg_catalog.pg_backend_pid(), pg_catalog.current_setting('standard_conforming_strings'), pg_catalog.version(),"
                        + " (SELECT relrowsecurity::int FROM pg_catalog.pg_class WHERE relname = " + table
                        + " AND relnamespace = (SELECT oid" + ofHistory + "),"
                        + " pg_catalog.current_schema(), (SELECT nspname" + ofHistory
                        + ", pg_catalog.current_setting('search_path'), pg_catalog.getdatabaseencoding()",
                11);
        if (found.get(5).contains("CockroachDB")) {
            throw new OtherProductException("CockroachDB");
        } else if (found.get(5).contains("-YB-")) {
            throw new OtherProductException("YugabyteDB");
        }
        String schema =
                found.get(1).isEmpty() ? missingSchema(SearchPathParser.parse(found.get(9)), options) : found.get(1);
        location = new SchemaLocation(
                found.get(0),
                schema,
                apart == null ? schema : found.get(8).isEmpty() ? missing(apart, options) : found.get(8),
                options.table(),
                found.get(2));
        standardStrings = found.get(4).equals("on");

        encoding = found.get(10);
        foundTable = !found.get(6).isEmpty();
        hasRowSecurity = found.get(6).equals("1");
        schemaIsDefault = settings.schema() == null || found.get(7).equals(location.schema());
        boolean pooled = options.pooler() == Pooler.AUTO
                ? driver != null
                        && !found.get(3).equals(Integer.toString(driver.announcedPid()))
                        && !isDirectAtNeon(options.arguments())
                : options.pooler() == Pooler.TRANSACTION;
        pid = pooled ? 0 : Long.parseLong(found.get(3));
        lock = new AdvisoryLock(sql, location.lockNumber(), pooled, options.connections());
        connection = new PostgresConnectionState(this, options, pooled, driver, lock);
    }

    /**
     * Whether the URL is a direct connection to Neon. Neon reports an invented process id for every connection, but
     * pools only connections to a host with -pooler in its name.
     */
    private static boolean isDirectAtNeon(String url) {
        return url.matches("[^/]*//ep-[^./]*(?<!-pooler)\\.[^/:,]*\\bneon\\.tech[:/].*") && !url.contains("-pooler");
    }

    private static String nameOrCurrent(@Nullable String schema) {
        return schema == null ? "pg_catalog.current_schema()" : Quoting.postgresLiteral(schema) + "::name";
    }

    private String missingSchema(List<String> path, SessionOptions options) throws SQLException {
        if (options.schema() != null) {
            return missing(sql.value("SELECT ?::name", options.schema()), options);
        }
        for (String schema : path) {
            if (!schema.equals("$user") && options.location().createsSchema()) {
                return missing(schema, options);
            }
        }
        throw SchemaLocation.missingSchema("that the connection's search_path names");
    }

    @Override
    public Lexer newLexer() {
        return PostgresLexer.of(standardStrings);
    }

    @Override
    protected Site site() {
        return new Site(location, foundTable, SYNTAX, lock);
    }

    @Override
    public boolean hasTable(String schema, String table) throws SQLException {
        return !sql.value(FIND_TABLE + "?::name", table, schema).isEmpty();
    }

    @Override
    public @Nullable UnaryOperator<SqlStatement> newRewriter() {
        return connection.ownSchema == null ? null : connection.ownSchema.newRewriter();
    }

    @Override
    public void alsoLock(String key) {
        lock.alsoTake(Long.parseLong(key));
    }

    @Override
    public BatchAccess batches() {
        return PostgresBatches.of(this);
    }

    @Override
    public LockInspector lockInspector() {
        return PostgresLockInspector.of(pid);
    }

    @Override
    public Inventory inventory() {
        return PostgresInventory.of(this);
    }

    @Override
    public SchemaAccess schemas() {
        return PostgresSchemaAccess.of(this, settings.namedSchemas(location().schema()), () -> PostgresLexer.of(true));
    }

    @Override
    public ClientScriptSyntax client() {
        return Psql.of(names().quote(location.schema()), settings.schema() != null);
    }

    @Override
    public ConnectionState connectionState() {
        return connection;
    }

    @Override
    public TransactionControl transactions() {
        return PostgresTransactions.of(this, connection, schemaIsDefault);
    }

    @Override
    public StatementRunner statements() {
        return PostgresStatementRunner.of(this, connection);
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.of(
                Capability.TRANSACTIONAL_DDL,
                Capability.KEEPS_TRANSACTION_WHOLE,
                Capability.RESETS_IN_TRANSACTION,
                Capability.MANUAL_COMMIT,
                Capability.LIVE_NOTICES);
    }

    @Override
    public HistoryAccess historyAccess() {
        return new HistoryAccess(this) {
            @Override
            public int rowsPerQuery() {
                return 5000;
            }

            @Override
            public void requireWhole() throws SQLException {
                if (hasRowSecurity) {
                    RowSecurity.requireAllRows(session);
                }
            }

            @Override
            public boolean canStore(String text) {
                return text.indexOf(0) < 0
                        && (encoding.equals("UTF8")
                                || encoding.equals("SQL_ASCII")
                                || ServerEncoding.holds(encoding, text));
            }

            @Override
            public void write(List<HistoryWrite> writes) throws SQLException {
                if (connection.state().isChanged()) {
                    // Fire deferred triggers before the role is reset, since they must run under the script's role.
                    OneRoundTrip.send(
                            sql,
                            "SET CONSTRAINTS ALL IMMEDIATE; "
                                    + connection.state().historyAccess(),
                            writes);
                } else {
                    super.write(writes);
                }
            }
        };
    }
}
