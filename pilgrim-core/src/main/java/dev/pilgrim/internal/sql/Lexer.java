package dev.pilgrim.internal.sql;

/** One database's lexical rules. An instance reads one section of one script, and follows its settings. */
public interface Lexer {
    /**
     * Passes the token at the cursor, which is on a byte that is not blank.
     *
     * @param count how many tokens of the present statement came before; 0 starts a new statement
     */
    Token scan(Cursor in, int count);

    /**
     * Tells what the statement just scanned does, and takes over any change that it makes to the rules.
     *
     * @throws TextException if Pilgrim cannot run it
     */
    StatementProfile classify(Tokens tokens, int line);

    default SqlSyntax syntax() {
        return new SqlSyntax(SqlSyntax.Family.OTHER, LetterCase.IGNORED);
    }

    /** Whether the comment just scanned, which stands before a statement, is sent with it. */
    default boolean keepsLeadingComment(Cursor in, Token comment) {
        return false;
    }

    /** The SQL that the database's client would send for the statement just scanned. */
    default String translate(String text) {
        return text;
    }
}
