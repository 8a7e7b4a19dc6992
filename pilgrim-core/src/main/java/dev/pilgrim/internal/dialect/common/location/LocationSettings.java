package dev.pilgrim.internal.dialect.common.location;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The configured schemas and table name for the scripts and their history.
 *
 * @param schema the schema in which scripts start, or null for the connection's schema
 * @param historySchema the schema of the history table, or null for the schema in which scripts start
 * @param createsSchema whether a missing schema is created before the first write
 * @param otherSchemas further schemas that belong to the scripts, beside {@code schema}
 */
public record LocationSettings(
        @Nullable String schema,
        @Nullable String historySchema,
        String table,
        boolean createsSchema,
        Naming naming,
        List<String> otherSchemas) {
    public static final String DEFAULT_TABLE = "pilgrim_migrations";

    /** Where the schema's name comes from. */
    public enum Naming {
        SETTING,
        /**
         * Another tool's settings, or the connection. That tool uses the name exactly as given, and creates the schema by default.
         */
        OTHER_TOOL,
        /** A list of tenants: the schema is one of many that each get all the scripts. */
        TENANT,
        /**
         * The URL argument {@code schema}. Pilgrim's first release ignores this argument, so an existing history may be
         * in the connection's schema.
         */
        URL
    }

    public LocationSettings(
            @Nullable String schema,
            @Nullable String historySchema,
            String table,
            boolean createsSchema,
            Naming naming) {
        this(schema, historySchema, table, createsSchema, naming, List.of());
    }

    public LocationSettings withTable(String other) {
        return new LocationSettings(schema, historySchema, other, createsSchema, naming, otherSchemas);
    }

    public LocationSettings withOtherSchemas(List<String> others) {
        return new LocationSettings(schema, historySchema, table, createsSchema, naming, others);
    }

    public LocationSettings inSchema(@Nullable String other, Naming by) {
        return new LocationSettings(other, historySchema, table, createsSchema && naming != Naming.OTHER_TOOL, by);
    }

    public LocationSettings withHistoryIn(@Nullable String other) {
        return new LocationSettings(schema, other, table, createsSchema, naming, otherSchemas);
    }

    /**
     * Returns settings for inspecting the database as a whole. They use the connection's own schema, which need not
     * exist.
     */
    public LocationSettings anywhere() {
        return new LocationSettings(null, null, table, true, Naming.SETTING);
    }

    /** Returns the configured schema of the history: {@code historySchema} if it is set, otherwise {@code schema}. */
    public @Nullable String schemaOfHistory() {
        return historySchema != null ? historySchema : schema;
    }

    /** Returns all schemas that belong to the scripts, or none if the settings name no schema. {@code stored} is {@code schema} as the database stores it. */
    public List<String> namedSchemas(String stored) {
        return schema == null
                ? List.of()
                : Stream.concat(Stream.of(stored), otherSchemas.stream()).toList();
    }
}
