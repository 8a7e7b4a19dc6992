package dev.pilgrim.internal.schema;

import org.jspecify.annotations.Nullable;

/** An object that the second schema has and the first has not, the other way round, or both in different forms. */
public record Difference(
        String object, @Nullable String expected, @Nullable String found) {
    public String kind() {
        return expected == null ? "added" : found == null ? "removed" : "changed";
    }

    public boolean isOfEventTime() {
        return object.startsWith(SchemaObject.EVENT_TIME);
    }
}
