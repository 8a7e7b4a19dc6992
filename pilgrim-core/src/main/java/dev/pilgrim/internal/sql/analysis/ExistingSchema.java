package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the database has before the scripts run. Each name is as {@link dev.pilgrim.internal.sql.LetterCase#normalize} gives it. */
public interface ExistingSchema {
    /** For a reading without a catalog, in which a bare name has the schema "". */
    ExistingSchema NONE = new ExistingSchema() {};

    /** A table or a view, with its columns in their order. */
    record Table(ObjectKind kind, String name, List<String> columns) {}

    /**
     * For a reading without a catalog. The schema in which scripts start is then called "".
     *
     * @param home the name of that schema, or null for any of the usual ones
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

    /** The one spelling of a schema that has several. */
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

    /** The routines that users or extensions have made. */
    default List<Create> routines(String schema) {
        return List.of();
    }
}
