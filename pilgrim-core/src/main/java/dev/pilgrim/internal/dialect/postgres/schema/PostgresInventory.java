package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Parser;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inventory of a PostgreSQL database. It reads the system catalog, which also shows tables on which the user has no
 * privilege.
 */
public final class PostgresInventory extends Inventory {
    private static final String USERS = " n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'";
    private static final String COLUMNS =
            " FROM pg_catalog.pg_namespace n JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid AND c.relkind IN ('r', 'p')"
                    + " LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped WHERE";

    // Lists the columns that a CASCADE would drop. The last parameter says whether wholly dropped tables count too.
    // They do not count for a dropped schema or table, since the scripts may have moved them elsewhere.
    private static final String DEPENDENT_COLUMNS = """
            WITH RECURSIVE seed(cls, id) AS (SELECT %s, oid FROM pg_catalog.%s), gone(cls, id, part) AS (
                SELECT cls, id, 0 FROM seed
                UNION SELECT classid, objid, 0 FROM seed JOIN pg_catalog.pg_shdepend ON refclassid = cls AND refobjid = id AND deptype = 'o'
                    AND dbid = (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database())
                UNION SELECT classid, objid, objsubid FROM gone JOIN pg_catalog.pg_depend ON refclassid = cls AND refobjid = id AND part IN (0, refobjsubid))
            SELECT nspname, relname, attname FROM gone JOIN pg_catalog.pg_class c ON cls = c.tableoid AND id = c.oid AND relkind IN ('r', 'p')
                JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
                JOIN pg_catalog.pg_attribute ON attrelid = c.oid AND attnum > 0 AND (attnum = part OR (part = 0 AND ?::boolean))
            """;

    private PostgresInventory(Session session) {
        super(session);
    }

    /**
     * Creates an instance. The return type is the supertype, so that the JVM can verify the caller without loading this
     * class.
     */
    public static Inventory of(Session session) {
        return new PostgresInventory(session);
    }

    @Override
    public List<String> schemas() throws SQLException {
        return sql.column("SELECT nspname FROM pg_catalog.pg_namespace n WHERE" + USERS);
    }

    @Override
    protected List<List<String>> columns(String schema) throws SQLException {
        return sql.rows(
                "SELECT c.relname, a.attname" + COLUMNS
                        + " n.nspname = ? AND NOT EXISTS (SELECT FROM pg_catalog.pg_depend"
                        + " WHERE classid = 'pg_catalog.pg_class'::regclass AND objid = c.oid AND deptype = 'e') ORDER BY a.attnum",
                schema);
    }

    @Override
    public List<String> schemasWithColumn(List<String> columns) throws SQLException {
        return sql.column(
                "SELECT DISTINCT n.nspname" + COLUMNS + USERS + " AND a.attname = ANY (?::name[]) ORDER BY 1",
                "{" + String.join(",", columns) + "}");
    }

    @Override
    public List<String> searchPath() throws SQLException {
        List<String> path = new ArrayList<>(List.of(session.location().schema()));
        for (String schema : sql.column("SELECT pg_catalog.unnest(pg_catalog.current_schemas(false))")) {
            if (!path.contains(schema)) {
                path.add(schema);
            }
        }
        return path;
    }

    @Override
    public @Nullable String skippedSchema() throws SQLException {
        String home = session.location().schema();
        List<String> path = Parser.schemasIn(sql.value("SELECT pg_catalog.current_setting('search_path')"), session);
        return path.subList(0, Math.max(path.indexOf(home), 0)).stream()
                .filter(schema -> !schema.equals("$user") && !schema.startsWith("pg_"))
                .findFirst()
                .orElse(null);
    }

    @Override
    public boolean connectionNamesSchema() throws SQLException {
        return List.of("client", "session")
                .contains(sql.value("SELECT source FROM pg_catalog.pg_settings WHERE name = 'search_path'"));
    }

    @Override
    public List<List<String>> columnsDroppedWith(ObjectKind kind, String name) throws SQLException {
        String objects = switch (kind) {
            case TYPE, DOMAIN -> "pg_type WHERE typname = ?";
            case EXTENSION -> "pg_extension WHERE extname = ?";
            case SCHEMA -> "pg_namespace WHERE nspname = ?";
            case COLLATION -> "pg_collation WHERE collname = ?";
            case FUNCTION -> "pg_proc WHERE proname = ?";
            case OWNED_BY -> "pg_roles WHERE ? IN (rolname, CASE rolname WHEN current_user THEN 'current_user' END)";
            default -> "pg_class WHERE relname = ?";
        };
        String catalog = kind == ObjectKind.OWNED_BY ? "'pg_catalog.pg_authid'::regclass::oid" : "tableoid";
        return sql.rows(
                DEPENDENT_COLUMNS.formatted(catalog, objects),
                name,
                String.valueOf(kind.isAny(ObjectKind.TYPE, ObjectKind.EXTENSION, ObjectKind.OWNED_BY)));
    }

    @Override
    public List<List<String>> ownColumnsOfChildren(String schema, String table) throws SQLException {
        return sql.rows(
                "WITH RECURSIVE family(id, depth) AS (SELECT c.oid, 0 FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace"
                        + " WHERE nspname = ? AND relname = ? UNION SELECT inhrelid, 1 FROM family JOIN pg_catalog.pg_inherits ON inhparent = id)"
                        + " SELECT n.nspname, c.relname, a.attname" + COLUMNS
                        + " a.attinhcount = 0 AND c.oid IN (SELECT id FROM family WHERE depth > 0)",
                schema,
                table);
    }

    @Override
    public List<String> routines(String schema) throws SQLException {
        return sql.column(
                "SELECT pg_catalog.pg_get_functiondef(p.oid) FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid = pronamespace WHERE nspname = ? AND prokind IN ('f', 'p')"
                        + " AND NOT EXISTS (SELECT FROM pg_catalog.pg_depend WHERE classid = 'pg_catalog.pg_proc'::regclass AND objid = p.oid AND deptype = 'e')",
                schema);
    }

    @Override
    public boolean mayRead(String schema, String table) throws SQLException {
        return sql.value(
                        "SELECT (pg_catalog.has_schema_privilege(n.oid, 'USAGE') AND pg_catalog.has_table_privilege(c.oid, 'SELECT') AND NOT pg_catalog.row_security_active(c.oid))::int"
                                + " FROM pg_catalog.pg_namespace n JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid WHERE n.nspname = ? AND c.relname = ?",
                        schema,
                        table)
                .equals("1");
    }

    @Override
    protected String firstRowOnly() {
        return " LIMIT 1";
    }
}
