package dev.pilgrim.internal.effects;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a statement does to a table or a schema.
 *
 * @param other the new name, the column that is dropped or the table that is copied; otherwise null
 * @param columns for a copy, the words that choose its columns; for an UPDATE, the columns that it sets
 */
public record Effect(Type type, Name target, @Nullable Name other, Set<String> columns) {
    Effect(Type type, Name target, @Nullable Name other) {
        this(type, target, other, Set.of());
    }

    /** What is done. */
    public enum Type {
        CREATE_TABLE,
        DROP_TABLE,
        RENAME_TABLE,
        DROP_COLUMN,
        /** DELETE, TRUNCATE, or the drop of a partition. */
        REMOVE_ROWS,
        /** TRUNCATE with CASCADE, which also empties the tables that refer to it. */
        REMOVE_REFERRING_ROWS,
        /** UPDATE, or an insert that replaces rows. */
        CHANGE_ROWS,
        ADD_ROWS,
        /** The table gets all rows of the other one. */
        COPY_ROWS,
        /** With CASCADE, which takes the columns of that type along. */
        DROP_TYPE,
        CREATE_SCHEMA,
        DROP_SCHEMA,
        /** From here on, bare names mean this schema. */
        ENTER_SCHEMA
    }
}
