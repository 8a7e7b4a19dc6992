package dev.pilgrim.internal.dialect.postgres.lint;

import dev.pilgrim.internal.rules.Rule;

/** PostgreSQL's lint rules: what each is called, why it matters, and its safe form. */
final class PostgresHazards {
    private static final String VALIDATE_LATER = "Add it NOT VALID, and VALIDATE CONSTRAINT in a later script.";
    static final Rule CREATE_INDEX =
            lock("create-index", "writes wait for the whole build", "Use CREATE INDEX CONCURRENTLY.");
    static final Rule DROP_INDEX = new Rule(
            "drop-index", Rule.Harm.BREAK, "it takes an exclusive lock on the table", "Use DROP INDEX CONCURRENTLY.");
    static final Rule REINDEX = lock(
            "reindex",
            "writes, and reads that use the index, wait for the whole build",
            "Use REINDEX ... CONCURRENTLY.");
    static final Rule DETACH = lock(
            "detach-partition", "it takes an exclusive lock on the parent", "Use DETACH PARTITION ... CONCURRENTLY.");
    static final Rule FOREIGN_KEY = lock("add-foreign-key", "writes to both tables wait for a scan", VALIDATE_LATER);
    static final Rule CHECK = lock("add-check", "the table is scanned under an exclusive lock", VALIDATE_LATER);
    static final Rule NOT_NULL =
            lock("set-not-null", CHECK.reason(), "First add and validate CHECK (column IS NOT NULL).");
    static final Rule UNIQUE = lock(
            "add-unique",
            "the index is built under an exclusive lock",
            "Build a unique index CONCURRENTLY, and add the constraint USING INDEX.");
    static final Rule PRIMARY_KEY = lock("add-primary-key", UNIQUE.reason(), UNIQUE.advice());
    static final Rule EXCLUSION =
            lock("add-exclusion", UNIQUE.reason(), "There is no online form: schedule it, and accept this finding.");
    static final Rule VOLATILE_DEFAULT = lock(
            "volatile-default",
            "the table is rewritten under an exclusive lock",
            "Add the column, set the default in a second statement, then fill the old rows.");
    static final Rule FILLED_COLUMN =
            lock("add-generated-column", VOLATILE_DEFAULT.reason(), "Add a plain column, then fill it in batches.");
    static final Rule CHANGE_TYPE = lock(
            "change-type",
            "the table may be rewritten under an exclusive lock",
            "Add a new column, write both, and switch over.");
    static final Rule REWRITE =
            lock("rewrite-table", VOLATILE_DEFAULT.reason(), "Use an online tool such as pg_repack.");
    static final Rule CONCURRENTLY = new Rule(
            "concurrently-in-transaction",
            Rule.Harm.BREAK,
            "the server refuses this inside the script's own transaction",
            "Move it outside BEGIN and COMMIT.");
    static final Rule NO_TIMEOUT = advice(
            "no-lock-timeout",
            "traffic queues behind this statement while it waits for its lock",
            "Give the marker lock-timeout:5s, or set lock-timeout for all scripts.");
    static final Rule AFTER_LOCK = advice(
            "work-after-lock",
            "an earlier statement's exclusive lock lasts until this one has ended too",
            "Move it to a script of its own.");
    static final Rule REPEATED = advice(
            "repeated-alter",
            "each of these ALTER TABLEs scans or rewrites the table again",
            "Put the changes into one statement.");
    static final Rule UNINDEXED =
            advice("foreign-key-without-index", "each delete in the parent scans this table", "Index the column.");
    static final Rule JSON =
            advice("json-column", "json has no equality, so DISTINCT and GROUP BY fail on it", "Use jsonb.");
    static final Rule DOMAIN = advice(
            "domain-constraint",
            "changing it later locks and scans every table that uses it",
            "Use checks on the tables.");
    static final Rule ENUM =
            advice("new-enum", "its values cannot be removed or reordered later", "Consider a lookup table.");
    static final Rule ENUM_POSITION = advice("enum-value-position", "the value sorts last", "Say BEFORE or AFTER.");
    static final Rule RERUN = advice(
            "not-rerunnable",
            "outside a transaction, a crash here needs a look at the database before a retry",
            "Add IF NOT EXISTS or IF EXISTS.");

    private PostgresHazards() {}

    private static Rule lock(String name, String reason, String advice) {
        return new Rule(name, Rule.Harm.LOCK, reason, advice);
    }

    private static Rule advice(String name, String reason, String advice) {
        return new Rule(name, Rule.Harm.ADVICE, reason, advice);
    }
}
