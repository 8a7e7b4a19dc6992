package dev.pilgrim.api.schema;

import org.jspecify.annotations.Nullable;

/** The rows of an upsert. Not meant to be implemented by users: methods may be added. */
public interface Rows {
    /** Names the columns beside the key. */
    Rows columns(String... names);

    /** Adds a row: the key's values, then the other columns'. Each is null or what {@link Column#defaultValue} takes. */
    Rows row(@Nullable Object... values);
}
