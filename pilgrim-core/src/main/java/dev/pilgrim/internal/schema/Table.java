package dev.pilgrim.internal.schema;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A table with its parts. A reader fills the lists.
 *
 * @param options all else that the database says of it, such as its storage or its partitioning
 */
public record Table(
        ObjectName name,
        String options,
        List<Column> columns,
        List<Key> keys,
        List<ForeignKey> foreignKeys,
        List<Check> checks,
        List<Index> indexes) {
    public Table(ObjectName name, String options) {
        this(
                name,
                options,
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>());
    }

    public Table withOptions(String other) {
        return new Table(name, other, columns, keys, foreignKeys, checks, indexes);
    }

    public List<String> primaryKey() {
        return keys.stream()
                .filter(Key::isPrimary)
                .flatMap(key -> key.columns().stream())
                .toList();
    }

    /** A check without a name can only be told as a part of its table. */
    String definition() {
        return Words.of(
                options,
                checks.stream()
                        .filter(check -> check.name().isEmpty())
                        .map(Check::definition)
                        .sorted()
                        .collect(Collectors.joining(" ")));
    }
}
