package dev.pilgrim.internal.schema;

/** A check constraint. Its name is as that of a {@link Key}. */
public record Check(String name, String expression, String options) {
    String definition() {
        return Words.of("check (" + expression + ")", options);
    }
}
