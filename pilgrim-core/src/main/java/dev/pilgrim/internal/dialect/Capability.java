package dev.pilgrim.internal.dialect;

/** A way in which a database differs from one whose DDL commits at once, and that is otherwise plain. */
public enum Capability {
    TRANSACTIONAL_DDL,
    /** Its client keeps a transaction open without being told to. */
    CLIENT_OPENS_TRANSACTIONS,
    /** After a failed statement, a transaction cannot commit its earlier work. */
    ERROR_SPOILS_TRANSACTION,
    /** Code that tries to end the transaction around it fails, instead of ending it. */
    KEEPS_TRANSACTION_WHOLE,
    /** Ending a script also resets the connection, in the same transaction. */
    RESETS_IN_TRANSACTION,
    /** The database may go with its last connection, so none may be thrown away. */
    LIVES_IN_CONNECTION
}
