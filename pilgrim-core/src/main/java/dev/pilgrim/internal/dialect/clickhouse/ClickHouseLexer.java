package dev.pilgrim.internal.dialect.clickhouse;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.LetterCase;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;

/** The lexical rules of ClickHouse. */
public final class ClickHouseLexer implements Lexer {
    @Override
    public Token scan(Cursor in, int count) {
        int b = in.peek();
        return switch (b) {
            case '#' -> in.peek(1) == ' ' || in.peek(1) == '!' ? in.lineComment() : in.symbol();
            case '-' -> in.peek(1) == '-' ? in.lineComment() : in.symbol();
            case '/' -> in.peek(1) == '/' ? in.lineComment() : in.peek(1) == '*' ? in.blockComment(true) : in.symbol();
            case '\'' -> in.quoted(Token.STRING, b, true);
            case '"', '`' -> in.quoted(Token.QUOTED_NAME, b, true);
            case '$' -> in.dollarQuote();
            case ';' -> {
                in.advance();
                yield Token.TERMINATOR;
            }
            default -> in.wordOrSymbol();
        };
    }

    @Override
    public SqlSyntax syntax() {
        return new SqlSyntax(SqlSyntax.Family.OTHER, LetterCase.AS_WRITTEN);
    }

    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        if (tokens.isAny(0, "SET", "USE", "BEGIN", "COMMIT", "ROLLBACK")
                || tokens.is(tokens.skip(1, "OR", "REPLACE"), "TEMPORARY")) {
            throw new TextException(
                    line,
                    "each statement is a request of its own on ClickHouse, so this one would not reach the next.",
                    "Remove it. Give a setting in the SETTINGS clause of the statement that needs it.");
        }
        boolean indivisible = tokens.isAny(0, "CREATE", "DROP", "RENAME", "ALTER")
                && !tokens.contains("ON", "CLUSTER")
                && !tokens.contains("POPULATE")
                && (tokens.is(0, "CREATE")
                        ? !tokens.contains("SELECT") || tokens.contains("VIEW")
                        : !tokens.contains(","));
        return StatementProfile.of(StatementKind.SCHEMA)
                .withIf(!indivisible && !tokens.is(0, "INSERT"), StatementTrait.OPAQUE);
    }
}
