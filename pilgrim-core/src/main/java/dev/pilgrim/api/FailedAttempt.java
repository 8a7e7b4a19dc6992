package dev.pilgrim.api;

import java.time.Instant;

/**
 * The last time that a script has failed on a database, also if it was rolled back or is of another release. It changes no
 * verdict. Not meant to be implemented by users: methods may be added.
 */
public interface FailedAttempt {
    /** Returns the script's id. */
    String script();

    /** Returns whether the script was being applied or reverted. */
    Direction direction();

    /** Returns when it failed. */
    Instant failedAt();

    /** Returns the database user who ran it. */
    String failedBy();

    /** Returns where it failed and why, in one line without SQL and without values of rows. */
    String error();
}
