package dev.pilgrim.internal.sql;

/** The kind of token that a {@link Lexer} has just consumed. */
public enum Token {
    WORD,
    QUOTED_NAME,
    STRING,
    SYMBOL,
    /**
     * Text that is sent with the statement but does not affect its kind, such as the delimiters of an executable
     * comment.
     */
    FILLER,
    LINE_COMMENT,
    BLOCK_COMMENT,
    /** Ends the statement and is not part of the statement's text. */
    TERMINATOR,
    /** A command for the database's client, which the lexer has handled. Never sent to the server. */
    CLIENT_COMMAND
}
