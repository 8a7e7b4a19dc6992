package dev.pilgrim.internal.schema;

import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Parses a constraint as the databases print it. The tokens start at the constraint's first keyword. */
public record ConstraintText(Tokens tokens, int from, int to) {
    public ConstraintText(Tokens tokens) {
        this(tokens, 0, tokens.size());
    }

    public KeyModel key(String name) {
        int list = tokens.nextOf(from, to, "(");
        boolean isPrimary = tokens.is(from, "PRIMARY");
        return new KeyModel(
                name,
                isPrimary,
                names(list),
                SqlText.of(
                        tokens.joined(from + (isPrimary ? 2 : 1), list),
                        beyondNames(list),
                        tokens.joined(tokens.after(list), to)));
    }

    public CheckModel check(String name) {
        int end = tokens.after(from + 1);
        return new CheckModel(name, tokens.joined(from + 2, end - 1), tokens.joined(end, to));
    }

    /** Parses a foreign key. A parent table that is named without a schema is in {@code schema}. */
    public ForeignKeyModel foreignKey(String name, String schema, String more) {
        int columns = from + 2;
        int parent = tokens.after(columns) + 1;
        boolean isQualified = tokens.is(parent + 1, ".");
        int parentColumns = parent + (isQualified ? 3 : 1);
        Map<String, String> actions = new HashMap<>();
        List<String> options = new ArrayList<>(List.of(beyondNames(columns)));
        int at = tokens.after(parentColumns);
        while (at < to) {
            int end = tokens.after(at);
            if (tokens.is(at, "ON")) {
                end = at + (tokens.isAny(at + 2, "SET", "NO") ? 4 : 3);
                actions.put(tokens.keyword(at + 1), tokens.joined(at + 2, end));
            } else {
                options.add(tokens.joined(at, end));
            }
            at = end;
        }
        options.add(more);
        return new ForeignKeyModel(
                name,
                names(columns),
                new ObjectName(isQualified ? tokens.name(parent) : schema, tokens.name(parentColumns - 1)),
                names(parentColumns),
                actions.getOrDefault("UPDATE", ""),
                actions.getOrDefault("DELETE", ""),
                SqlText.of(options.toArray(String[]::new)));
    }

    private List<String> names(int list) {
        return tokens.itemsOf(list).stream()
                .map(item -> tokens.name(tokens.is(item.from(), "PERIOD") ? item.to() - 1 : item.from()))
                .toList();
    }

    /** Returns the items of a column list that have more than a name, such as a prefix length or a sort order. */
    private String beyondNames(int list) {
        return tokens.itemsOf(list).stream()
                .filter(item -> item.to() - item.from() > 1)
                .map(item -> tokens.joined(item.from(), item.to()))
                .collect(Collectors.joining(", "));
    }
}
