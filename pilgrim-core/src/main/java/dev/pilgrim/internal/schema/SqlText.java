package dev.pilgrim.internal.schema;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Joins pieces of SQL into definitions. */
public final class SqlText {
    private SqlText() {}

    /** Joins the words that are not empty, with a space between them. */
    public static String of(String... words) {
        return Stream.of(words)
                .map(String::strip)
                .filter(word -> !word.isEmpty())
                .collect(Collectors.joining(" "));
    }

    /** Returns the label followed by the value, or "" if the value is empty. */
    public static String labelled(String label, String value) {
        return value.isEmpty() ? "" : label + " " + value;
    }

    static String list(List<String> items) {
        return items.isEmpty() ? "" : "(" + String.join(", ", items) + ")";
    }
}
