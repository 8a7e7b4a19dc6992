package dev.pilgrim.internal.migration.builder;

import dev.pilgrim.api.schema.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes reference data as an UPDATE and a conditional INSERT for each row. That pair behaves the same on all
 * databases, while their native upserts differ.
 */
final class Upsert implements Rows {
    private final CallRecorder calls;
    private final String table;
    private final int keySize;
    private final List<String> columns;
    private final List<List<@Nullable Object>> rows = new ArrayList<>();

    Upsert(CallRecorder calls, String table, List<String> key) {
        this.calls = calls;
        this.table = table;
        this.keySize = key.size();
        this.columns = new ArrayList<>(key);
    }

    @Override
    public Rows columns(String... names) {
        calls.add("columns", (Object[]) names);
        columns.addAll(List.of(names));
        return this;
    }

    @Override
    public Rows row(@Nullable Object... values) {
        calls.add("row", values);
        rows.add(Arrays.asList(values.clone()));
        return this;
    }

    List<String> statements(SchemaSyntax syntax) {
        List<String> statements = new ArrayList<>();
        String target = syntax.name(table);
        for (List<@Nullable Object> row : rows) {
            if (row.size() != columns.size() || row.subList(0, keySize).contains(null)) {
                throw new IllegalArgumentException(
                        "a row for " + table + " needs a value for each of " + columns + ", and a key without null");
            }
            List<String> values = new ArrayList<>();
            List<String> pairs = new ArrayList<>();
            for (int i = 0; i < row.size(); i++) {
                values.add(syntax.literal(row.get(i)));
                pairs.add(syntax.name(columns.get(i)) + " = " + values.get(i));
            }
            String where = " WHERE " + String.join(" AND ", pairs.subList(0, keySize));
            if (pairs.size() > keySize) {
                statements.add(
                        "UPDATE " + target + " SET " + String.join(", ", pairs.subList(keySize, pairs.size())) + where);
            }
            statements.add(syntax.withOwnValues(
                    table,
                    columns,
                    "INSERT INTO " + target + " " + syntax.names(columns) + " SELECT " + String.join(", ", values)
                            + syntax.fromNothing() + " WHERE NOT EXISTS (SELECT 1 FROM " + target + where + ")"));
        }
        return statements;
    }
}
