package dev.pilgrim.internal.migration.source;

/** When a script runs. */
public enum ScriptRole {
    /** Runs once, at its position in the order. */
    VERSIONED,
    /** Runs after all versioned scripts, and again whenever its text changes. */
    REPEATABLE,
    /** A callback that runs before the scripts. It has no history row. */
    BEFORE_RUN,
    /** A callback that runs after the scripts. It has no history row. */
    AFTER_RUN
}
