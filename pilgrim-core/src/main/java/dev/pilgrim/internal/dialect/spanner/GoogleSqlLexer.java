package dev.pilgrim.internal.dialect.spanner;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Token;
import java.util.Arrays;

/** The lexical rules of GoogleSQL, which Spanner and BigQuery share. */
public abstract class GoogleSqlLexer implements Lexer {
    @Override
    public Token scan(Cursor in, int count) {
        int b = in.peek();
        return switch (b) {
            case '#' -> in.lineComment();
            case '-' -> in.peek(1) == '-' ? in.lineComment() : in.symbol();
            case '/' -> in.peek(1) == '*' ? in.blockComment(false) : in.symbol();
            // A backslash keeps the next quote from ending the string, even in a raw string.
            case '\'', '"' -> escaped(in, Token.STRING, in.peek(1) == b && in.peek(2) == b ? 3 : 1);
            case '`' -> escaped(in, Token.QUOTED_NAME, 1);
            case ';' -> {
                in.advance();
                yield Token.TERMINATOR;
            }
            default -> in.wordOrSymbol();
        };
    }

    /**
     * Scans text that starts and ends with {@code quotes} equal quote characters. A backslash escapes a quote, but
     * doubling does not.
     */
    private static Token escaped(Cursor in, Token kind, int quotes) {
        byte[] close = new byte[quotes];
        Arrays.fill(close, (byte) in.peek());
        in.advance(quotes);
        while (!in.lookingAt(close)) {
            if (in.peek() == Cursor.END) {
                throw in.unclosed("quote");
            }
            in.advance(in.peek() == '\\' && in.peek(1) != Cursor.END ? 2 : 1);
        }
        in.advance(quotes);
        return kind;
    }
}
