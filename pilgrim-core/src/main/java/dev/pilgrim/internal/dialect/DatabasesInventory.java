package dev.pilgrim.internal.dialect;

import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The inventory for a server on which each schema is a database, so that the URL always names the schema. */
public final class DatabasesInventory extends Inventory {
    private static final String USERS =
            " NOT IN ('information_schema', 'performance_schema', 'sys', 'mysql', 'system')";

    private final String columnsQuery;
    private final @Nullable String routinesQuery;

    private DatabasesInventory(Session session, String columnsQuery, @Nullable String routinesQuery) {
        super(session);
        this.columnsQuery = columnsQuery;
        this.routinesQuery = routinesQuery;
    }

    /**
     * Creates the inventory.
     *
     * @param columnsQuery returns pairs of a table and a column; takes the database's name twice
     * @param routinesQuery returns the definitions of the routines; takes the database's name once
     */
    public static Inventory of(Session session, String columnsQuery, @Nullable String routinesQuery) {
        return new DatabasesInventory(session, columnsQuery, routinesQuery);
    }

    @Override
    public List<String> schemas() throws SQLException {
        return sql.column("SELECT schema_name FROM information_schema.schemata WHERE LOWER(schema_name)" + USERS);
    }

    @Override
    protected List<List<String>> columns(String schema) throws SQLException {
        return sql.rows(columnsQuery, schema, schema);
    }

    @Override
    public List<String> schemasWithColumn(List<String> columns) throws SQLException {
        return sql.column("SELECT DISTINCT table_schema FROM information_schema.columns WHERE LOWER(column_name) IN ('"
                + String.join("', '", columns) + "')");
    }

    @Override
    public boolean connectionNamesSchema() {
        return true;
    }

    @Override
    public boolean isDefaultSchema(String schema) {
        return false;
    }

    @Override
    protected String firstRowOnly() {
        return " LIMIT 1";
    }

    @Override
    public List<String> views(String schema) throws SQLException {
        return sql.column(
                "SELECT table_name FROM information_schema.tables WHERE table_schema = ? AND table_type = 'VIEW'",
                schema);
    }

    @Override
    public List<String> routines(String schema) throws SQLException {
        return routinesQuery == null ? List.of() : sql.column(routinesQuery, schema);
    }
}
