package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The tables of the connection's own file. */
final class SqliteInventory extends Inventory {
    private SqliteInventory(Session session) {
        super(session);
    }

    /**
     * Creates the inventory. The return type is the supertype, so that the JVM does not load this class when it
     * verifies the caller.
     */
    static Inventory of(Session session) {
        return new SqliteInventory(session);
    }

    @Override
    public List<String> schemas() {
        return List.of(session.location().schema());
    }

    /**
     * Lists the columns of each table. A virtual table is listed without columns, since its module may not be loaded.
     */
    @Override
    protected List<List<String>> columns(String schema) throws SQLException {
        String tables = " FROM " + session.names().qualified(schema, "sqlite_master") + " m";
        return ((SqliteSession) session)
                .patiently(
                        "SELECT m.name, c.name" + tables
                                + ", pragma_table_info(m.name, ?) c WHERE m.type = 'table' AND m.rootpage > 0 AND m.name NOT GLOB 'sqlite_*'"
                                + " UNION ALL SELECT name, ''" + tables + " WHERE type = 'table' AND rootpage = 0",
                        schema);
    }

    @Override
    public boolean enforcesTypes() {
        return false;
    }

    @Override
    public boolean dropDeletesRows(@Nullable Boolean checksKeys) throws SQLException {
        return checksKeys != null
                ? checksKeys
                : sql.value("PRAGMA foreign_keys").equals("1");
    }
}
