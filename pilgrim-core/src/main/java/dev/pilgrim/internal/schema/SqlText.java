package dev.pilgrim.internal.schema;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts definitions together. */
public final class SqlText {
    private SqlText() {}

    /** Those that are not empty, with a blank between them. */
    public static String of(String... words) {
        return Stream.of(words)
                .map(String::strip)
                .filter(word -> !word.isEmpty())
                .collect(Collectors.joining(" "));
    }

    /** The value after its label, or "" if there is no value. */
    public static String labelled(String label, String value) {
        return value.isEmpty() ? "" : label + " " + value;
    }

    static String list(List<String> items) {
        return items.isEmpty() ? "" : "(" + String.join(", ", items) + ")";
    }
}
