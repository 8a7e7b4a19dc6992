package dev.pilgrim.internal.schema;

import org.jspecify.annotations.Nullable;

/**
 * An object that differs between two schemas. {@code expected} and {@code found} are its definitions, and are null
 * where a schema lacks the object.
 */
public record Difference(
        String object, @Nullable String expected, @Nullable String found) {
    public String kind() {
        return expected == null ? "added" : found == null ? "removed" : "changed";
    }

    public boolean isOfEventTime() {
        return object.startsWith(SchemaObject.EVENT_TIME);
    }
}
