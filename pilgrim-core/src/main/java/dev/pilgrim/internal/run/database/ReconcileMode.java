package dev.pilgrim.internal.run.database;

/** Why Pilgrim's history is held against the old tool's. That decides what becomes of a difference that could mean two things. */
public enum ReconcileMode {
    /** A status or a repair, which leaves it open. */
    LOOK,
    /** A run that reverts, which refuses it. */
    DOWN,
    /** A run that applies. It also takes the repeatable scripts that are due by Flyway's rules alone. */
    UP,
    /** The same run after a script that may have changed the old table on purpose. */
    AFTER_SCRIPT,
    /** The user takes the old table's word. */
    ADOPT,
    /** The user says that the scripts are in effect. */
    BASELINE;

    boolean applies() {
        return this == UP || this == AFTER_SCRIPT;
    }

    boolean refusesDoubts() {
        return this == UP || this == DOWN;
    }
}
