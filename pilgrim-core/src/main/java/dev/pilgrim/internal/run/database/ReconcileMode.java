package dev.pilgrim.internal.run.database;

/**
 * The reason for comparing Pilgrim's history with the old tool's. The mode decides how an ambiguous difference is
 * handled.
 */
public enum ReconcileMode {
    /** A status or a repair. An ambiguous difference stays unresolved. */
    LOOK,
    /** A repair that accepts edited files. An ambiguous difference stops it, since it would hide that difference. */
    ACCEPT,
    /** A run that reverts scripts. An ambiguous difference stops the run. */
    DOWN,
    /**
     * A run that applies scripts. An ambiguous difference stops the run. Repeatable scripts that only the old tool's rules
     * make due are run too.
     */
    UP,
    /** A run that applies scripts, after a script that may have changed the old tool's table on purpose. */
    AFTER_SCRIPT,
    /** The {@code adopt} command: the user says that the old tool's table is right. */
    ADOPT,
    /** The {@code baseline} command: the user says that the scripts are in effect. */
    BASELINE;

    public boolean applies() {
        return this == UP || this == AFTER_SCRIPT;
    }

    boolean refusesDoubts() {
        return this == UP || this == DOWN || this == ACCEPT;
    }
}
