package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** From the system catalog, which also shows the tables on which the user has no right. */
public final class PostgresInventory extends Inventory {
    private static final String USERS = " n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'";
    private static final String COLUMNS =
            " FROM pg_catalog.pg_namespace n JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid AND c.relkind IN ('r', 'p')"
                    + " LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped WHERE";

    private PostgresInventory(Session session) {
        super(session);
    }

    /** Returns the supertype, so that verifying the caller does not load this class. */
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
                        + " WHERE classid = 'pg_catalog.pg_class'::regclass AND objid = c.oid AND deptype = 'e')",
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
        List<String> path = new ArrayList<>(List.of(session.place().schema()));
        for (String schema : sql.column("SELECT pg_catalog.unnest(pg_catalog.current_schemas(false))")) {
            if (!path.contains(schema)) {
                path.add(schema);
            }
        }
        return path;
    }

    @Override
    public boolean connectionNamesSchema() throws SQLException {
        return List.of("client", "session")
                .contains(sql.value("SELECT source FROM pg_catalog.pg_settings WHERE name = 'search_path'"));
    }

    @Override
    public List<List<String>> tablesUsing(String type) throws SQLException {
        return sql.rows(
                "SELECT DISTINCT n.nspname, c.relname" + COLUMNS + USERS
                        + " AND a.atttypid IN (SELECT pg_catalog.unnest(ARRAY[t.oid, t.typarray]) FROM pg_catalog.pg_type t"
                        + " WHERE lower(t.typname) = ? OR t.oid IN (SELECT objid FROM pg_catalog.pg_depend d JOIN pg_catalog.pg_extension e ON e.oid = d.refobjid"
                        + " WHERE d.deptype = 'e' AND d.classid = 'pg_catalog.pg_type'::regclass AND e.extname = ?))",
                type,
                type);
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
