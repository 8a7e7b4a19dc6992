package dev.pilgrim.internal.sql.parser;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A constraint or an index.
 *
 * @param name "" if it is given none
 * @param parts its columns, in their order
 * @param condition that of a check or of a partial index, or null
 * @param isValidated false after NOT VALID or NOT ENFORCED
 * @param index the existing index that it takes over with USING INDEX, or null
 */
public record Constraint(
        Kind kind,
        String name,
        List<Part> parts,
        @Nullable Expression condition,
        boolean isValidated,
        boolean isHash,
        @Nullable Name index,
        @Nullable Reference reference) {
    /** The table that a foreign key points at, and whether a delete there deletes or changes rows here. */
    public record Reference(Name table, boolean followsDeletes) {}

    /** OTHER is for a period, system versioning and the like. */
    public enum Kind {
        PRIMARY_KEY,
        UNIQUE,
        INDEX,
        FULLTEXT,
        SPATIAL,
        FOREIGN_KEY,
        CHECK,
        NOT_NULL,
        EXCLUSION,
        OTHER
    }

    /**
     * One column of a key.
     *
     * @param expression all of the part if it has brackets, as a function or the length of a prefix has; otherwise null
     */
    public record Part(String column, @Nullable Expression expression) {}

    /** The first column, or "". */
    public String firstColumn() {
        return parts.isEmpty() ? "" : parts.get(0).column();
    }

    /** Whether the server keeps an index for it that can be searched by its first column. */
    public boolean isIndexed() {
        return kind == Kind.PRIMARY_KEY || kind == Kind.UNIQUE || kind == Kind.INDEX;
    }
}
