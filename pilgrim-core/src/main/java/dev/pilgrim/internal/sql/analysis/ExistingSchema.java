package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The objects in the database before the scripts run. Each name is normalised by {@link
 * dev.pilgrim.internal.sql.LetterCase#normalize}.
 */
public interface ExistingSchema {
    /** The instance for an analysis without a catalog. An unqualified name has the schema "". */
    ExistingSchema NONE = new ExistingSchema() {};

    /** A table or a view, with its columns in their order. */
    record Table(ObjectKind kind, String name, List<String> columns) {}

    /**
     * Returns an instance for an analysis without a catalog, in which the scripts' initial schema is called "".
     *
     * @param home the name of the initial schema, or null for any of public, main and dbo
     */
    static ExistingSchema unknown(@Nullable String home) {
        return new ExistingSchema() {
            @Override
            public String canonical(String schema) {
                return (home == null
                                ? List.of("public", "main", "dbo").contains(schema)
                                : schema.equalsIgnoreCase(home))
                        ? ""
                        : schema;
            }
        };
    }

    /** Returns the canonical name of a schema that has several names. */
    default String canonical(String schema) {
        return schema;
    }

    default List<String> searchPath() {
        return List.of("");
    }

    /** All schemas, or null if there is no catalog. */
    default @Nullable Set<String> schemas() {
        return null;
    }

    default List<Table> tables(String schema) {
        return List.of();
    }

    /** Returns the routines that users or extensions have created in the schema. */
    default List<Create> routines(String schema) {
        return List.of();
    }
}
