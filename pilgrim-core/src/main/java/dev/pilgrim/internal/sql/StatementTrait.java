package dev.pilgrim.internal.sql;

/** A property of a statement, in addition to its {@link StatementKind}. */
public enum StatementTrait {
    /** Runs code or several statements, so it may be partly applied outside a transaction. */
    OPAQUE,
    /** Drops the old object before it creates the new object, so a failure may leave neither. */
    DROPS_FIRST,
    /** Works only together with the later statements of the same transaction, like SET LOCAL. */
    TRANSACTION_BOUND,
    /** Adds an enum value, which no statement may use before the transaction commits. */
    ADDS_ENUM_VALUE,
    /** Leaves state on the connection that cannot be restored, such as a temporary table. */
    LOCAL_STATE,
    /**
     * Starts a transaction in a way that a plain BEGIN cannot replace, such as with options or by turning off
     * auto-commit.
     */
    OPENS_TRANSACTION,
    /** A setting that may commit the open transaction. */
    COMMITS,
    /** Sets a session variable to a value that cannot be computed again. */
    COMPUTED_VARIABLE,
    /** Only reports information, so it may run before or after a commit. */
    REPORT,
    /** Creates a procedure that the same section drops again. Set only when a section is opened for execution. */
    ONE_OFF,
    /** Followed by lines of data up to a line {@code \.}. */
    INLINE_DATA,
    /** DDL that the server runs much faster in one batch with adjacent statements. */
    BATCHED,
    /** One command that returns no rows, so it can be sent with others without waiting for the response. */
    PIPELINED
}
