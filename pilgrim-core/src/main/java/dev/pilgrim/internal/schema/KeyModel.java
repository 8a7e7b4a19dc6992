package dev.pilgrim.internal.schema;

import java.util.List;

/** A primary key or a unique constraint. The name is "" unless the key would have the same name in another database. */
public record KeyModel(String name, boolean isPrimary, List<String> columns, String options) {
    public KeyModel withOptions(String more) {
        return new KeyModel(name, isPrimary, columns, SqlText.of(options, more));
    }

    String definition() {
        return SqlText.of(SqlText.list(columns), options);
    }
}
