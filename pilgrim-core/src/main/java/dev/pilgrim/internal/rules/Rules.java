package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.SqlStatement;

/** Looks at the statements of one section, in order. */
public interface Rules {
    void check(SqlStatement statement, LintContext context);

    /** Whether Orders, with or without quotes, is another table than orders. */
    default boolean keepsCaseOfName(boolean isQuoted) {
        return false;
    }

    /** Whether a plain EXECUTE names a prepared statement, and so takes no text. */
    default boolean executesByName(boolean inBlock) {
        return false;
    }

    /** Whether a SELECT of this function, which no script defines, may change the schema. */
    default boolean mayChangeSchema(String function) {
        return false;
    }

    /** For what can be judged only when the section has ended. */
    default void end(LintContext context) {}
}
