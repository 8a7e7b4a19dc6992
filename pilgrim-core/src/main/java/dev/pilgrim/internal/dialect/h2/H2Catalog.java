package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.schema.CheckModel;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.ForeignKeyModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.KeyModel;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SequenceModel;
import dev.pilgrim.internal.schema.TableModel;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * Reads H2's catalog. Constraints with generated names are read as unnamed, since those names differ between databases.
 */
final class H2Catalog {
    private static final String TABLES =
            "SELECT TABLE_NAME FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_TYPE = 'BASE TABLE' AND TABLE_SCHEMA = ? ORDER BY 1";
    private static final String COLUMNS = """
  SELECT TABLE_NAME, COLUMN_NAME, COALESCE(DOMAIN_NAME, DATA_TYPE_SQL(TABLE_SCHEMA, TABLE_NAME, 'TABLE', DTD_IDENTIFIER)), IS_NULLABLE, COLUMN_DEFAULT, GENERATION_EXPRESSION, IDENTITY_GENERATION,
    CONCAT_WS(' ', 'start ' || NULLIF(IDENTITY_START, 1), 'increment ' || NULLIF(IDENTITY_INCREMENT, 1), 'on update ' || COLUMN_ON_UPDATE,
      CASE WHEN DEFAULT_ON_NULL THEN 'default on null' END, CASE WHEN NOT IS_VISIBLE THEN 'invisible' END)
  FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = ? ORDER BY ORDINAL_POSITION
  """;
    private static final String CONSTRAINTS = """
  SELECT c.TABLE_NAME, c.CONSTRAINT_TYPE, c.CONSTRAINT_NAME, CHECK_CLAUSE, UNIQUE_CONSTRAINT_SCHEMA, UNIQUE_CONSTRAINT_NAME, UPDATE_RULE, DELETE_RULE,
    CONCAT_WS(' ', CASE c.ENFORCED WHEN 'NO' THEN 'not enforced' END, %s)
  FROM INFORMATION_SCHEMA.TABLE_CONSTRAINTS c
  LEFT JOIN INFORMATION_SCHEMA.REFERENTIAL_CONSTRAINTS r ON r.CONSTRAINT_SCHEMA = c.CONSTRAINT_SCHEMA AND r.CONSTRAINT_NAME = c.CONSTRAINT_NAME
  LEFT JOIN INFORMATION_SCHEMA.CHECK_CONSTRAINTS h ON h.CONSTRAINT_SCHEMA = c.CONSTRAINT_SCHEMA AND h.CONSTRAINT_NAME = c.CONSTRAINT_NAME
  WHERE c.CONSTRAINT_SCHEMA = ?
  """;
    private static final String KEY_COLUMNS =
            "SELECT CONSTRAINT_SCHEMA, CONSTRAINT_NAME, TABLE_NAME, COLUMN_NAME FROM INFORMATION_SCHEMA.KEY_COLUMN_USAGE ORDER BY ORDINAL_POSITION";
    private static final String KEY_INDEXES =
            "SELECT CONSTRAINT_SCHEMA, CONSTRAINT_NAME, COLUMN_NAME FROM INFORMATION_SCHEMA.TABLE_CONSTRAINTS JOIN INFORMATION_SCHEMA.INDEX_COLUMNS USING (INDEX_SCHEMA, INDEX_NAME) ORDER BY ORDINAL_POSITION";
    private static final String INDEX_COLUMNS = """
  SELECT c.TABLE_NAME, c.INDEX_NAME, CONCAT_WS(' ', INDEX_TYPE_NAME, %s), CONCAT_WS(' ', QUOTE_IDENT(COLUMN_NAME), NULLIF(ORDERING_SPECIFICATION, 'ASC'), 'NULLS ' || NULL_ORDERING)
  FROM INFORMATION_SCHEMA.INDEXES i JOIN INFORMATION_SCHEMA.INDEX_COLUMNS c ON c.INDEX_SCHEMA = i.INDEX_SCHEMA AND c.INDEX_NAME = i.INDEX_NAME
  WHERE NOT IS_GENERATED AND i.INDEX_SCHEMA = ? ORDER BY ORDINAL_POSITION
  """;
    private static final String SEQUENCES =
            "SELECT SEQUENCE_NAME, DATA_TYPE, START_VALUE, INCREMENT, MINIMUM_VALUE, MAXIMUM_VALUE, CACHE, CYCLE_OPTION FROM INFORMATION_SCHEMA.SEQUENCES WHERE SEQUENCE_SCHEMA = ?";
    // Each query returns a kind, a name, a table and a definition.
    private static final List<String> OTHERS = List.of(
            "SELECT 'view', TABLE_NAME, TABLE_NAME, VIEW_DEFINITION FROM INFORMATION_SCHEMA.VIEWS WHERE TABLE_SCHEMA = ?",
            "SELECT 'domain', DOMAIN_NAME, '', CONCAT_WS(' ', DATA_TYPE_SQL(DOMAIN_SCHEMA, DOMAIN_NAME, 'DOMAIN', DTD_IDENTIFIER), 'default ' || DOMAIN_DEFAULT) FROM INFORMATION_SCHEMA.DOMAINS WHERE DOMAIN_SCHEMA = ?",
            "SELECT 'domain', DOMAIN_NAME, '', 'check ' || CHECK_CLAUSE FROM INFORMATION_SCHEMA.DOMAIN_CONSTRAINTS d JOIN INFORMATION_SCHEMA.CHECK_CONSTRAINTS c"
                    + " ON c.CONSTRAINT_SCHEMA = d.CONSTRAINT_SCHEMA AND c.CONSTRAINT_NAME = d.CONSTRAINT_NAME WHERE DOMAIN_SCHEMA = ?",
            "SELECT 'routine', ROUTINE_NAME, '', CONCAT_WS(' ', EXTERNAL_NAME, ROUTINE_DEFINITION) FROM INFORMATION_SCHEMA.ROUTINES WHERE ROUTINE_SCHEMA = ?",
            "SELECT 'constant', CONSTANT_NAME, '', VALUE_DEFINITION FROM INFORMATION_SCHEMA.CONSTANTS WHERE CONSTANT_SCHEMA = ?",
            "SELECT 'synonym', SYNONYM_NAME, SYNONYM_FOR, SYNONYM_FOR FROM INFORMATION_SCHEMA.SYNONYMS WHERE SYNONYM_SCHEMA = ?",
            "SELECT 'trigger', TRIGGER_NAME, EVENT_OBJECT_TABLE, CONCAT_WS(' ', ACTION_TIMING, EVENT_MANIPULATION, EVENT_OBJECT_TABLE, ACTION_ORIENTATION, JAVA_CLASS) FROM INFORMATION_SCHEMA.TRIGGERS WHERE TRIGGER_SCHEMA = ?");
    private static final String GRANTS = "SELECT '" + SchemaObject.GRANTS
            + "', COALESCE(TABLE_NAME, 'its schema'), TABLE_NAME, GRANTEE || ': ' || RIGHTS FROM INFORMATION_SCHEMA.RIGHTS WHERE TABLE_SCHEMA = ?";

