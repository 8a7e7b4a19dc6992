package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Splitter;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a database. A session knows where the history is, and provides the dialect's parts that the engine
 * uses. Between transactions the connection is in auto-commit mode.
 */
public abstract class Session implements Splitter.Lexers {
    protected final Sql sql;

    private final List<String> missingSchemas = new ArrayList<>();

    protected Session(Sql sql) {
        this.sql = sql;
    }

    public final Sql sql() {
        return sql;
    }

    /** The facts that a session determines when it opens. */
    protected record Site(SchemaLocation location, boolean foundTable, HistorySyntax syntax, MigrationLock lock) {
        public Site {}
    }

    protected abstract Site site();

    public final SchemaLocation location() {
        return site().location();
    }

    /**
     * Returns the schema to which an unqualified name in a script resolves. This differs from the schema of {@link
     * #location} where a connection cannot switch to a schema.
     */
    public String schemaOfBareNames() {
        return location().schema();
    }

    /** Whether the history table existed when the session opened. */
    public final boolean foundTable() {
        return site().foundTable();
    }

    /** Asks the catalog whether a table of exactly this name is in that schema. */
    public abstract boolean hasTable(String schema, String table) throws SQLException;

    /**
     * Records that a configured schema does not exist, and returns its name. Throws if the schema may not be created.
     */
    protected final String missing(String schema, SessionOptions options) {
        if (!options.location().createsSchema()) {
            throw SchemaLocation.missingSchema(schema);
        }
        if (!missingSchemas.contains(schema)) {
            missingSchemas.add(schema);
        }
        return schema;
    }

    /**
     * Returns the schemas that {@code create-schema} still has to create. The caller that creates them clears the list.
     */
    public final List<String> missingSchemas() {
        return missingSchemas;
    }

    public final MigrationLock lock() {
        return site().lock();
    }

    public Capabilities capabilities() {
        return Capabilities.of();
    }

    public NameQuoter names() {
        return new NameQuoter(this);
    }

    public HistoryAccess historyAccess() {
        return new HistoryAccess(this);
    }

    public TransactionControl transactions() {
        return new TransactionControl(this);
    }

    public StatementRunner statements() {
        return new StatementRunner(this);
    }

    public ConnectionState connectionState() {
        return new ConnectionState();
    }

    /** Makes the migration lock also take another tool's lock of the server, from its next acquisition on. On PostgreSQL the key is a number. */
    public void alsoLock(String key) {}

    public SchemaAccess schemas() {
        return new SchemaAccess(this);
    }

    public Inventory inventory() {
        return new Inventory(this);
    }

    /** Returns null on a database for which Pilgrim has no batches, no background work and no record of failed attempts. */
    public @Nullable BatchAccess batches() {
        return null;
    }

    /** Returns null on a database that does not show whom a statement waits for. Call this on the run's own thread. */
    public @Nullable LockInspector lockInspector() throws SQLException {
        return null;
    }

    /** Returns the schema builder's SQL syntax for the connected server. */
    public @Nullable SchemaSyntax schemaSyntax(Dialect dialect) {
        return dialect.schemaSyntax();
    }

    public ClientScriptSyntax client() throws SQLException {
        return new ClientScriptSyntax();
    }

    @Override
    public final Map<String, String> facts() {
        SchemaLocation location = location();
        return Map.of(
                "defaultSchema",
                location.schema(),
                "user",
                location.user(),
                "database",
                location.database(),
                "table",
                location.table());
    }
}
