package dev.pilgrim.api;

/** The status of a database in one word: the first of these that holds. */
public enum Verdict {
    /** A script stopped part-way. */
    FAILED,
    /** An applied script has changed or is missing. */
    DRIFTED,
    /** A script is not applied yet. */
    PENDING,
    /** Every script is applied, or queued for the background. The database may be ahead. */
    UP_TO_DATE
}