    private final Sql sql;
    private final String home;
    private final Map<ObjectName, TableModel> tables = new LinkedHashMap<>();
    private final Map<ObjectName, List<List<String>>> keyColumns = new HashMap<>();
    private final List<SequenceModel> sequences = new ArrayList<>();
    private final List<SchemaObject> others = new ArrayList<>();

    H2Catalog(Session session) {
        this.sql = session.sql();
        this.home = session.location().schema();
    }

    SchemaModel read(List<String> otherSchemas, boolean withGrants) throws SQLException {
        sql.rows(KEY_COLUMNS)
                .forEach(row -> keyColumns
                        .computeIfAbsent(new ObjectName(row.get(0), row.get(1)), key -> new ArrayList<>())
                        .add(row));
        correctRenamedColumns();
        otherSchemas.forEach(schema -> others.add(new SchemaObject("schema", schema, null, "")));
        for (String schema :
                Stream.concat(Stream.of(home), otherSchemas.stream()).toList()) {
            addTables(schema);
            sql.rows(SEQUENCES, schema)
                    .forEach(row -> sequences.add(new SequenceModel(
                            name(schema, row.get(0)),
                            row.get(1),
                            row.get(2),
                            row.get(3),
                            row.get(4),
                            row.get(5),
                            row.get(6),
                            row.get(7).equals("YES"),
                            "",
                            "",
                            "")));
            for (String query : Stream.concat(OTHERS.stream(), Stream.of(GRANTS).limit(withGrants ? 1 : 0))
                    .toList()) {
                sql.rows(query, schema)
                        .forEach(row -> others.add(new SchemaObject(
                                row.get(0),
                                name(schema, row.get(1)).toString(),
                                row.get(2).isEmpty() ? null : name(schema, row.get(2)),
                                row.get(3).strip())));
            }
        }
        return new SchemaModel(List.copyOf(tables.values()), sequences, List.of(), others, List.of(), false);
    }

