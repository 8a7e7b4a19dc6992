package dev.pilgrim.api;

/** A change to the history that resolves a script. None of them runs the script's SQL. */
public enum Repair {
    /** A failed script's work was undone by hand: the next run starts it from the top. */
    RERUN,
    /** The statement that a failed script stopped at did not take effect: the next run goes on with it. */
    RETRY,
    /** The statement that a failed script stopped at did take effect: the next run goes on after it. */
    SKIP,
    /** A failed script counts as applied: its UP was finished by hand, or its DOWN was undone by hand. */
    MARK_APPLIED,
    /** A drifted script's present file counts as what was applied. */
    ACCEPT_DRIFT,
    /** The row of a script without a file, or of a DOWN that was finished by hand, is removed. */
    FORGET,
    /** The row of a script whose file was moved or renamed gets the file's present id. */
    RENAMED,
    /** A script without a file counts as ahead from now on, as one of a release that was rolled back. It needs the script's id. */
    KEEP
}
