package dev.pilgrim.api;

/** Where one script stands. */
public enum ScriptState {
    /** In the history, and the file matches. */
    APPLIED,
    /** Has a file and is not applied yet. */
    PENDING,
    /** Applied, and the file has changed since. */
    DRIFTED,
    /** A live process is at work on it now. */
    RUNNING,
    /** Stopped part-way where the database could not roll it back. */
    FAILED,
    /** Applied after every script that is here, and has no file here: a newer release did it. */
    AHEAD,
    /** Applied, has no file here, and is not ahead. */
    MISSING,
    /** Lacks a marker, and is never run. */
    IGNORED,
    /** Has the option {@code background}, and is queued. It holds up no run and no validation. */
    BACKGROUND
}
