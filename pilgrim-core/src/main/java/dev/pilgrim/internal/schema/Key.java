package dev.pilgrim.internal.schema;

import java.util.List;

/** A primary key or a unique constraint. The name is "" if it has none that would be the same in another database. */
public record Key(String name, boolean isPrimary, List<String> columns, String options) {
    public Key withOptions(String more) {
        return new Key(name, isPrimary, columns, Words.of(options, more));
    }

    String definition() {
        return Words.of(Words.list(columns), options);
    }
}
