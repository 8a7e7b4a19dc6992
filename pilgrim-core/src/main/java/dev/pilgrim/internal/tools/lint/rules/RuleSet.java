package dev.pilgrim.internal.tools.lint.rules;

import dev.pilgrim.internal.sql.analysis.Visit;

/** A group of lint rules that checks the operations of one section, in order. */
public interface RuleSet {
    void check(Visit visit, LintContext context);

    /** Reports what can be judged only when the section has ended. */
    default void end(LintContext context) {}
}
