package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.dialect.DumpTool;
import dev.pilgrim.internal.dialect.Fence;
import dev.pilgrim.internal.dialect.Schemas;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.postgres.replay.PostgresExits;
import dev.pilgrim.internal.dialect.postgres.replay.PostgresFence;
import dev.pilgrim.internal.effects.Definition;
import dev.pilgrim.internal.fence.Neighbours;
import dev.pilgrim.internal.place.Address;
import dev.pilgrim.internal.place.Addresses;
import dev.pilgrim.internal.place.DropScope;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** PostgreSQL's catalog: every schema of the user's, or only the one that the settings name. Extensions count as one object. */
public final class PostgresSchemas extends Schemas {
    private static final String OBJECTS = """
            WITH s AS (SELECT oid, nspname::text AS name FROM pg_namespace
                    WHERE nspname !~ '^pg_' AND nspname <> 'information_schema' AND nspname = COALESCE(?, nspname)),
                owned AS (SELECT objid FROM pg_depend WHERE deptype = 'e'),
                r AS (SELECT c.*, c.relname::text AS t, s.name || '.' || c.relname AS name FROM pg_class c JOIN s ON s.oid = c.relnamespace
                    WHERE c.oid NOT IN (SELECT * FROM owned))
            SELECT 'schema', '', name, '' FROM s WHERE name <> 'public' AND name <> ?
            UNION ALL SELECT 'extension', '', extname::text, '' FROM pg_extension WHERE extnamespace IN (SELECT oid FROM s)
            UNION ALL SELECT 'table', t, name, concat_ws(' ', CASE relpersistence WHEN 'u' THEN 'unlogged' END, CASE WHEN relrowsecurity THEN 'row security' END,
                pg_get_partkeydef(oid), pg_get_expr(relpartbound, oid), array_to_string(reloptions, ',')) FROM r WHERE relkind IN ('r', 'p', 'f')
            UNION ALL SELECT 'view', t, name, pg_get_viewdef(oid) FROM r WHERE relkind IN ('v', 'm')
            UNION ALL SELECT 'column', t, name || '.' || attname, concat_ws(' ', format_type(atttypid, atttypmod),
                    (SELECT 'collate ' || collname FROM pg_collation WHERE oid = attcollation AND collname <> 'default'),
                    CASE WHEN attnotnull THEN 'not null' END, CASE attidentity WHEN 'a' THEN 'identity always' WHEN 'd' THEN 'identity' END,
                    CASE attgenerated WHEN '' THEN 'default ' ELSE 'generated ' END || pg_get_expr(adbin, adrelid))
                FROM r JOIN pg_attribute ON attrelid = r.oid AND attnum > 0 AND NOT attisdropped
                LEFT JOIN pg_attrdef ON adrelid = r.oid AND adnum = attnum WHERE relkind IN ('r', 'p', 'f', 'c')
            UNION ALL SELECT CASE contype WHEN 'p' THEN 'primary key' WHEN 'f' THEN 'foreign key' WHEN 'u' THEN 'unique key' WHEN 'c' THEN 'check' ELSE 'constraint' END,
                t, name || '.' || conname, pg_get_constraintdef(k.oid) FROM r JOIN pg_constraint k ON conrelid = r.oid WHERE contype NOT IN ('n', 't')
            UNION ALL SELECT 'index', r.t, i.name, pg_get_indexdef(i.oid) || CASE WHEN indisvalid THEN '' ELSE ' (invalid)' END
                FROM r JOIN pg_index ON indrelid = r.oid JOIN r i ON i.oid = indexrelid
                WHERE i.oid NOT IN (SELECT conindid FROM pg_constraint WHERE contype IN ('p', 'u', 'x'))
            UNION ALL SELECT 'trigger', t, name || '.' || tgname, pg_get_triggerdef(g.oid) || CASE tgenabled WHEN 'D' THEN ' (disabled)' ELSE '' END
                FROM r JOIN pg_trigger g ON tgrelid = r.oid WHERE NOT tgisinternal
            UNION ALL SELECT 'policy', t, name || '.' || polname, concat_ws(' ', polcmd, pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid))
                FROM r JOIN pg_policy ON polrelid = r.oid
            UNION ALL SELECT 'sequence', COALESCE((SELECT refobjid::regclass::text FROM pg_depend WHERE objid = r.oid AND refobjsubid > 0 LIMIT 1), ''), name,
                concat_ws(' ', seqtypid::regtype, 'start', seqstart, 'increment', seqincrement, 'from', seqmin, 'to', seqmax, 'cache', seqcache, CASE WHEN seqcycle THEN 'cycle' END)
                FROM r JOIN pg_sequence ON seqrelid = r.oid
            UNION ALL SELECT 'routine', '', s.name || '.' || proname || '(' || pg_get_function_identity_arguments(p.oid) || ')',
                CASE prokind WHEN 'a' THEN 'aggregate' ELSE pg_get_functiondef(p.oid) END
                FROM pg_proc p JOIN s ON s.oid = pronamespace WHERE p.oid NOT IN (SELECT * FROM owned)
            UNION ALL SELECT CASE typtype WHEN 'e' THEN 'enum' WHEN 'd' THEN 'domain' ELSE 'type' END, '', s.name || '.' || typname,
                concat_ws(' ', (SELECT string_agg(enumlabel, ', ' ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = y.oid),
                    CASE typtype WHEN 'd' THEN format_type(typbasetype, typtypmod) END, CASE WHEN typnotnull THEN 'not null' END, typdefault,
                    (SELECT string_agg(pg_get_constraintdef(oid), ' ' ORDER BY conname) FROM pg_constraint WHERE contypid = y.oid))
                FROM pg_type y JOIN s ON s.oid = typnamespace WHERE y.oid NOT IN (SELECT * FROM owned)
                    AND (typtype IN ('e', 'd', 'r') OR typrelid IN (SELECT oid FROM r WHERE relkind = 'c'))
            """;
    private final @Nullable String namedSchema;

