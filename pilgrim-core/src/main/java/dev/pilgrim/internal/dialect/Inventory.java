package dev.pilgrim.internal.dialect;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The tables that a database has before Pilgrim has a history there. The defaults are what JDBC metadata gives. */
public class Inventory {
    protected final Session session;
    protected final Sql sql;

    private final Map<String, Map<String, List<String>>> known = new HashMap<>();

    private @Nullable List<String> schemas;

    public Inventory(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    /** For a database on which the user decides the connection's schema. */
    public static Inventory ofUsersSchema(Session session) {
        return new Inventory(session) {
            @Override
            public boolean connectionNamesSchema() {
                return false;
            }
        };
    }

    /** The schemas that a script could name, without the system's. */
    public List<String> schemas() throws SQLException {
        List<String> names = new ArrayList<>();
        try (ResultSet row = sql.connection().getMetaData().getSchemas()) {
            while (row.next()) {
                names.add(row.getString("TABLE_SCHEM"));
            }
        }
        names.removeIf(
                schema -> List.of("information_schema", "pg_catalog", "sys").contains(schema.toLowerCase(Locale.ROOT)));
        return names;
    }

    /** The stored name of a schema, whatever the letter case, or null if there is none. */
    public final @Nullable String schemaNamed(String name) throws SQLException {
        schemas = schemas == null ? schemas() : schemas;
        return schemas.stream().filter(name::equalsIgnoreCase).findFirst().orElse(null);
    }

    /** Each table with its columns in their order. Those that an extension owns are left out. */
    public final Map<String, List<String>> tables(String schema) throws SQLException {
        Map<String, List<String>> tables = known.get(schema);
        if (tables == null) {
            tables = new TreeMap<>();
            for (List<String> column : columns(schema)) {
                if (!tables.containsKey(column.get(0))) {
                    tables.put(column.get(0), new ArrayList<>());
                }
                requireNonNull(tables.get(column.get(0))).add(column.get(1));
            }
            known.put(schema, tables);
        }
        return tables;
    }

    /** The names through which a write reaches another table. */
    public List<String> views(String schema) throws SQLException {
        List<String> views = new ArrayList<>();
        try (ResultSet row = sql.connection()
                .getMetaData()
                .getTables(
                        session.place().database(), schema, "%", new String[] {"VIEW", "SYNONYM", "FOREIGN TABLE"})) {
            while (row.next()) {
                if (Objects.requireNonNullElse(row.getString("TABLE_SCHEM"), schema)
                        .equals(schema)) {
                    views.add(row.getString("TABLE_NAME"));
                }
            }
        }
        return views;
    }

    /** The CREATE of each routine that a user has written. */
    public List<String> routines(String schema) throws SQLException {
        return List.of();
    }

    /**
     * Whether a DROP TABLE deletes the rows first, and so sets off the foreign keys that refer to them.
     *
     * @param checksKeys what the script has set for foreign keys, or null
     */
    public boolean dropDeletesRows(@Nullable Boolean checksKeys) throws SQLException {
        return false;
    }

    /** Pairs of a table and a column. */
    protected List<List<String>> columns(String schema) throws SQLException {
        DatabaseMetaData database = sql.connection().getMetaData();
        Set<String> tables = new HashSet<>();
        try (ResultSet row = database.getTables(
                session.place().database(), schema, "%", new String[] {"TABLE", "BASE TABLE", "PARTITIONED TABLE"})) {
            while (row.next()) {
                tables.add(row.getString("TABLE_SCHEM") + "." + row.getString("TABLE_NAME"));
            }
        }
        List<List<String>> columns = new ArrayList<>();
        try (ResultSet row = database.getColumns(session.place().database(), schema, "%", "%")) {
            while (row.next()) {
                // The schema's name counts as a pattern, and so may match others.
                String owner = row.getString("TABLE_SCHEM");
                String table = row.getString("TABLE_NAME");
                if (tables.contains(owner + "." + table) && (owner == null || owner.equals(schema))) {
                    columns.add(List.of(table, row.getString("COLUMN_NAME")));
                }
            }
        }
        return columns;
    }

    /** The schemas in which some table has one of these columns. */
    public List<String> schemasWithColumn(List<String> columns) throws SQLException {
        DatabaseMetaData database = sql.connection().getMetaData();
        Set<String> holders = new TreeSet<>();
        for (String column : columns) {
            try (ResultSet row = database.getColumns(
                    session.place().database(),
                    null,
                    "%",
                    database.storesUpperCaseIdentifiers() ? column.toUpperCase(Locale.ROOT) : column)) {
                while (row.next()) {
                    holders.add(Objects.requireNonNullElse(
                            row.getString("TABLE_SCHEM"), session.place().schema()));
                }
            }
        }
        return List.copyOf(holders);
    }

    /** The schemas in which a bare name is looked for, in order. */
    public List<String> searchPath() throws SQLException {
        return List.of(session.place().schema());
    }

    /** Whether the URL or the pool has chosen the connection's schema. Otherwise it depends on the user, or is the default. */
    public boolean connectionNamesSchema() throws SQLException {
        return !isDefaultSchema(session.place().schema());
    }

    /** Whether it is the schema that a database is made with. */
    public boolean isDefaultSchema(String schema) {
        return schema.equalsIgnoreCase("public") || schema.equalsIgnoreCase("dbo");
    }

    /** The columns, as schema, table and name, that go when objects of this kind and name are dropped with CASCADE. */
    public List<List<String>> columnsDroppedWith(ObjectKind kind, String name) throws SQLException {
        return List.of();
    }

    /** The tables, as schema and name, that have a foreign key to this one, or only one that follows deletes. */
    public final List<List<String>> tablesReferringTo(String schema, String table, boolean followingDeletes)
            throws SQLException {
        List<List<String>> tables = new ArrayList<>();
        try (ResultSet key = sql.connection().getMetaData().getExportedKeys(null, schema, table)) {
            while (key.next()) {
                int rule = key.getInt("DELETE_RULE");
                if (!followingDeletes
                        || (rule != DatabaseMetaData.importedKeyRestrict
                                && rule != DatabaseMetaData.importedKeyNoAction)) {
                    tables.add(List.of(
                            Objects.requireNonNullElse(key.getString("FKTABLE_SCHEM"), schema),
                            key.getString("FKTABLE_NAME")));
                }
            }
        }
        return tables;
    }

    /** Whether a query may be tried. On some databases one that fails spoils the transaction around it. */
    public boolean mayRead(String schema, String table) throws SQLException {
        return true;
    }

    /** A table that this user cannot read may have rows. */
    public final boolean mayHaveRows(String schema, String table) throws SQLException {
        if (!mayRead(schema, table)) {
            return true;
        }
        try (Statement statement = sql.plain()) {
            statement.setMaxRows(1);
            try (ResultSet rows = statement.executeQuery(
                    "SELECT 1 FROM " + session.names().qualified(schema, table) + firstRowOnly())) {
                return rows.next();
            }
        } catch (SQLException denied) {
            return true;
        }
    }

    /** For a driver that would fetch all rows in spite of {@code setMaxRows}. */
    protected String firstRowOnly() {
        return "";
    }
}
