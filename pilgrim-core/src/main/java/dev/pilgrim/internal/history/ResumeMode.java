package dev.pilgrim.internal.history;

/** The column {@code resume_mode}: whether the next run may go on with an unfinished script. Stored in lower case. */
public enum ResumeMode {
    /** Exactly the counted statements took effect. */
    AUTO,
    /** The next statement was sent, and nobody knows what became of it. */
    DOUBT,
    /** The count does not describe the database, so the script cannot go on from it. */
    BLOCKED,
    /** The user has said to go on from the count. */
    FORCED,
    /** The last counted statement was in doubt, and took effect. If it opens a locked block or a transaction, that is done too. */
    SKIPPED
}
