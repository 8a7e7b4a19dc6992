package dev.pilgrim.internal.history;

/** The column {@code resume_mode}: whether the next run may resume an unfinished script. Stored in lower case. */
public enum ResumeMode {
    /** Exactly the counted statements took effect. */
    AUTO,
    /** The next statement was sent, and its outcome is unknown. */
    DOUBT,
    /** The statement count does not describe the database, so the script cannot be resumed. */
    BLOCKED,
    /** The user has asked to resume after the counted statements. */
    FORCED,
    /**
     * The last counted statement was in doubt, and took effect. If it opens a locked block or a transaction, that whole
     * block also counts as done.
     */
    SKIPPED
}
