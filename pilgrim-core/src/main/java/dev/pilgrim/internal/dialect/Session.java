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

/** One connection to one kind of database: where it stands, and the roles in which the engine uses it. Between transactions it is in auto-commit mode. */
public abstract class Session implements Splitter.Lexers {
    protected final Sql sql;

    private final List<String> missingSchemas = new ArrayList<>();

    protected Session(Sql sql) {
        this.sql = sql;
    }

    public final Sql sql() {
        return sql;
    }

    /** What a session has found out when it opened. */
    protected record Site(SchemaLocation place, boolean foundTable, HistorySyntax syntax, MigrationLock lock) {
        public Site {}
    }

    protected abstract Site site();

    public final SchemaLocation place() {
        return site().place();
    }

    /** Where a bare name in a script leads. It differs from the place where a connection cannot enter a schema. */
    public String schemaOfBareNames() {
        return place().schema();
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
            throw SchemaLocation.missingSchema(schema);
        }
        if (!missingSchemas.contains(schema)) {
            missingSchemas.add(schema);
        }
        return schema;
    }

    /** The schemas that {@code create-schema} has yet to make. Whoever makes them clears the list. */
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

    /** Null where Pilgrim does not write Flyway's table. Ask once: it may hold a lock. */
    public @Nullable FlywayAccess flywayAccess() {
        return null;
    }

    public SchemaAccess schemas() {
        return new SchemaAccess(this);
    }

    public Inventory inventory() {
        return new Inventory(this);
    }

    /** The schema builder's SQL for this very server. */
    public @Nullable SchemaSyntax schemaSyntax(Dialect dialect) {
        return dialect.schemaSyntax();
    }

    public ClientScriptSyntax client() throws SQLException {
        return new ClientScriptSyntax();
    }

    @Override
    public final Map<String, String> facts() {
        SchemaLocation place = place();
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
}
