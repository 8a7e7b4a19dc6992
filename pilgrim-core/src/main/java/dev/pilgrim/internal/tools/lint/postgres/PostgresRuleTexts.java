package dev.pilgrim.internal.tools.lint.postgres;

import dev.pilgrim.internal.tools.lint.rules.Rule;

/** The lint rules for PostgreSQL, each with its name, its reason and the safe alternative. */
final class PostgresRuleTexts {
    private static final String VALIDATE_LATER = "Add it NOT VALID, and VALIDATE CONSTRAINT in a later script.";
    static final Rule CREATE_INDEX =
            Rule.lock("create-index", "writes wait for the whole build", "Use CREATE INDEX CONCURRENTLY.");
    static final Rule DROP_INDEX = new Rule(
            "drop-index", Rule.Harm.BREAK, "it takes an exclusive lock on the table", "Use DROP INDEX CONCURRENTLY.");
    static final Rule REINDEX = Rule.lock(
            "reindex",
            "writes, and reads that use the index, wait for the whole build",
            "Use REINDEX ... CONCURRENTLY.");
    static final Rule DETACH = Rule.lock(
            "detach-partition", "it takes an exclusive lock on the parent", "Use DETACH PARTITION ... CONCURRENTLY.");
    static final Rule FOREIGN_KEY =
            Rule.lock("add-foreign-key", "writes to both tables wait for a scan", VALIDATE_LATER);
    static final Rule CHECK = Rule.lock("add-check", "the table is scanned under an exclusive lock", VALIDATE_LATER);
    static final Rule NOT_NULL =
            Rule.lock("set-not-null", CHECK.reason(), "First add and validate CHECK (column IS NOT NULL).");
    static final Rule UNIQUE = Rule.lock(
            "add-unique",
            "the index is built under an exclusive lock",
            "Build a unique index CONCURRENTLY, and add the constraint USING INDEX.");
    static final Rule PRIMARY_KEY = Rule.lock("add-primary-key", UNIQUE.reason(), UNIQUE.advice());
    static final Rule EXCLUSION = Rule.lock(
            "add-exclusion",
            UNIQUE.reason(),
            "There is no online form: schedule it, and accept this finding with a comment `-- lint:accept RULE`.");
    static final Rule VOLATILE_DEFAULT = Rule.lock(
            "volatile-default",
            "the table is rewritten under an exclusive lock",
            "Add the column, set the default in a second statement, then fill the old rows.");
    static final Rule FILLED_COLUMN = Rule.lock(
            "add-generated-column", VOLATILE_DEFAULT.reason(), "Add a plain column, then fill it in batches.");
    static final Rule CHANGE_TYPE = Rule.lock(
            "change-type",
            "the table may be rewritten under an exclusive lock",
            "Add a new column, write both, and switch over.");
    static final Rule CHANGE_USED_TYPE = Rule.lock(
            "change-type",
            "a check or an index on it is worked out anew under an exclusive lock",
            "Drop that first, and add it back NOT VALID or CONCURRENTLY.");
    static final Rule REWRITE =
            Rule.lock("rewrite-table", VOLATILE_DEFAULT.reason(), "Use an online tool such as pg_repack.");
    static final Rule ATTACH = Rule.lock(
            "attach-partition",
            "the partition is scanned under an exclusive lock",
            "First add and validate a CHECK on it that matches the bounds.");
    static final Rule REFRESH = Rule.lock(
            "refresh-view",
            "reads of the view wait until it is filled",
            "Give it a unique index, and use REFRESH MATERIALIZED VIEW CONCURRENTLY.");
    static final Rule DOMAIN_COLUMN = Rule.lock(
            "add-domain-column",
            "for a domain with a constraint or a volatile default, " + VOLATILE_DEFAULT.reason(),
            "Use the base type, with a check that is added NOT VALID.");
    static final Rule CONCURRENTLY = new Rule(
            "concurrently-in-transaction",
            Rule.Harm.BREAK,
            "the server refuses this inside the script's own transaction",
            "Move it outside BEGIN and COMMIT.");
    static final Rule AFTER_LOCK = Rule.advice(
            "work-after-lock",
            "an earlier statement's exclusive lock lasts until this one has ended too",
            "Move it to a script of its own.");
    static final Rule REPEATED = Rule.advice(
            "repeated-alter",
            "each of these ALTER TABLEs scans or rewrites the table again",
            "Put the changes into one statement.");
    static final Rule UNINDEXED =
            Rule.advice("foreign-key-without-index", "each delete in the parent scans this table", "Index the column.");
    static final Rule JSON =
            Rule.advice("json-column", "json has no equality, so DISTINCT and GROUP BY fail on it", "Use jsonb.");
    static final Rule DOMAIN = Rule.advice(
            "domain-constraint",
            "changing it later locks and scans every table that uses it",
            "Use checks on the tables.");
    static final Rule ENUM =
            Rule.advice("new-enum", "its values cannot be removed or reordered later", "Consider a lookup table.");
    static final Rule ENUM_POSITION =
            Rule.advice("enum-value-position", "the value sorts last", "Say BEFORE or AFTER.");
    static final Rule RERUN = Rule.advice(
            "not-rerunnable",
            "outside a transaction, a crash here needs a look at the database before a retry",
            "Add IF NOT EXISTS or IF EXISTS.");

    static final Rule LONG_NAME =
            Rule.advice("long-name", "the server cuts a name to 63 bytes, and two may then be the same", "Shorten it.");

    static final Rule PARTITIONED_INDEX = Rule.lock(
            "create-index",
            "writes to all partitions wait for the whole build, and the server refuses CONCURRENTLY for a partitioned table",
            "Create the index ON ONLY the table. Then build one CONCURRENTLY on each partition, and attach it with ALTER INDEX ... ATTACH PARTITION.");
    static final Rule PARTITIONED_DROP = new Rule(
            "drop-index",
            Rule.Harm.BREAK,
            "it takes an exclusive lock on each partition, and the server refuses CONCURRENTLY for a partitioned table",
            "Use a plain DROP INDEX with a lock-timeout, and accept this finding with a comment `-- lint:accept RULE`.");
    static final Rule PARTITIONED_UNIQUE = Rule.lock(
            "add-unique",
            UNIQUE.reason() + ", and the server refuses USING INDEX for a partitioned table",
            "Add it with ALTER TABLE ONLY. Then add it to each partition USING an INDEX that was built CONCURRENTLY, and attach that with ALTER INDEX ... ATTACH PARTITION.");
    static final Rule PARTITIONED_KEY =
            Rule.lock("add-primary-key", PARTITIONED_UNIQUE.reason(), PARTITIONED_UNIQUE.advice());

    private PostgresRuleTexts() {}
}
