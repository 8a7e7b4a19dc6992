package dev.pilgrim.internal.schema;

/** A check constraint. Its name may be "", as for a {@link KeyModel}. */
public record CheckModel(String name, String expression, String options) {
    String definition() {
        return SqlText.of("check (" + expression + ")", options);
    }
}
