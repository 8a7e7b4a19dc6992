package dev.pilgrim.internal.sql.parser;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A constraint or an index.
 *
 * @param name the name, or "" if none is given
 * @param parts the columns, in order
 * @param condition the condition of a check or a partial index, or null
 * @param isValidated false after NOT VALID or NOT ENFORCED
 * @param index the existing index named by USING INDEX, or null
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
    /**
     * The table that a foreign key references, and whether a delete in that table deletes or changes the referencing
     * rows.
     */
    public record Reference(Name table, boolean followsDeletes) {}

    /** The kind of constraint or index. OTHER covers periods, system versioning and similar clauses. */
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
     * @param expression the whole part if it has parentheses, as for a function or a prefix length; otherwise null
     */
    public record Part(String column, @Nullable Expression expression) {}

    /** The first column, or "". */
    public String firstColumn() {
        return parts.isEmpty() ? "" : parts.get(0).column();
    }

    /** Whether the server keeps an index for this constraint that can be searched by the first column. */
    public boolean isIndexed() {
        return kind == Kind.PRIMARY_KEY || kind == Kind.UNIQUE || kind == Kind.INDEX;
    }
}
