package dev.pilgrim.internal.dialect;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.ComparisonGap;
import dev.pilgrim.internal.schema.ForeignKeyModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.KeyModel;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.TableModel;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Reads the schema in which scripts start from JDBC metadata. Keys and indexes get no names, since generated names
 * differ between databases.
 */
final class JdbcCatalog {
    private final DatabaseMetaData database;
    private final String catalog;
    private final String schema;

    private interface Reader {
        void read(ResultSet row) throws SQLException;
    }

    JdbcCatalog(Session session) throws SQLException {
        database = session.sql().connection().getMetaData();
        catalog = session.location().database();
        schema = session.location().schema();
    }

    SchemaModel read() throws SQLException {
        Map<String, TableModel> tables = new TreeMap<>();
        Set<String> views = new HashSet<>();
        each(
                database.getTables(
                        catalog, schema, "%", new String[] {"TABLE", "BASE TABLE", "PARTITIONED TABLE", "VIEW"}),
                row -> {
                    String name = row.getString("TABLE_NAME");
                    tables.put(name, new TableModel(ObjectName.of(name), ""));
                    if (row.getString("TABLE_TYPE").equals("VIEW")) {
                        views.add(name);
                    }
                });
        each(database.getColumns(catalog, schema, "%", "%"), row -> {
            TableModel table = tables.get(row.getString("TABLE_NAME"));
            if (table != null) {
                table.columns().add(column(row));
            }
        });
        List<SchemaObject> others = new ArrayList<>();
        for (String name : views) {
            TableModel view = requireNonNull(tables.remove(name));
            others.add(new SchemaObject(
                    "view",
                    name,
                    view.name(),
                    view.columns().stream()
                            .map(column -> column.name() + " " + column.type())
                            .collect(Collectors.joining(", "))));
        }
        for (TableModel table : tables.values()) {
            addKeys(table);
            addIndexes(table);
        }
        ComparisonGap gap = ComparisonGap.of(
                "only what JDBC metadata gives was compared: tables, columns, keys and indexes",
                "Compare checks, views, routines, triggers and grants by other means.");
        return new SchemaModel(List.copyOf(tables.values()), List.of(), List.of(), others, List.of(gap), true);
    }

    private static ColumnModel column(ResultSet row) throws SQLException {
        String name = row.getString("COLUMN_NAME");
        String type = row.getString("TYPE_NAME") + "(" + row.getInt("COLUMN_SIZE") + ", " + row.getInt("DECIMAL_DIGITS")
                + ")";
        boolean isRequired = row.getInt("NULLABLE") == DatabaseMetaData.columnNoNulls;
        String fallback =
                Objects.requireNonNullElse(row.getString("COLUMN_DEF"), "").strip();
        // Ignore the default of an Oracle identity column: its sequence has a different number in each database.
        boolean isIdentity = fallback.contains("ISEQ$$");
        return new ColumnModel(
                name, type, isRequired, isIdentity ? "" : fallback, "", isIdentity ? "column" : "", "", "");
    }

    private void addKeys(TableModel table) throws SQLException {
        List<String> key = new ArrayList<>();
        each(
                database.getPrimaryKeys(catalog, schema, table.name().name()),
                row -> key.add(row.getString("COLUMN_NAME")));
        if (!key.isEmpty()) {
            table.keys().add(new KeyModel("", true, key, ""));
        }
        each(database.getImportedKeys(catalog, schema, table.name().name()), row -> {
            String parentSchema = Objects.requireNonNullElse(row.getString("PKTABLE_SCHEM"), schema);
            ObjectName parent =
                    new ObjectName(parentSchema.equals(schema) ? "" : parentSchema, row.getString("PKTABLE_NAME"));
            table.foreignKeys()
                    .add(new ForeignKeyModel(
                            "", List.of(row.getString("FKCOLUMN_NAME")), parent, List.of(), "", "", ""));
        });
    }

    private void addIndexes(TableModel table) throws SQLException {
        Map<String, IndexModel> indexes = new TreeMap<>();
        each(database.getIndexInfo(catalog, schema, table.name().name(), false, true), row -> {
            boolean isUnique = !row.getBoolean("NON_UNIQUE");
            String name = row.getString("INDEX_NAME");
            if (name != null) {
                indexes.computeIfAbsent(name, same -> new IndexModel("", isUnique, "", new ArrayList<>(), "", ""))
                        .parts()
                        .add(String.valueOf(row.getString("COLUMN_NAME")));
            }
        });
        table.indexes().addAll(indexes.values());
    }

    private static void each(ResultSet result, Reader reader) throws SQLException {
        try (result) {
            while (result.next()) {
                reader.read(result);
            }
        }
    }
}
