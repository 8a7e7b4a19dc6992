package dev.pilgrim.internal.dialect;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.CreatedObject;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.sandbox.ExternalEffectRules;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.sql.SqlStatement;
import java.nio.file.Path;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a database's schema. An ordinary start loads none of this. The defaults are what JDBC metadata gives. */
public class SchemaAccess {
    protected final Session session;
    protected final Sql sql;

    public SchemaAccess(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    /** The whole schema, with the tables of migration tools. */
    public SchemaModel read(boolean withGrants) throws SQLException {
        return new JdbcCatalog(session).read();
    }

    /** A new writer of changes to this schema, or null if there is none for this kind of database. */
    public @Nullable AlterWriter alterWriter() {
        return null;
    }

    /** Its views, routines and triggers. */
    public List<SchemaObject> code() throws SQLException {
        return read(false).others().stream().filter(SchemaObject::isCode).toList();
    }

    /** The kinds of objects that belong to no schema, and that a database may have and still count as empty. */
    public Set<String> kindsOutsideSchemas() {
        return Set.of();
    }

    /** What, besides a script's text, decides what it creates here. */
    public Map<String, String> defaults() throws SQLException {
        return Map.of();
    }

    /** The {@link #defaults} with each other time zone or collation that the scripts may well have run under. */
    public List<Map<String, String>> formerDefaults() throws SQLException {
        return List.of();
    }

    /** The product and as much of its version as decides how it prints a definition. */
    public String product() throws SQLException {
        DatabaseMetaData server = sql.connection().getMetaData();
        return server.getDatabaseProductName() + " " + server.getDatabaseMajorVersion();
    }

    /** Gives a scratch database the {@link #defaults} of another one. */
    public Imitation imitate(Map<String, String> defaults) throws SQLException {
        return Imitation.NONE;
    }

    /**
     * What it takes for a database to have the defaults of another.
     *
     * @param settings the commands that each connection has to start with
     * @param undo the commands that take back what was changed in the database itself
     */
    public record Imitation(List<String> settings, List<String> undo) {
        public static final Imitation NONE = new Imitation(List.of(), List.of());
    }

    /** Whether {@link #read} comes from the database's own catalog, and so has more than JDBC knows of. */
    public boolean isComplete() {
        return false;
    }

    public boolean canDropAll() {
        return isComplete();
    }

    /** Whether a database holds schemas, so that one connection may own several. */
    public boolean nestsSchemas() {
        return false;
    }

    /** Whether the schema belongs to someone other than the history's owner. */
    public boolean isAnotherUsers(String schema) throws SQLException {
        return false;
    }

    /** Whether this object exists in the schema that it names or, like a role, outside any schema. Unknown counts as no. */
    public boolean hasBeyondSchema(CreatedObject definition) throws SQLException {
        return false;
    }

    /** What a database may hold and still count as empty, such as an administrator's extensions, each as its kind and name. */
    public Set<String> fixtures() throws SQLException {
        return Set.of();
    }

    /** Runs the drops so that a failure takes them all back. Returns false, with nothing changed, if they have to run one by one. */
    public boolean dropAtOnce(List<String> commands) throws SQLException {
        return false;
    }

    /**
     * The commands that drop every object in the scope. They run in order, and must bear the history table being gone. It refuses
     * if they would change anything else, or are known to fail.
     */
    public List<String> commandsToDrop(DropScope scope) throws SQLException {
        throw NOTHING_CHANGED.failure(
                "Pilgrim cannot list the objects of this kind of database.",
                Phrase.of("Use ", Phrase.command("reset"), ", which runs the DOWN sections."));
    }

    /** The schema as a script, without the history table, and the same each time. */
    public String dump(DumpOptions options) throws SQLException {
        throw new PilgrimException("Pilgrim cannot dump this kind of database.", "Use the database's own tools.");
    }

    /** Whether this statement of a schema file is sent. The files of earlier releases hold some that must not be. */
    public boolean loads(SqlStatement statement) {
        return true;
    }

    /** How a dump names the history table, so that it loads into a database of another name. */
    public String historyTableInDump() {
        return session.place().keepsHistoryApart()
                ? session.names().historyTable()
                : session.names().quote(session.place().table());
    }

    /** The URL of a new database in this folder that behaves as this one does, or null if that needs a server. */
    public @Nullable String scratchUrl(Path folder) throws SQLException {
        return null;
    }

    /** Gives a scratch database the schema that the settings name. */
    public void createScratchSchema(String schema) throws SQLException {
        throw new SettingsException(
                "The `schema` setting would lead out of the scratch database.",
                "Leave it out, and name the schema in the URL.");
    }

    protected final List<List<String>> rowsOfAll(String... queries) throws SQLException {
        List<List<String>> rows = new ArrayList<>();
        for (String query : queries) {
            rows.addAll(sql.rows(query));
        }
        return rows;
    }

    /** The other databases on the server, as far as it shows them, without the system's. */
    public List<String> otherDatabases() throws SQLException {
        return List.of();
    }

    /** The same for two connections only if they reach the same database; or "" if that cannot be told. */
    public String identity() throws SQLException {
        return "";
    }

    /**
     * For a scratch database.
     *
     * @param folder for files that are deleted after the replay
     */
    public ReplaySandbox sandbox(ProtectedDatabases protectedDatabases, Path folder) throws SQLException {
        SchemaLocation place = session.place();
        return new ReplaySandbox(
                session,
                protectedDatabases,
                new ExternalEffectRules(
                        protectedDatabases,
                        !place.database().isEmpty() && !place.database().equals(place.schema())));
    }
}
