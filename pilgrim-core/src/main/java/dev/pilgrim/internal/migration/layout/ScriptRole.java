package dev.pilgrim.internal.migration.layout;

/** When a script runs. */
public enum ScriptRole {
    /** Once, in its order. */
    VERSIONED,
    /** After all others, and again whenever it changes. */
    REPEATABLE,
    /** Before each run, with no history row. */
    BEFORE_RUN,
    /** After each run, with no history row. */
    AFTER_RUN
}
