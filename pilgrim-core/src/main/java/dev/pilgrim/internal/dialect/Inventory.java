package dev.pilgrim.internal.dialect;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Collection;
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

/** Lists the tables that a database has before Pilgrim has a history there. The defaults use JDBC metadata. */
public class Inventory {
    protected final Session session;
    protected final Sql sql;

    private final Map<String, Map<String, List<String>>> known = new HashMap<>();

    private @Nullable List<String> schemas;

    public Inventory(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    /** Returns an inventory for a database on which the connection's schema depends on the user. */
    public static Inventory ofUsersSchema(Session session) {
        return new Inventory(session) {
            @Override
            public boolean connectionNamesSchema() {
                return false;
            }
        };
    }

    /** Returns the schemas that a script could name, without the system schemas. */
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

    /** Returns the stored name of a schema, ignoring letter case, or null if there is no such schema. */
    public final @Nullable String schemaNamed(String name) throws SQLException {
        schemas = schemas == null ? schemas() : schemas;
        return schemas.stream().filter(name::equalsIgnoreCase).findFirst().orElse(null);
    }

    /** Returns each table with its columns in order. Tables that an extension owns are left out. */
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

    /** Returns the type of each column, in lower case and with its sizes, as in {@code numeric ( 10 , 2 )}. */
    public final Map<String, String> columnTypes(String schema, String table) throws SQLException {
        Map<String, String> types = new HashMap<>();
        try (Statement statement = sql.plain();
                ResultSet rows = statement.executeQuery(
                        "SELECT * FROM " + session.names().qualified(schema, table) + " WHERE 1 = 0")) {
            ResultSetMetaData columns = rows.getMetaData();
            for (int i = 1; i <= columns.getColumnCount(); i++) {
                String size = switch (columns.getColumnType(i)) {
                    case Types.NUMERIC, Types.DECIMAL ->
                        " ( " + columns.getPrecision(i) + " , " + Math.max(columns.getScale(i), 0) + " )";
                    case Types.TIME, Types.TIMESTAMP, Types.TIME_WITH_TIMEZONE, Types.TIMESTAMP_WITH_TIMEZONE ->
                        " ( " + digitsOfSeconds(columns, i) + " )";
                    default -> "";
                };
                types.put(columns.getColumnName(i), (columns.getColumnTypeName(i) + size).toLowerCase(Locale.ROOT));
            }
        }
        return types;
    }

    /** Returns the digits after the point in a time. MySQL's driver gives no scale, but counts them in the precision. */
    private int digitsOfSeconds(ResultSetMetaData columns, int i) throws SQLException {
        String whole = columns.getColumnType(i) == Types.TIME ? "-838:59:59." : "2000-01-01 00:00:00.";
        return session.syntax().is(SqlSyntax.Family.MYSQL)
                ? Math.max(columns.getPrecision(i) - whole.length(), 0)
                : columns.getScale(i);
    }

    /** Returns the parts of the primary key and of each unique index. */
    public final Collection<List<String>> uniqueKeys(String schema, String table) throws SQLException {
        DatabaseMetaData database = sql.connection().getMetaData();
        Map<String, List<String>> keys = new HashMap<>();
        try (ResultSet row = database.getPrimaryKeys(session.location().database(), schema, table)) {
            while (row.next()) {
                keys.computeIfAbsent("", absent -> new ArrayList<>()).add(row.getString("COLUMN_NAME"));
            }
        }
        try (ResultSet row = database.getIndexInfo(session.location().database(), schema, table, true, true)) {
            while (row.next()) {
                if (!row.getBoolean("NON_UNIQUE")) {
                    keys.computeIfAbsent(String.valueOf(row.getString("INDEX_NAME")), absent -> new ArrayList<>())
                            .add(String.valueOf(row.getString("COLUMN_NAME")));
                }
            }
        }
        return keys.values();
    }

    /** Whether a column converts each value to its type. */
    public boolean enforcesTypes() {
        return true;
    }

    /** Returns the columns that only the tables which inherit from this one have. Each row is a schema, a table and a column. */
    public List<List<String>> ownColumnsOfChildren(String schema, String table) throws SQLException {
        return List.of();
    }

    /** Returns the views, synonyms and foreign tables: the names through which a write reaches another table. */
    public List<String> views(String schema) throws SQLException {
        List<String> views = new ArrayList<>();
        try (ResultSet row = sql.connection()
                .getMetaData()
                .getTables(session.location().database(), schema, "%", new String[] {"VIEW", "SYNONYM", "FOREIGN TABLE"
                })) {
            while (row.next()) {
                if (Objects.requireNonNullElse(row.getString("TABLE_SCHEM"), schema)
                        .equals(schema)) {
                    views.add(row.getString("TABLE_NAME"));
                }
            }
        }
        return views;
    }

    /** Returns the CREATE statement of each user-defined routine. */
    public List<String> routines(String schema) throws SQLException {
        return List.of();
    }

    /**
     * Whether DROP TABLE deletes the rows first, which fires the actions of the foreign keys that refer to them.
     *
     * @param checksKeys whether the script has turned foreign key checks on or off, or null if it has done neither
     */
    public boolean dropDeletesRows(@Nullable Boolean checksKeys) throws SQLException {
        return false;
    }

    /** Returns a pair of table name and column name for each column in the schema. */
    protected List<List<String>> columns(String schema) throws SQLException {
        DatabaseMetaData database = sql.connection().getMetaData();
        Set<String> tables = new HashSet<>();
        try (ResultSet row = database.getTables(
                session.location().database(), schema, "%", new String[] {"TABLE", "BASE TABLE", "PARTITIONED TABLE"
                })) {
            while (row.next()) {
                tables.add(row.getString("TABLE_SCHEM") + "." + row.getString("TABLE_NAME"));
            }
        }
        List<List<String>> columns = new ArrayList<>();
        try (ResultSet row = database.getColumns(session.location().database(), schema, "%", "%")) {
            while (row.next()) {
                // JDBC treats the schema's name as a pattern, so rows of other schemas must be filtered out.
                String owner = row.getString("TABLE_SCHEM");
                String table = row.getString("TABLE_NAME");
                if (tables.contains(owner + "." + table) && (owner == null || owner.equals(schema))) {
                    columns.add(List.of(table, row.getString("COLUMN_NAME")));
                }
            }
        }
        return columns;
    }

    /** Returns the schemas in which some table has one of these columns. */
    public List<String> schemasWithColumn(List<String> columns) throws SQLException {
        DatabaseMetaData database = sql.connection().getMetaData();
        Set<String> holders = new TreeSet<>();
        for (String column : columns) {
            try (ResultSet row = database.getColumns(
                    session.location().database(),
                    null,
                    "%",
                    database.storesUpperCaseIdentifiers() ? column.toUpperCase(Locale.ROOT) : column)) {
                while (row.next()) {
                    holders.add(Objects.requireNonNullElse(
                            row.getString("TABLE_SCHEM"), session.location().schema()));
                }
            }
        }
        return List.copyOf(holders);
    }

    /** Returns the schemas that are searched for an unqualified name, in order. */
    public List<String> searchPath() throws SQLException {
        return List.of(session.location().schema());
    }

    /**
     * Whether the URL or the pool has chosen the connection's schema. Otherwise the schema depends on the user, or is
     * the default.
     */
    public boolean connectionNamesSchema() throws SQLException {
        return !isDefaultSchema(session.location().schema());
    }

    /** Returns the schema that the search path names first, if the connection cannot use it and has gone on to a later one. Otherwise null. */
    public @Nullable String skippedSchema() throws SQLException {
        return null;
    }

    /** Whether this is the schema that a new database starts with. */
    public boolean isDefaultSchema(String schema) {
        return schema.equalsIgnoreCase("public") || schema.equalsIgnoreCase("dbo");
    }

    /**
     * Returns the columns that a DROP ... CASCADE of the objects of this kind and name would remove. Each row is a
     * schema, a table and a column.
     */
    public List<List<String>> columnsDroppedWith(ObjectKind kind, String name) throws SQLException {
        return List.of();
    }

    /**
     * Returns the tables that have a foreign key to this table, each as schema and name.
     *
     * @param followingDeletes whether to count only keys whose ON DELETE action changes the referring rows
     */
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

    /**
     * Whether a query of this table may be tried. On some databases a failed query aborts the enclosing transaction.
     */
    public boolean mayRead(String schema, String table) throws SQLException {
        return true;
    }

    /** Whether the table has rows. Also returns true if this user cannot read the table. */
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

    /**
     * Returns a clause that limits a query to one row, for a driver that would fetch all rows despite {@code
     * setMaxRows}.
     */
    protected String firstRowOnly() {
        return "";
    }
}
