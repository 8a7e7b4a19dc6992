package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.dialect.DumpOptions;
import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.location.CreatedObject;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.dialect.postgres.sandbox.PostgresExternalEffects;
import dev.pilgrim.internal.dialect.postgres.sandbox.PostgresSandbox;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Reads PostgreSQL's catalog, for all user schemas or only those that the settings name. An extension counts as
 * one object.
 */
public final class PostgresSchemaAccess extends SchemaAccess {
    // Fixes the settings that affect how the server prints definitions.
    private static final String PRINTING = """
  SELECT pg_catalog.set_config(name, value, true) FROM (VALUES ('search_path', ?), ('jit', 'off'), ('quote_all_identifiers', 'off'), ('TimeZone', 'UTC'),
    ('IntervalStyle', 'postgres'), ('extra_float_digits', '3'), ('bytea_output', 'hex'), ('lc_monetary', 'C'), ('standard_conforming_strings', 'on')) v(name, value)
  """;
    private static final String DEFAULTS = """
  SELECT name, setting FROM pg_catalog.pg_settings WHERE name IN ('DateStyle', 'TimeZone', 'IntervalStyle', 'standard_conforming_strings', 'transform_null_equals',
    'default_table_access_method', 'default_tablespace', 'array_nulls')
  UNION ALL SELECT 'search_path', string_agg('"' || replace(name, '"', '""') || '"', ', ') FROM unnest(current_schemas(false)) name
  """;

    private static final String ZONES = """
  SELECT 'UTC' UNION SELECT current_setting('log_timezone') UNION SELECT split_part(c, '=', 2) FROM pg_catalog.pg_db_role_setting, unnest(setconfig) c
    WHERE c ILIKE 'timezone=%' AND setdatabase IN (0, (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database()))
  """;

    private interface Reading<T> {
        T from(CatalogQuery query) throws SQLException;
    }

    private final List<String> namedSchemas;
    // The lexers for printed definitions. These always use standard strings, whatever the connection's setting is.
    private final Splitter.Lexers printed;

    /**
     * Creates an instance. The return type is the supertype, so that the JVM can verify the caller without loading this
     * class.
     */
    public static SchemaAccess of(Session session, List<String> namedSchemas, Splitter.Lexers printed) {
        return new PostgresSchemaAccess(session, namedSchemas, printed);
    }

    private PostgresSchemaAccess(Session session, List<String> namedSchemas, Splitter.Lexers printed) {
        super(session);
        this.namedSchemas = namedSchemas;
        this.printed = printed;
    }

    @Override
    public SchemaModel read(boolean withGrants) throws SQLException {
        boolean isWhole = namedSchemas.isEmpty();
        return reading(query -> {
            List<SchemaObject> objects = PostgresObjects.all(query, withGrants);
            objects.removeIf(object ->
                    object.label().equals("schema " + session.location().schema()));
            objects.addAll(isWhole ? DatabaseObjects.read(query) : List.of());
            return new PostgresTables(query, schemaOnPath())
                    .read(objects, isWhole ? DatabaseObjects.gaps(query) : List.of());
        });
    }

    @Override
    public List<SchemaObject> code() throws SQLException {
        return reading(PostgresObjects::code);
    }

    /**
     * Returns the schema to put on the search path while reading. The server qualifies only names that are not on the
     * path, so every reading must use the same path.
     */
    private String schemaOnPath() {
        return namedSchemas.isEmpty() ? "public" : session.location().schema();
    }

    private <T> T reading(Reading<T> reading) throws SQLException {
        sql.connection().setAutoCommit(false);
        try {
            sql.value(PRINTING, session.names().quote(schemaOnPath()));
            return reading.from(new CatalogQuery(session, namedSchemas, printed));
        } finally {
            sql.connection().rollback();
            sql.connection().setAutoCommit(true);
        }
    }

    @Override
    public Set<String> kindsOutsideSchemas() {
        return DatabaseObjects.KINDS;
    }

    @Override
    public Map<String, String> defaults() throws SQLException {
        Map<String, String> defaults = new TreeMap<>();
        session.connectionState().prepare();
        sql.rows(DEFAULTS).forEach(row -> defaults.put(row.get(0), row.get(1)));
        session.connectionState().restore();
        defaults.put("search_path", namedSchemas.isEmpty() ? defaults.getOrDefault("search_path", "") : "");
        return defaults;
    }

    /**
     * Returns the defaults with each other likely time zone. The driver gives a connection the JVM's zone, while other
     * clients get the server's.
     */
    @Override
    public List<Map<String, String>> formerDefaults() throws SQLException {
        Map<String, String> defaults = defaults();
        List<Map<String, String>> others = new ArrayList<>();
        for (String zone : sql.column(ZONES)) {
            Map<String, String> other = new TreeMap<>(defaults);
            if (!zone.equals(other.put("TimeZone", zone))) {
                others.add(other);
            }
        }
        return others;
    }

