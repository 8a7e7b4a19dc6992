package dev.pilgrim.internal.schema;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Any object as its definition, which is the same for the same object in another database.
 *
 * @param table the table or view that it is or belongs to, or null
 * @param secret what is compared and never shown
 */
public record SchemaObject(
        String kind, String name, @Nullable ObjectName table, String definition, String secret) {
    public static final String GRANTS = "grants on";
    /** When an event starts and ends. A script may take that from the clock. */
    public static final String EVENT_TIME = "time of event";

    public SchemaObject(String kind, String name, @Nullable ObjectName table, String definition) {
        this(kind, name, table, definition, "");
    }

    public String label() {
        return kind + " " + name;
    }

    /** In lower case, without its schema, its table or its parameters. */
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
