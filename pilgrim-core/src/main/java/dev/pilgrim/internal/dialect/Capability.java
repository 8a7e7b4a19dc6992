package dev.pilgrim.internal.dialect;

/** A way in which a database differs from the default: an ordinary database on which DDL commits at once. */
public enum Capability {
    TRANSACTIONAL_DDL,
    /** The database's own client keeps a transaction open without an explicit BEGIN. */
    CLIENT_OPENS_TRANSACTIONS,
    /** With auto-commit off, a script's own BEGIN, COMMIT and ROLLBACK work, and the next transaction starts by itself. */
    MANUAL_COMMIT,
    /** After a failed statement, a transaction cannot commit its earlier work. */
    ERROR_SPOILS_TRANSACTION,
    /** A statement that tries to end the enclosing transaction from inside fails, and does not end the transaction. */
    KEEPS_TRANSACTION_WHOLE,
    /** The commands that end a script also reset the connection, in the same transaction. */
    RESETS_IN_TRANSACTION,
    /** Another thread may read the notices of a statement that is still running. */
    LIVE_NOTICES,
    /** The database may disappear with its last connection, so no connection may be discarded. */
    LIVES_IN_CONNECTION
}
