package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.builder.SchemaSyntax;
import dev.pilgrim.internal.jdbc.BatchFailedException;
import dev.pilgrim.internal.jdbc.SessionOptions;
import dev.pilgrim.internal.jdbc.Sql;
import dev.pilgrim.internal.jdbc.Write;
import dev.pilgrim.internal.lock.MigrationLock;
import dev.pilgrim.internal.place.Place;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One connection to one kind of database. Outside {@link #begin} and {@link #commit} it is in auto-commit mode. The
 * defaults are plain JDBC, for a database whose DDL commits at once.
 */
public abstract class Session implements Splitter.Lexers {
    protected final Sql sql;
    private final List<String> notices = new ArrayList<>();
    private final List<String> missingSchemas = new ArrayList<>();

    protected Session(Sql sql) {
        this.sql = sql;
    }

    public final Sql sql() {
        return sql;
    }

    /** What a session has found out when it opened. */
    protected record Site(Place place, boolean foundTable, HistorySyntax syntax, MigrationLock lock) {
        public Site {}
    }

    protected abstract Site site();

    public final Place place() {
        return site().place();
    }

    /** Whether the history table was there when the session opened. */
    public final boolean foundTable() {
        return site().foundTable();
    }

    /** Asks the catalog whether a table of exactly this name is in that schema. */
    public abstract boolean hasTable(String schema, String table) throws SQLException;

    /** Takes note of a schema that the settings name and the database lacks, or refuses it. Returns its name. */
    protected final String missing(String schema, SessionOptions options) {
        if (!options.place().createsSchema()) {
            throw Place.missingSchema(schema);
        }
        if (!missingSchemas.contains(schema)) {
            missingSchemas.add(schema);
        }
        return schema;
    }

    /** The schemas that {@code create-schema} has yet to make. */
    public final List<String> missingSchemas() {
        return List.copyOf(missingSchemas);
    }

    /** Harmless if the schema is there by now. */
    public String commandToCreate(String schema) {
        return "CREATE SCHEMA IF NOT EXISTS " + quote(schema);
    }

    public final void createMissingSchemas() throws SQLException {
        for (String schema : missingSchemas) {
            try {
                sql.execute(commandToCreate(schema));
            } catch (SQLException race) {
                // This comes before the lock, and IF NOT EXISTS does not see a schema that another run is still making.
                sql.execute(commandToCreate(schema));
            }
        }
        missingSchemas.clear();
    }

    public final HistorySyntax historySyntax() {
        return site().syntax();
    }

    public final MigrationLock lock() {
        return site().lock();
    }

    public String quote(String name) {
        return Quoting.doubled(name, '"', '"');
    }

    /** Qualified in full, so that nothing a script sets can change what it means. */
    public String qualified(String schema, String table) {
        return quote(schema) + "." + quote(table);
    }

    /** An object of the schema in which scripts start. */
    public final String qualified(String name) {
        return qualified(place().schema(), name);
    }

    public final String besideHistory(String table) {
        return qualified(place().historySchema(), table);
    }

    public final String historyTable() {
        return besideHistory(place().table());
    }

    /** The command that renames a table within the history's schema. Needed only where DDL commits at once. */
    public String rename(String from, String to) {
        return "ALTER TABLE " + besideHistory(from) + " RENAME TO " + quote(to);
    }

    public Schemas schemas() {
        return new Schemas(this);
    }

    public Inventory inventory() {
        return new Inventory(this);
    }

    /** Fails if this user may be shown less of the history than there is, so that applied scripts would seem pending. */
    public void requireWholeHistory() throws SQLException {}

    /** Whether this text can be sent to the history, and kept there. */
    public boolean canStore(String text) {
        return true;
    }

    /** The schema builder's SQL for this very server. */
    public @Nullable SchemaSyntax schemaSyntax(Dialect dialect) {
        return dialect.schemaSyntax();
    }

    public Client client() throws SQLException {
        return new Client();
    }

    @Override
    public final Map<String, String> facts() {
        Place place = place();
        return Map.of(
                "defaultSchema",
                place.schema(),
                "user",
                place.user(),
                "database",
                place.database(),
                "table",
                place.table());
    }

    /** Notes the connection's state, and puts it into the state that each script starts from. */
    public void prepareForScripts() throws SQLException {}

    /** Java code is about to have the connection, and may set anything on it. */
    public void beforeJava() throws SQLException {}

    /** Returns once this node has all that the last holder of the lock wrote to the history. */
    public void awaitHistory() throws SQLException {}

    /** Undoes what a script has set. It is called with no transaction open. */
    public abstract void reset() throws SQLException;

    /** Puts the connection back as {@link #prepareForScripts} found it. */
    public void restore() throws SQLException {}

    /** Whether a connection that ran scripts may be thrown away; the last one to a memory database may not. */
    public boolean isDisposable() {
        return true;
    }

    /** Limits each wait for a table lock, until the next reset. Some databases have no such waits. */
    public void limitLockWaits(Duration limit) throws SQLException {}

    public boolean isLockTimeout(SQLException failure) {
        return false;
    }

    /** Whether the server itself has turned the statement down, on a connection that has outlived the failure. */
    public boolean isRefusal(SQLException failure) {
        return true;
    }

    public boolean hasTransactionalDdl() {
        return false;
    }

    /** Whether this database's client keeps a transaction open without being told to. */
    public boolean clientOpensTransactions() {
        return false;
    }

    /** Whether some table cannot roll back, so that {@link #rollsBack} has to look at each statement. */
    public boolean hasTablesWithoutRollback() throws SQLException {
        return false;
    }

    public boolean rollsBack(SqlStatement statement) throws SQLException {
        return statement.kind() == Kind.DATA || (statement.kind() == Kind.SCHEMA && hasTransactionalDdl());
    }

    /** Whether this statement, which does not roll back, surely commits the transaction around it. */
    public boolean commitsImplicitly(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        return !statement.has(Trait.OPAQUE)
                && statement.kind() == Kind.SCHEMA
                && tokens.isAny(0, "CREATE", "ALTER", "DROP", "TRUNCATE", "RENAME", "GRANT", "REVOKE")
                && !tokens.isAny(1, "SEQUENCE", "SYSTEM")
                && !statement.has(Trait.LOCAL_STATE);
    }

    /** Whether a transaction can still commit its earlier work after a statement in it has failed. */
    public boolean transactionSurvivesErrors() {
        return true;
    }

    /** Whether the server said that the last rollback left changes behind. */
    public boolean lastRollbackWasPartial() {
        return false;
    }

    /** Whether code that tries to end the transaction around it fails, instead of ending it. */
    public boolean keepsTransactionWhole() {
        return false;
    }

    /** Whether the statement failed only because it stood in a transaction. */
    public boolean refusesTransaction(SQLException failure) {
        return false;
    }

    /** Why a script that spans transactions cannot run on this connection, or null if it can. */
    public @Nullable String obstacleToSteps(boolean setsConnectionState) {
        return null;
    }

    public void begin() throws SQLException {
        sql.connection().setAutoCommit(false);
    }

    public void commit() throws SQLException {
        sql.connection().commit();
        sql.connection().setAutoCommit(true);
    }

    /** Commits a history write that a script's settings may have drawn into a transaction. */
    public void commitIfOpen() throws SQLException {
        sql.execute("COMMIT");
    }

    /** Ends any transaction, Pilgrim's or the script's. Harmless if there is none. */
    public void rollback() throws SQLException {
        sql.connection().setAutoCommit(false);
        sql.connection().rollback();
        sql.connection().setAutoCommit(true);
    }

    /** Runs a script's statement to its last result, and returns the number of rows that it changed. */
    public long execute(SqlStatement statement) throws SQLException {
        try (Statement jdbc = sql.plain()) {
            return finish(jdbc, jdbc.execute(statement.sql()));
        }
    }

    /** Sends one statement, and returns how many rows it changed. */
    public interface Sending {
        long send() throws SQLException;
    }

    /** Returns once the statement has had its whole effect, which on some servers is later than their answer. */
    public long toItsEnd(SqlStatement statement, Sending sending) throws SQLException {
        return sending.send();
    }

    /** Takes all results, since a later error in a batch or a procedure shows only when its result is asked for. */
    public final long finish(Statement jdbc, boolean startsWithRows) throws SQLException {
        long changed = 0;
        for (boolean rows = startsWithRows; ; rows = jdbc.getMoreResults()) {
            int count = rows ? 0 : jdbc.getUpdateCount();
            if (rows) {
                drain(jdbc.getResultSet());
            }
            takeNotices(jdbc);
            if (count < 0) {
                return changed;
            }
            changed += count;
        }
    }

    private static void drain(ResultSet result) throws SQLException {
        try (result) {
            while (result.next()) {
                // A row that is never fetched may never be computed, with its side effects and its errors.
            }
        }
    }

    /** Runs {@link Trait#PIPELINED} statements inside a transaction. A failure is a {@link BatchFailedException}. */
    public void executeAll(List<SqlStatement> statements) throws SQLException {
        for (int i = 0; i < statements.size(); i++) {
            try {
                execute(statements.get(i));
            } catch (SQLException e) {
                throw new BatchFailedException(i, e);
            }
        }
    }

    /** Runs {@link Trait#BATCHED} statements, and returns how many took effect before the server refused one. */
    public int executeBatch(List<SqlStatement> statements) throws SQLException {
        return 0;
    }

    /** Fails if a statement that is said to have taken effect has left something broken behind. */
    public void checkEffect(SqlStatement statement) throws SQLException {}

    /** May be called from any thread. */
    public void cancel() throws SQLException {
        sql.cancel();
    }

    /** Writes to the history, whatever the running script has set. */
    public void write(List<Write> writes) throws SQLException {
        for (Write write : writes) {
            try (PreparedStatement statement = sql.prepare(write.sql(), write.values())) {
                Write.expectOneRow(statement.executeUpdate());
            }
        }
    }

    /** Ends a script: makes its last checks, writes to the history, and commits. */
    public void commitScript(List<Write> writes) throws SQLException {
        write(writes);
        commit();
    }

    /** Ends a script as {@link #commitScript} does, but keeps the transaction open for the next one. */
    public void endScriptInTransaction(List<Write> writes) throws SQLException {
        write(writes);
    }

    /** Whether ending a script also resets the connection, in the same transaction. */
    public boolean resetsInTransaction() {
        return false;
    }

    protected final void takeNotices(Statement jdbc) throws SQLException {
        for (SQLWarning warning = jdbc.getWarnings(); warning != null; warning = warning.getNextWarning()) {
            notice(String.valueOf(warning.getMessage()));
        }
        jdbc.clearWarnings();
    }

    protected final void notice(String text) {
        notices.add(text);
    }

    /** What the server has remarked since the last call. */
    public final List<String> drainNotices() {
        List<String> taken = List.copyOf(notices);
        notices.clear();
        return taken;
    }
}
