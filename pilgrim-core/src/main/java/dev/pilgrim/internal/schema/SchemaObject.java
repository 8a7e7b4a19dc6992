package dev.pilgrim.internal.schema;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Any schema object with its definition. The same object has the same definition in every database.
 *
 * @param table the table or view that the object is or belongs to, or null
 * @param secret text that is compared but never shown
 */
public record SchemaObject(
        String kind, String name, @Nullable ObjectName table, String definition, String secret) {
    public static final String GRANTS = "grants on";
    /**
     * The kind of object that holds a scheduled event's start and end. A script may take those times from the clock.
     */
    public static final String EVENT_TIME = "time of event";

    public SchemaObject(String kind, String name, @Nullable ObjectName table, String definition) {
        this(kind, name, table, definition, "");
    }

    public String label() {
        return kind + " " + name;
    }

    /** Returns the name in lower case, without its schema, table or parameters. */
    public String bareName() {
        return name.toLowerCase(Locale.ROOT)
                .replaceFirst("(?s)\\(.*", "")
                .replaceFirst("^(function|procedure) |^.*\\.", "");
    }

    public boolean isCode() {
        return List.of("view", "routine", "trigger").contains(kind);
    }

    @Override
    public String toString() {
        return label();
    }
}