    /**
     * Corrects the column names of keys from their indexes. Until the database is reopened, a key shows a renamed
     * column under its old name.
     */
    private void correctRenamedColumns() throws SQLException {
        Map<ObjectName, List<String>> indexed = new HashMap<>();
        sql.rows(KEY_INDEXES)
                .forEach(
                        row -> indexed.computeIfAbsent(new ObjectName(row.get(0), row.get(1)), key -> new ArrayList<>())
                                .add(row.get(2)));
        indexed.forEach((key, columns) -> {
            List<String> unnamed = new ArrayList<>(columns);
            unnamed.removeAll(usage(key.schema(), key.name(), 3));
            for (List<String> row : keyColumns.getOrDefault(key, List.of())) {
                if (!columns.contains(row.get(3)) && !unnamed.isEmpty()) {
                    row.set(3, unnamed.remove(0));
                }
            }
        });
    }

    private ObjectName name(String schema, String name) {
        return new ObjectName(schema.equals(home) ? "" : schema, name);
    }

    private void addTables(String schema) throws SQLException {
        sql.column(TABLES, schema)
                .forEach(table -> tables.put(name(schema, table), new TableModel(name(schema, table), "")));
        forEachPart(
                COLUMNS,
                schema,
                (table, row) -> table.columns()
                        .add(new ColumnModel(
                                row.get(1),
                                row.get(2),
                                row.get(3).equals("NO"),
                                row.get(4),
                                row.get(5),
                                row.get(6),
                                "",
                                row.get(7))));
        forEachPart(withNulls(CONSTRAINTS), schema, (table, row) -> addConstraint(table, schema, row));
        Map<String, IndexModel> indexes = new HashMap<>();
        forEachPart(
                withNulls(INDEX_COLUMNS),
                schema,
                (table, row) -> indexes.computeIfAbsent(row.get(1), name -> {
                            IndexModel index = new IndexModel(
                                    name,
                                    row.get(2).contains("UNIQUE"),
                                    row.get(2).replaceAll("UNIQUE|INDEX", "").strip(),
                                    new ArrayList<>(),
                                    "",
                                    "");
                            table.indexes().add(index);
                            return index;
                        })
                        .parts()
                        .add(row.get(3)));
    }

    /** Adds the NULLS_DISTINCT column to the query if it exists. H2 has that column since version 2.2. */
    private String withNulls(String query) throws SQLException {
        boolean isKnown = !sql.value(
                        "SELECT 1 FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = 'INFORMATION_SCHEMA' AND COLUMN_NAME = 'NULLS_DISTINCT'")
                .isEmpty();
        return query.formatted(
                isKnown
                        ? "CASE NULLS_DISTINCT WHEN 'NO' THEN 'nulls not distinct' WHEN 'ALL' THEN 'nulls all distinct' END"
                        : "NULL");
    }

    private void forEachPart(String query, String schema, BiConsumer<TableModel, List<String>> reader)
            throws SQLException {
        for (List<String> row : sql.rows(query, schema)) {
            TableModel table = tables.get(name(schema, row.get(0)));
            if (table != null) {
                reader.accept(table, row);
            }
        }
    }

    private void addConstraint(TableModel table, String schema, List<String> row) {
        String name = row.get(2).matches("(?i)CONSTRAINT_[0-9A-F_]+") ? "" : row.get(2);
        List<String> columns = usage(schema, row.get(2), 3);
        switch (row.get(1)) {
            case "CHECK" -> table.checks().add(new CheckModel(name, row.get(3), ""));
            case "FOREIGN KEY" ->
                table.foreignKeys()
                        .add(new ForeignKeyModel(
                                name,
                                columns,
                                name(
                                        row.get(4),
                                        usage(row.get(4), row.get(5), 2).get(0)),
                                usage(row.get(4), row.get(5), 3),
                                row.get(6),
                                row.get(7),
                                row.get(8)));
            default -> table.keys().add(new KeyModel(name, row.get(1).equals("PRIMARY KEY"), columns, row.get(8)));
        }
    }

    private List<String> usage(String schema, String constraint, int field) {
        return keyColumns.getOrDefault(new ObjectName(schema, constraint), List.of()).stream()
                .map(row -> row.get(field))
                .toList();
    }
}
