package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.SqlStatement;

/** Looks at the statements of one section, in order. */
public interface Rules {
    void check(SqlStatement statement, LintContext context);

    /** For what can be judged only when the section has ended. */
    default void end(LintContext context) {}
}
