package dev.pilgrim.internal.schema;

/**
 * A column. Its type and its expressions are spelled as the database prints them.
 *
 * @param generation the expression of a generated column
 * @param identity how the database numbers the column, such as {@code always} or {@code auto_increment}
 */
public record ColumnModel(
        String name,
        String type,
        boolean isRequired,
        String defaultValue,
        String generation,
        String identity,
        String collation,
        String options) {
    String definition() {
        return SqlText.of(
                type,
                SqlText.labelled("collate", collation),
                isRequired ? "not null" : "",
                SqlText.labelled("default", defaultValue),
                SqlText.labelled("generated", generation),
                SqlText.labelled("identity", identity),
                options);
    }
}