    @Override
    public Imitation imitate(Map<String, String> defaults) throws SQLException {
        Map<String, String> own = defaults();
        List<String> settings = new ArrayList<>();
        List<String> undo = new ArrayList<>();
        for (Map.Entry<String, String> setting : defaults.entrySet()) {
            boolean isPath = setting.getKey().equals("search_path");
            if (setting.getValue().equals(own.get(setting.getKey()))
                    || (isPath && setting.getValue().isEmpty())) {
                continue;
            }
            settings.add("SET " + setting.getKey() + " = "
                    + (isPath ? setting.getValue() : session.client().literal(setting.getValue())));
            String first = isPath ? Tokens.of(setting.getValue(), session).name(0) : null;
            if (first != null && !session.inventory().schemas().contains(first)) {
                createScratchSchema(first);
                undo.add("DROP SCHEMA IF EXISTS " + session.names().quote(first) + " CASCADE");
            }
        }
        return new Imitation(settings, undo);
    }

    @Override
    public AlterWriter alterWriter() {
        return new PostgresAlterWriter();
    }

    @Override
    public boolean isComplete() {
        return true;
    }

    @Override
    public boolean nestsSchemas() {
        return true;
    }

    @Override
    public boolean dropAtOnce(List<String> commands) throws SQLException {
        return PostgresDrops.runAtOnce(session, commands);
    }

    @Override
    public boolean isAnotherUsers(String schema) throws SQLException {
        return sql.value(
                        "SELECT (nspowner <> COALESCE((SELECT relowner FROM pg_catalog.pg_class WHERE oid = pg_catalog.to_regclass(?)),"
                                + " (SELECT oid FROM pg_catalog.pg_roles WHERE rolname = current_user)))::int FROM pg_catalog.pg_namespace WHERE nspname = ?",
                        session.names().historyTable(),
                        schema)
                .equals("1");
    }

    @Override
    public boolean hasBeyondSchema(CreatedObject definition) throws SQLException {
        String source = switch (definition.kind()) {
            case ROLE, USER -> "pg_roles WHERE lower(rolname) = ?";
            case DATABASE -> "pg_database WHERE lower(datname) = ?";
            case TABLESPACE -> "pg_tablespace WHERE lower(spcname) = ?";
            case SUBSCRIPTION -> "pg_subscription WHERE lower(subname) = ?";
            case SEQUENCE -> "pg_sequences WHERE lower(schemaname || '.' || sequencename) = ?";
            default ->
                "pg_type t JOIN pg_catalog.pg_namespace n ON n.oid = typnamespace WHERE lower(nspname || '.' || typname) = ?";
        };
        return !sql.value(
                        "SELECT 1 FROM pg_catalog." + source,
                        definition.schema().isEmpty()
                                ? definition.name()
                                : definition.schema() + "." + definition.name())
                .isEmpty();
    }

    @Override
    public Set<String> fixtures() throws SQLException {
        return PostgresDrops.fixtures(sql);
    }

    @Override
    public List<String> commandsToDrop(DropScope scope) throws SQLException {
        return new PostgresDrops(session, scope).commands();
    }

    @Override
    public String dump(DumpOptions options) throws SQLException {
        return new PostgresDump(session, printed, namedSchemas, options.withGrants()).write(options);
    }

    /**
     * Skips COMMENT ON EXTENSION. Only the extension's owner may run it, and creating the extension sets that comment
     * anyway.
     */
    @Override
    public boolean loads(SqlStatement statement) {
        return !statement.tokens().follow(0, "COMMENT", "ON", "EXTENSION");
    }

    @Override
    public void createScratchSchema(String schema) throws SQLException {
        sql.execute("CREATE SCHEMA " + session.names().quote(schema));
    }

    @Override
    public String historyTableInDump() {
        return session.names().historyTable();
    }

    @Override
    public List<String> otherDatabases() throws SQLException {
        return sql.column(
                "SELECT datname FROM pg_catalog.pg_database WHERE datname <> current_database() AND NOT datistemplate");
    }

    @Override
    public String identity() throws SQLException {
        return sql.value(
                "SELECT extract(epoch FROM pg_catalog.pg_postmaster_start_time()) || ' ' || current_database()");
    }

    @Override
    public ReplaySandbox sandbox(ProtectedDatabases protectedDatabases, Path folder) throws SQLException {
        return new PostgresSandbox(session, protectedDatabases, new PostgresExternalEffects(protectedDatabases));
    }
}
