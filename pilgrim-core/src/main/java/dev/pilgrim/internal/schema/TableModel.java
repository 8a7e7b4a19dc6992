package dev.pilgrim.internal.schema;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A table with its parts. A reader fills the lists.
 *
 * @param options all else that the database says of it, such as its storage or its partitioning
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

    /** A check without a name can only be told as a part of its table. */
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
