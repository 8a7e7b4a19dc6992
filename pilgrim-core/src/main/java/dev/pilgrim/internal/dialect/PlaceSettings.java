package dev.pilgrim.internal.dialect;

import org.jspecify.annotations.Nullable;

/**
 * Where the settings put the scripts and their history.
 *
 * @param schema where scripts start, or null for the connection's schema
 * @param historySchema where the history table is, or null for that same schema
 * @param createsSchema whether a missing one is made before the first write
 */
public record PlaceSettings(
        @Nullable String schema, @Nullable String historySchema, String table, boolean createsSchema) {
    public PlaceSettings inSchema(@Nullable String other) {
        return new PlaceSettings(other, historySchema, table, createsSchema);
    }

    public PlaceSettings withHistoryIn(@Nullable String other) {
        return new PlaceSettings(schema, other, table, createsSchema);
    }

    /** The connection's own schema, for a look at the database as a whole. */
    public PlaceSettings anywhere() {
        return new PlaceSettings(null, null, table, false);
    }

    /** The schema that the settings name for the history, by either name. */
    public @Nullable String schemaOfHistory() {
        return historySchema != null ? historySchema : schema;
    }
}
