package dev.pilgrim.internal.sql;

/** What else matters about a statement, beside its {@link StatementKind}. */
public enum StatementTrait {
    /** Runs code or several statements: outside a transaction it may take effect in part. */
    OPAQUE,
    /** Drops what it replaces before it creates, so a failure may leave neither. */
    DROPS_FIRST,
    /** Has its meaning only together with the statements after it in the same transaction, as SET LOCAL has. */
    TRANSACTION_BOUND,
    /** Adds a value to an enum, which no statement may use before it is committed. */
    ADDS_ENUM_VALUE,
    /** Leaves something on the connection that cannot be made again, such as a temporary table. */
    LOCAL_STATE,
    /** Starts a transaction in a way that a plain BEGIN cannot stand in for. */
    OPENS_TRANSACTION,
    /** A setting that may commit the open transaction. */
    COMMITS,
    /** Puts a value that cannot be worked out again into a variable of the connection. */
    COMPUTED_VARIABLE,
    /** Only reports something, so it does not matter on which side of a commit it stands. */
    REPORT,
    /** Creates a procedure that its own section drops again. Only a section that is opened to be run has this. */
    ONE_OFF,
    /** Followed by lines of data up to a line {@code \.}. */
    INLINE_DATA,
    /** DDL that the server works off far faster in one batch with its neighbours. */
    BATCHED,
    /** One command that returns no rows, and so may be sent with others without waiting for its answer. */
    PIPELINED
}
