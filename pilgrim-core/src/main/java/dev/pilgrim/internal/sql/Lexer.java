package dev.pilgrim.internal.sql;

/**
 * The lexical rules of one database. An instance reads one section of one script, and tracks the settings in that
 * section that change the rules.
 */
public interface Lexer {
    /**
     * Consumes the token at the cursor. The cursor must not be on whitespace.
     *
     * @param count the number of earlier tokens in the current statement; 0 starts a new statement
     */
    Token scan(Cursor in, int count);

    /**
     * Classifies the statement just scanned, and applies any change that the statement makes to the lexical rules.
     *
     * @throws TextException if Pilgrim cannot run the statement
     */
    StatementProfile classify(Tokens tokens, int line);

    default SqlSyntax syntax() {
        return new SqlSyntax(SqlSyntax.Family.OTHER, LetterCase.IGNORED);
    }

    /** Whether the comment just scanned, which precedes a statement, is sent to the server with that statement. */
    default boolean keepsLeadingComment(Cursor in, Token comment) {
        return false;
    }

    /** The SQL that the database's client would send for the statement just scanned. */
    default String translate(String text) {
        return text;
    }
}
