package dev.pilgrim.internal.sql;

/** How a statement interacts with transactions and with its connection. */
public enum StatementKind {
    /** Reads or changes rows: every database can roll it back. */
    DATA,
    /** Any other work. Only a database with transactional DDL can roll the statement back. */
    SCHEMA,
    /** Cannot run in a transaction. */
    STANDALONE,
    /** Changes only the connection, and can be run again to restore that change. */
    SETTING,
    /** A setting that has no effect inside a transaction. */
    OUTER_SETTING,
    BEGIN,
    COMMIT,
    ROLLBACK,
    /** Locks tables, which blocks the connection from all other tables, including the history table. */
    LOCK_TABLES,
    UNLOCK_TABLES,
    /** Declares the file's encoding to the server. Never sent, because the text is already decoded. */
    ENCODING
}