    /** Returns the supertype, so that verifying the caller does not load this class. */
    public static Schemas of(Session session, @Nullable String namedSchema) {
        return new PostgresSchemas(session, namedSchema);
    }

    private PostgresSchemas(Session session, @Nullable String namedSchema) {
        super(session);
        this.namedSchema = namedSchema;
    }

    /** Definitions qualify a name unless it is on the search path, so the path is the same for every reading. */
    @Override
    public List<List<String>> objects() throws SQLException {
        sql.connection().setAutoCommit(false);
        try {
            sql.value(
                    "SELECT pg_catalog.set_config('search_path', ?, true), pg_catalog.set_config('jit', 'off', true)",
                    session.names().quote(session.place().schema()));
            return sql.rows(OBJECTS, namedSchema, session.place().schema());
        } finally {
            sql.connection().rollback();
            sql.connection().setAutoCommit(true);
        }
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
    public boolean hasBeyondSchema(Definition definition) throws SQLException {
        String source = switch (definition.kind()) {
            case "ROLE", "USER", "GROUP" -> "pg_roles WHERE lower(rolname) = ?";
            case "DATABASE" -> "pg_database WHERE lower(datname) = ?";
            case "TABLESPACE" -> "pg_tablespace WHERE lower(spcname) = ?";
            case "SUBSCRIPTION" -> "pg_subscription WHERE lower(subname) = ?";
            case "SEQUENCE" -> "pg_sequences WHERE lower(schemaname || '.' || sequencename) = ?";
            default ->
                "pg_type t JOIN pg_catalog.pg_namespace n ON n.oid = typnamespace WHERE lower(nspname || '.' || typname) = ?";
        };
        return !sql.value(
                        "SELECT 1 FROM pg_catalog." + source,
                        definition.qualifier().isEmpty()
                                ? definition.name()
                                : definition.qualifier() + "." + definition.name())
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
    public String dump(@Nullable Address address) throws SQLException {
        Map<String, String> settings = DumpTool.settingsOf(address);
        Map<String, String> environment = new HashMap<>(Map.of(
                "PGDATABASE",
                session.place().database(),
                "PGUSER",
                session.place().user()));
        for (String key : List.of("host", "port", "password", "sslmode", "sslcert", "sslrootcert")) {
            Addresses.putIfSet(environment, "PG" + key.toUpperCase(Locale.ROOT), settings.get(key));
        }
        String[] socket = settings.getOrDefault("socketFactoryArg", "").split("/\\.s\\.PGSQL\\.", 2);
        environment.putAll(socket.length == 2 ? Map.of("PGHOST", socket[0], "PGPORT", socket[1]) : Map.of());
        List<String> arguments = new ArrayList<>(List.of(
                "--schema-only",
                "--no-owner",
                "--no-privileges",
                "--no-password",
                "--encoding=UTF8",
                "--exclude-table=" + session.names().historyTable()));
        if (namedSchema != null) {
            arguments.add("--schema=" + session.names().quote(namedSchema));
        }
        // Statement by statement, which leaves out the comments with versions and the random \restrict key.
        StringBuilder dump = new StringBuilder();
        for (SqlStatement statement :
                Splitter.split(DumpTool.run(List.of("pg_dump"), arguments, environment), 1, session)) {
            Tokens tokens = statement.tokens();
            String text = tokens.follow(0, "CREATE", "SCHEMA")
                    ? statement.sql().replaceFirst("SCHEMA", "SCHEMA IF NOT EXISTS")
                    : statement.sql();
            if (!(tokens.is(0, "SET") && tokens.keyword(1).endsWith("_TIMEOUT"))) {
                dump.append(text).append(statement.kind() == Kind.SETTING ? ";\n" : ";\n\n");
            }
        }
        return dump.toString();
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
    public Fence fence(Neighbours neighbours, Path folder) throws SQLException {
        return new PostgresFence(session, neighbours, new PostgresExits(neighbours));
    }
}
