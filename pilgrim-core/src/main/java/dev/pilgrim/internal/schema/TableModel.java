package dev.pilgrim.internal.schema;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A table with its columns, constraints and indexes. The code that reads the schema fills the lists.
 *
 * @param options everything else that the database reports about the table, such as its storage or partitioning
 */
public record TableModel(
        ObjectName name,
        String options,
        List<ColumnModel> columns,
        List<KeyModel> keys,
        List<ForeignKeyModel> foreignKeys,
        List<CheckModel> checks,
        List<IndexModel> indexes) {
    public TableModel(ObjectName name, String options) {
        this(
                name,
                options,
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>());
    }

    public TableModel withOptions(String other) {
        return new TableModel(name, other, columns, keys, foreignKeys, checks, indexes);
    }

    public List<String> primaryKey() {
        return keys.stream()
                .filter(KeyModel::isPrimary)
                .flatMap(key -> key.columns().stream())
                .toList();
    }

    /**
     * Returns the table's options and its unnamed checks. A check without a name can be compared only as a part of its
     * table.
     */
    String definition() {
        return SqlText.of(
                options,
                checks.stream()
                        .filter(check -> check.name().isEmpty())
                        .map(CheckModel::definition)
                        .sorted()
                        .collect(Collectors.joining(" ")));
    }
}
