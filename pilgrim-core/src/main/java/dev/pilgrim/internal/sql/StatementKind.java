package dev.pilgrim.internal.sql;

/** How a statement stands to transactions and to its connection. */
public enum StatementKind {
    /** Reads or changes rows: every database can roll it back. */
    DATA,
    /** Any other work. Only a database with transactional DDL can roll it back. */
    SCHEMA,
    /** Refuses to run in a transaction. */
    STANDALONE,
    /** Changes only the connection, and can be run again to restore that change. */
    SETTING,
    /** A setting that has no effect inside a transaction. */
    OUTER_SETTING,
    BEGIN,
    COMMIT,
    ROLLBACK,
    /** Shuts the connection out of all other tables, the history among them. */
    LOCK_TABLES,
    UNLOCK_TABLES,
    /** Names the file's encoding to the server. Never sent, because the text has been decoded already. */
    ENCODING
}
