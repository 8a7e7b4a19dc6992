package dev.pilgrim.internal.tools.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.schema.Difference;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Checksum;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.Blob;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A schema with all its rows, read so that the results of two runs can be compared. */
public final class DatabaseContents {
    private static final int LONGEST_VALUE = 200;

    // Salts the hash that is shown for a masked value, so that the hash does not help to guess the value.
    private static final String SALT = UUID.randomUUID().toString();

    private final SchemaModel schema;
    private final SecretMasker secrets;
    private final Map<String, Rows> tables = new TreeMap<>();

    private record Rows(List<String> columns, List<List<String>> values) {
        /**
         * Returns the rows as text, with only the selected columns. The rows are sorted, so that their order on disk
         * does not matter.
         */
        List<String> only(Predicate<String> isTaken) {
            return values.stream()
                    .map(row -> IntStream.range(0, columns.size())
                            .filter(i -> isTaken.test(columns.get(i)))
                            .mapToObj(i -> columns.get(i) + "=" + row.get(i))
                            .collect(Collectors.joining(", ", "(", ")")))
                    .sorted()
                    .toList();
        }
    }

    private DatabaseContents(SchemaModel schema, SecretMasker secrets) {
        this.schema = schema;
        this.secrets = secrets;
    }

    static DatabaseContents read(SchemaModel schema, Session session, SecretMasker secrets) throws SQLException {
        DatabaseContents contents = new DatabaseContents(schema, secrets);
        for (TableModel table : schema.tables()) {
            ObjectName name = table.name();
            String qualified = session.names()
                    .qualified(name.schema().isEmpty() ? session.location().schema() : name.schema(), name.name());
            try (Statement statement = session.sql().plain();
                    ResultSet result = statement.executeQuery("SELECT * FROM " + qualified)) {
                contents.tables.put(name.toString(), contents.rowsOf(result));
            }
        }
        return contents;
    }

    private Rows rowsOf(ResultSet result) throws SQLException {
        Rows rows = new Rows(new ArrayList<>(), new ArrayList<>());
        for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
            rows.columns().add(result.getMetaData().getColumnLabel(column));
        }
        while (result.next()) {
            List<String> row = new ArrayList<>();
            for (int column = 1; column <= rows.columns().size(); column++) {
                row.add(valueAt(result, column));
            }
            rows.values().add(row);
        }
        return rows;
    }

    private String valueAt(ResultSet result, int column) throws SQLException {
        Object value = result.getObject(column);
        if (value == null) {
            return "NULL";
        }
        String text = value instanceof byte[] bytes
                ? HexFormat.of().formatHex(bytes)
                : value instanceof Blob blob
                        ? HexFormat.of().formatHex(blob.getBytes(1, (int) blob.length()))
                        : String.valueOf(result.getString(column));
        String shown = secrets.mask(text);
        shown = shown.substring(0, Math.min(shown.length(), LONGEST_VALUE));
        return "'" + shown.replace("\\", "\\\\").replace("\r", "\\r").replace("\n", "\\n") + "'"
                + (shown.equals(text)
                        ? ""
                        : " #" + Checksum.of((SALT + text).getBytes(UTF_8)).substring(0, 16));
    }

    /** Returns the objects whose definitions, and the columns whose values, differ between the two databases. */
    public Set<String> variationsFrom(DatabaseContents other) {
        Set<String> varying = new TreeSet<>();
        DifferenceReporter.betweenRuns(schema, other.schema, List.of())
                .forEach(difference -> varying.add(difference.object()));
        tables.forEach((table, rows) -> {
            Rows others = other.tables.get(table);
            for (String column : others == null ? List.<String>of() : rows.columns()) {
                if (!rows.only(column::equals).equals(requireNonNull(others).only(column::equals))) {
                    varying.add(valuesOf(table, column));
                }
            }
        });
        return varying;
    }

    private static String valuesOf(String table, String column) {
        return "the values of " + table + "." + column;
    }

    /**
     * Returns one line for each difference, except those in {@code varying}, which comes from {@link #variationsFrom}.
     */
    public List<String> differencesTo(DatabaseContents found, Set<String> varying) {
        List<String> differences = new ArrayList<>();
        for (Difference difference : DifferenceReporter.betweenRuns(schema, found.schema, List.of())) {
            if (!varying.contains(difference.object())) {
                differences.add(difference.object() + " is " + DifferenceReporter.describe(difference, secrets));
            }
        }
        tables.forEach((table, rows) -> {
            Rows others = found.tables.get(table);
            if (others == null) {
                return;
            }
            Predicate<String> isCompared = column -> rows.columns().contains(column)
                    && others.columns().contains(column)
                    && !varying.contains(valuesOf(table, column));
            List<String> expected = rows.only(isCompared);
            List<String> actual = others.only(isCompared);
            if (expected.size() != actual.size()) {
                differences.add("table " + table + " has " + ProgressText.count(actual.size(), "row") + " in place of "
                        + expected.size());
            } else if (!expected.equals(actual)) {
                differences.add("table " + table + " has the row " + firstOnlyIn(actual, expected) + " in place of "
                        + firstOnlyIn(expected, actual));
            }
        });
        return differences;
    }

    private static String firstOnlyIn(List<String> rows, List<String> others) {
        Map<String, Integer> counts = new HashMap<>();
        others.forEach(row -> counts.merge(row, 1, Integer::sum));
        for (String row : rows) {
            if (counts.merge(row, -1, Integer::sum) < 0) {
                return Excerpt.line(row, 1000);
            }
        }
        throw new IllegalStateException("lists of one size that differ each have a row of their own");
    }
}
