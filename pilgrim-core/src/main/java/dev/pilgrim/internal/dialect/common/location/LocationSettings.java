package dev.pilgrim.internal.dialect.common.location;

import org.jspecify.annotations.Nullable;

/**
 * Where the settings put the scripts and their history.
 *
 * @param schema where scripts start, or null for the connection's schema
 * @param historySchema where the history table is, or null for that same schema
 * @param createsSchema whether a missing one is made before the first write
 */
public record LocationSettings(
        @Nullable String schema, @Nullable String historySchema, String table, boolean createsSchema, Naming naming) {
    public static final String DEFAULT_TABLE = "pilgrim_migrations";

    /** Where the schema's name comes from. */
    public enum Naming {
        SETTING,
        /** Flyway's settings or the connection. Flyway takes the name exactly as it is, and creates that schema by default. */
        FLYWAY,
        /** One of many schemas that each get all the scripts. */
        TENANT,
        /** The argument {@code schema}, which the first release dropped. */
        URL
    }

    public LocationSettings inSchema(@Nullable String other, Naming by) {
        return new LocationSettings(other, historySchema, table, createsSchema && naming != Naming.FLYWAY, by);
    }

    public LocationSettings withHistoryIn(@Nullable String other) {
        return new LocationSettings(schema, other, table, createsSchema, naming);
    }

    /** The connection's own schema, which may be missing, for a look at the database as a whole. */
    public LocationSettings anywhere() {
        return new LocationSettings(null, null, table, true, Naming.SETTING);
    }

    /** The schema that the settings name for the history, by either name. */
    public @Nullable String schemaOfHistory() {
        return historySchema != null ? historySchema : schema;
    }
}
