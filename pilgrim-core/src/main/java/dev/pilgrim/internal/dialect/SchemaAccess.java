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

/**
 * Reads, dumps and empties a database's schema. The defaults use JDBC metadata. An ordinary application start does not
 * load this class.
 */
public class SchemaAccess {
    protected final Session session;
    protected final Sql sql;

    public SchemaAccess(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    /** Reads the whole schema, including the tables of migration tools. */
    public SchemaModel read(boolean withGrants) throws SQLException {
        return new JdbcCatalog(session).read();
    }

    /** Returns a new writer of changes to this schema, or null if this kind of database has none. */
    public @Nullable AlterWriter alterWriter() {
        return null;
    }

    /** Returns the schema's views, routines and triggers. */
    public List<SchemaObject> code() throws SQLException {
        return read(false).others().stream().filter(SchemaObject::isCode).toList();
    }

    /** Returns the kinds of objects that belong to no schema. A database with only such objects counts as empty. */
    public Set<String> kindsOutsideSchemas() {
        return Set.of();
    }

    /** Returns the database settings that, besides a script's text, decide what the script creates. */
    public Map<String, String> defaults() throws SQLException {
        return Map.of();
    }

    /**
     * Returns a variant of {@link #defaults} for each other time zone or collation under which the scripts may have
     * run.
     */
    public List<Map<String, String>> formerDefaults() throws SQLException {
        return List.of();
    }

    /** Returns the product name, and the part of the version that decides how the server prints a definition. */
    public String product() throws SQLException {
        DatabaseMetaData server = sql.connection().getMetaData();
        return server.getDatabaseProductName() + " " + server.getDatabaseMajorVersion();
    }

    /** Gives a scratch database the {@link #defaults} of another database. */
    public Imitation imitate(Map<String, String> defaults) throws SQLException {
        return Imitation.NONE;
    }

    /**
     * The commands that give one database the defaults of another.
     *
     * @param settings the commands that each connection must run first
     * @param undo the commands that undo the changes made to the database itself
     */
    public record Imitation(List<String> settings, List<String> undo) {
        public static final Imitation NONE = new Imitation(List.of(), List.of());
    }

    /** Whether {@link #read} uses the database's own catalog, and so finds more than JDBC metadata does. */
    public boolean isComplete() {
        return false;
    }

    public boolean canDropAll() {
        return isComplete();
    }

    /** Whether a database contains schemas, so that one connection may own several schemas. */
    public boolean nestsSchemas() {
        return false;
    }

    /** Whether the schema belongs to someone other than the history's owner. */
    public boolean isAnotherUsers(String schema) throws SQLException {
        return false;
    }

    /**
     * Whether this object exists in the schema that it names or, like a role, outside any schema. Returns false if that
     * is unknown.
     */
    public boolean hasBeyondSchema(CreatedObject definition) throws SQLException {
        return false;
    }

    /**
     * Returns the objects that a database may hold and still count as empty, such as an administrator's extensions.
     * Each entry is a kind and a name.
     */
    public Set<String> fixtures() throws SQLException {
        return Set.of();
    }

    /**
     * Runs the drops so that a failure undoes all of them. Returns false, with nothing changed, if they must run one by
     * one.
     */
    public boolean dropAtOnce(List<String> commands) throws SQLException {
        return false;
    }

    /**
     * Returns the commands that drop every object in the scope. The commands run in order, and must work when the
     * history table is already gone. Throws if they would change anything else, or are known to fail.
     */
    public List<String> commandsToDrop(DropScope scope) throws SQLException {
        throw NOTHING_CHANGED.failure(
                "Pilgrim cannot list the objects of this kind of database.",
                Phrase.of("Use ", Phrase.command("reset"), ", which runs the DOWN sections."));
    }

    /** Returns the schema as a script, without the history table. The same schema always gives the same text. */
    public String dump(DumpOptions options) throws SQLException {
        throw new PilgrimException("Pilgrim cannot dump this kind of database.", "Use the database's own tools.");
    }

    /**
     * Whether this statement of a schema file is sent. Files dumped by older releases contain statements that must be
     * skipped.
     */
    public boolean loads(SqlStatement statement) {
        return true;
    }

    /** Returns the history table's name for a dump, in a form that also works in a database with another name. */
    public String historyTableInDump() {
        return session.location().keepsHistoryApart()
                ? session.names().historyTable()
                : session.names().quote(session.location().table());
    }

    /**
     * Returns the URL of a new database in this folder that behaves like this database, or null if that needs a server.
     */
    public @Nullable String scratchUrl(Path folder) throws SQLException {
        return null;
    }

    /** Creates, in a scratch database, the schema that the settings name. */
    public void createScratchSchema(String schema) throws SQLException {
        throw new SettingsException(
                "The `schema` setting would lead out of the scratch database, and so would `schemas`.",
                "Leave it out, and name one schema in the URL.");
    }

    protected final List<List<String>> rowsOfAll(String... queries) throws SQLException {
        List<List<String>> rows = new ArrayList<>();
        for (String query : queries) {
            rows.addAll(sql.rows(query));
        }
        return rows;
    }

    /** Returns the other databases that the server shows, without the system databases. */
    public List<String> otherDatabases() throws SQLException {
        return List.of();
    }

    /**
     * Returns a text that is equal for two connections only if they reach the same database, or "" if that is unknown.
     */
    public String identity() throws SQLException {
        return "";
    }

    /**
     * Creates the sandbox for a replay in this scratch database.
     *
     * @param folder a folder for files that are deleted after the replay
     */
    public ReplaySandbox sandbox(ProtectedDatabases protectedDatabases, Path folder) throws SQLException {
        SchemaLocation location = session.location();
        return new ReplaySandbox(
                session,
                protectedDatabases,
                new ExternalEffectRules(
                        protectedDatabases,
                        !location.database().isEmpty() && !location.database().equals(location.schema())));
    }

    /** Whether the server counts each unique index as a constraint. */
    public boolean listsUniqueIndexesAsConstraints() {
        return false;
    }
}
