package dev.pilgrim.internal.dialect.postgres;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Pooler;
import dev.pilgrim.internal.dialect.Client;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.OtherProductException;
import dev.pilgrim.internal.dialect.Schemas;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.jdbc.BatchFailedException;
import dev.pilgrim.internal.jdbc.LockLostException;
import dev.pilgrim.internal.jdbc.SessionOptions;
import dev.pilgrim.internal.jdbc.Sql;
import dev.pilgrim.internal.jdbc.Write;
import dev.pilgrim.internal.place.Place;
import dev.pilgrim.internal.place.PlaceSettings;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import java.io.InputStream;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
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
    // Fires deferred triggers and leaves each constraint in its declared mode, which SET CONSTRAINTS ALL would not.
    private static final String SETTLE_CONSTRAINTS =
            "DO $$DECLARE c record; BEGIN FOR c IN SELECT DISTINCT condeferred AS later,"
                    + " connamespace::regnamespace::text || '.' || pg_catalog.quote_ident(conname) AS name FROM pg_catalog.pg_constraint"
                    + " WHERE condeferrable AND pg_catalog.has_schema_privilege(connamespace, 'USAGE') ORDER BY 1 LOOP"
                    + " EXECUTE 'SET CONSTRAINTS ' || c.name || ' IMMEDIATE';"
                    + " IF c.later THEN EXECUTE 'SET CONSTRAINTS ' || c.name || ' DEFERRED'; END IF; END LOOP; END$$; ";

    private final @Nullable PgDriver driver;
    private int prepareThreshold;
    private final Place place;
    private final @Nullable String schemaSetting;
    private final boolean foundTable;
    private final boolean hasRowSecurity;
    private final boolean standardStrings;
    private final boolean pooled;
    private final @Nullable OwnSchema ownSchema;
    private final String arguments;
    private final String encoding;
    private final boolean schemaIsDefault;
    private final AdvisoryLock lock;
    private @Nullable PostgresState state;

    PostgresSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql);
        driver = PgDriver.of(sql.connection());
        schemaSetting = options.schema();
        String table = PostgresLexer.literal(options.table()) + "::name";
        String apart = options.place().historySchema();
        // From pg_class, which needs no grant on the table. Without joins, which a new connection is slow to plan.

        String ofHistory = " FROM pg_catalog.pg_namespace WHERE nspname = "
                + nameOrCurrent(options.place().schemaOfHistory()) + ")";
        List<String> found = sql.row(
                "SELECT pg_catalog.current_database(), (SELECT nspname FROM pg_catalog.pg_namespace WHERE nspname = "
                        + nameOrCurrent(schemaSetting) + "),"
                        + " session_user, pg_catalog.pg_backend_pid(), pg_catalog.current_setting('standard_conforming_strings'), pg_catalog.version(),"
                        + " (SELECT relrowsecurity::int FROM pg_catalog.pg_class WHERE relname = " + table
                        + " AND relnamespace = (SELECT oid" + ofHistory + "),"
                        + " pg_catalog.current_schema(), (SELECT nspname" + ofHistory
                        + ", pg_catalog.current_setting('search_path'), pg_catalog.getdatabaseencoding()",
                11);
        if (found.get(5).contains("CockroachDB")) {
            throw new OtherProductException("CockroachDB");
        }
        String schema = found.get(1).isEmpty() ? missingSchema(SearchPath.parse(found.get(9)), options) : found.get(1);
        place = new Place(
                found.get(0),
                schema,
                apart == null ? schema : found.get(8).isEmpty() ? missing(apart, options) : found.get(8),
                options.table(),
                found.get(2));
        standardStrings = found.get(4).equals("on");
        arguments = options.arguments();
        ownSchema = schemaSetting == null
                ? null
                : new OwnSchema(this, options.place().naming() == PlaceSettings.Naming.TENANT);
        encoding = found.get(10);
        foundTable = !found.get(6).isEmpty();
        hasRowSecurity = found.get(6).equals("1");
        schemaIsDefault = schemaSetting == null || found.get(7).equals(place.schema());
        pooled = options.pooler() == Pooler.AUTO
                ? driver != null && !found.get(3).equals(Integer.toString(driver.announcedPid()))
                : options.pooler() == Pooler.TRANSACTION;
        lock = new AdvisoryLock(sql, place.lockNumber(), pooled, options.connections());
    }

    private static String nameOrCurrent(@Nullable String schema) {
        return schema == null ? "pg_catalog.current_schema()" : PostgresLexer.literal(schema) + "::name";
    }

    private String missingSchema(List<String> path, SessionOptions options) {
        if (schemaSetting != null) {
            return missing(schemaSetting, options);
        }
        for (String schema : path) {
            if (!schema.equals("$user") && options.place().createsSchema()) {
                return missing(schema, options);
            }
        }
        throw Place.missingSchema("that the connection's search_path names");
    }

    @Override
    public Lexer newLexer() {
        return new PostgresLexer(standardStrings);
    }

    @Override
    protected Site site() {
        return new Site(place, foundTable, SYNTAX, lock);
    }

    @Override
    public boolean hasTable(String schema, String table) throws SQLException {
        return !sql.value(FIND_TABLE + "?::name", table, schema).isEmpty();
    }

    @Override
    public void requireWholeHistory() throws SQLException {
        if (hasRowSecurity) {
            RowSecurity.requireAllRows(this);
        }
    }

    @Override
    public @Nullable UnaryOperator<SqlStatement> newRewriter() {
        return ownSchema == null ? null : ownSchema.newRewriter();
    }

    @Override
    public Inventory inventory() {
        return PostgresInventory.of(this);
    }

    @Override
    public boolean canStore(String text) {
        return text.indexOf(0) < 0
                && (encoding.equals("UTF8") || encoding.equals("SQL_ASCII") || ServerEncoding.holds(encoding, text));
    }

    @Override
    public Schemas schemas() {
        return PostgresSchemas.of(this, schemaSetting);
    }

    @Override
    public Client client() {
        return Psql.of(quote(place.schema()), schemaSetting != null);
    }

    @Override
    public void prepareForScripts() throws SQLException {
        if (pooled && driver != null) {
            prepareThreshold = driver.swapPrepareThreshold(0);
        }
        state = new PostgresState(sql, schemaSetting, pooled, DatabaseDefaults.of(sql, arguments));
        if (!pooled) {
            sql.execute(state.forScripts());
        }
    }

    private void wasReset() {
        state().wasReset();
        if (ownSchema != null) {
            ownSchema.scriptEnded();
        }
    }

    private PostgresState state() {
        return requireNonNull(state);
    }

    @Override
    public void beforeJava() {
        state().beforeAnything();
    }

    @Override
    public void reset() throws SQLException {
        // Behind a pooler the next transaction may be on another client's server connection.
        if (!pooled && state().isChanged()) {
            sql.execute(state().resetCommands());
        }
        wasReset();
    }

    @Override
    public void restore() throws SQLException {
        if (pooled && driver != null) {
            driver.swapPrepareThreshold(prepareThreshold);
        }
        if (!pooled && state != null) {
            sql.execute(state.toAsFound());
        }
    }

    @Override
    public void limitLockWaits(Duration limit) throws SQLException {
        String command = state().limitLockWaits(limit);
        if (!pooled || lock.keepsTransactionOpen() || !sql.connection().getAutoCommit()) {
            sql.execute(command);
        }
    }

    @Override
    public boolean isLockTimeout(SQLException failure) {
        return "55P03".equals(failure.getSQLState());
    }

    @Override
    public boolean hasTransactionalDdl() {
        return true;
    }

    @Override
    public boolean keepsTransactionWhole() {
        return true;
    }

    @Override
    public boolean refusesTransaction(SQLException failure) {
        return List.of("25001", "2D000", "55P04").contains(String.valueOf(failure.getSQLState()));
    }

    @Override
    public @Nullable String obstacleToSteps(boolean setsConnectionState) {
        return pooled && (setsConnectionState || !schemaIsDefault)
                ? "it spans several transactions and depends on "
                        + (setsConnectionState ? "its own settings or temporary objects" : "the `schema` setting")
                        + ", which a pooler in transaction mode does not keep from one to the next"
                : null;
    }

    @Override
    public void begin() throws SQLException {
        if (!lock.keepsTransactionOpen()) {
            super.begin();
        }
        setForTransaction();
    }

    private void setForTransaction() throws SQLException {
        if (pooled) {
            sql.execute(state().forScripts());
        }
    }

    @Override
    public void commit() throws SQLException {
        if (lock.keepsTransactionOpen()) {
            lock.endAndRetake("COMMIT");
        } else {
            super.commit();
        }
    }

    @Override
    public void rollback() throws SQLException {
        if (lock.keepsTransactionOpen()) {
            lock.endAndRetake("ROLLBACK");
        } else {
            super.rollback();
        }
    }

    @Override
    public long execute(SqlStatement statement) throws SQLException {
        state().before(statement);
        if (statement.sql().equals(PostgresState.AS_AT_START)) {
            sql.execute(state().toAsFound() + "; " + state().forScripts());
            return 0;
        }
        Tokens tokens = statement.tokens();
        InputStream data = statement.data();
        if (data != null) {
            if (driver == null) {
                throw new SQLException("COPY FROM stdin needs the driver org.postgresql:postgresql.");
            }
            return driver.copyIn(statement.sql(), data);
        }
        IndexBuild build = IndexBuild.of(sql, tokens);
        long changed = build != null && statement.kind() == Kind.STANDALONE
                ? build.concurrently(() -> super.execute(statement), this::notice)
                : ownSchema == null
                        ? super.execute(statement)
                        : ownSchema.watching(statement, () -> super.execute(statement));
        if (build != null && build.isNamed()) {
            build.requireValid();
        }
        boolean discarded = tokens.follow(0, "DISCARD", "ALL");
        if (discarded && !pooled && !lock.tryAcquire()) {
            throw new LockLostException();
        }
        String again =
                discarded || tokens.follow(0, "RESET", "ALL") ? state().forScripts() : state().afterDefault(tokens);
        if (!again.isEmpty()) {
            sql.execute(again);
        }
        return changed;
    }

    @Override
    public void executeAll(List<SqlStatement> statements) throws SQLException {
        try (Statement jdbc = sql.plain()) {
            for (SqlStatement statement : statements) {
                state().before(statement);
                jdbc.addBatch(statement.sql());
            }
            jdbc.executeBatch();
            takeNotices(jdbc);
        } catch (BatchUpdateException e) {
            throw new BatchFailedException(
                    PgDriver.failedEntry(String.valueOf(e.getMessage()), statements.size()),
                    Objects.requireNonNullElse(e.getNextException(), e));
        }
    }

    @Override
    public void checkEffect(SqlStatement statement) throws SQLException {
        IndexBuild build = IndexBuild.of(sql, statement.tokens());
        if (build != null) {
            build.requireValid();
        }
    }

    @Override
    public void cancel() throws SQLException {
        if (driver == null) {
            super.cancel();
        } else {
            driver.cancel();
        }
    }

    @Override
    public void write(List<Write> writes) throws SQLException {
        if (state().isChanged()) {
            // Deferred triggers have to fire under the script's own role.
            OneRoundTrip.send(sql, "SET CONSTRAINTS ALL IMMEDIATE; " + state().historyAccess(), writes);
        } else {
            super.write(writes);
        }
    }

    @Override
    public void commitScript(List<Write> writes) throws SQLException {
        OneRoundTrip.send(sql, "SET CONSTRAINTS ALL IMMEDIATE; " + state().resetCommands(), writes);
        commit();
        wasReset();
    }

    @Override
    public void endScriptInTransaction(List<Write> writes) throws SQLException {
        OneRoundTrip.send(sql, SETTLE_CONSTRAINTS + state().resetCommands(), writes);
        wasReset();
        setForTransaction();
    }

    @Override
    public boolean resetsInTransaction() {
        return true;
    }
}
