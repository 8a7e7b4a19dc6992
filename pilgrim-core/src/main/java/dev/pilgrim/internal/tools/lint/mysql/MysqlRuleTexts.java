package dev.pilgrim.internal.tools.lint.mysql;

import dev.pilgrim.internal.tools.lint.rules.Rule;

/** The lint rules for MySQL and MariaDB, each with its name, its reason and the safe alternative. */
final class MysqlRuleTexts {
    private static final String COPIES = "the table is copied, and writes wait";
    private static final String SCHEDULE =
            "Use an online schema change tool, or schedule it and accept this finding with a comment `-- lint:accept RULE`.";
    private static final String ONLINE_TOOL =
            "Say ALGORITHM=INSTANT or INPLACE with LOCK=NONE, or use an online schema change tool.";

    static final Rule ALGORITHM = Rule.lock("copying-alter", COPIES, ONLINE_TOOL);
    static final Rule BESIDE_FULLTEXT =
            Rule.lock("blocking-rebuild", "since it has a FULLTEXT or SPATIAL index, " + COPIES, SCHEDULE);
    static final Rule EXPRESSION =
            Rule.lock("expression-default", COPIES, "Add the column, and set the default in a second statement.");
    static final Rule CHANGE_TYPE = Rule.lock("change-type", COPIES, "Add a new column, write both, and switch over.");
    static final Rule ENUM = Rule.lock("change-enum", COPIES, "Only append values, within the size of the storage.");
    static final Rule FOREIGN_KEY = Rule.lock(
            "add-foreign-key", COPIES, "Check the rows with a query, then add it after SET foreign_key_checks = 0.");
    static final Rule CHECK = Rule.lock("add-check", COPIES, SCHEDULE);
    static final Rule FILLED_COLUMN = Rule.lock(
            "add-generated-column", COPIES, "Add a VIRTUAL column, or a plain one that is filled in batches.");
    static final Rule VIRTUAL = Rule.lock(
            "add-generated-column", COPIES, "Add a virtual column in a statement of its own, and do not move it.");
    static final Rule INDEX =
            Rule.lock("create-index", "for this kind of index, writes wait for the whole build", SCHEDULE);
    static final Rule INLINE_KEY = Rule.advice(
            "inline-references", "MySQL before 9 accepts it and creates no key", "Use a FOREIGN KEY clause.");

    private MysqlRuleTexts() {}
}
