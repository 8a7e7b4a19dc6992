package dev.pilgrim.internal.dialect.postgres;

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
import java.util.List;
import java.util.Locale;

/** The lexical rules of PostgreSQL and psql. */
public final class PostgresLexer implements Lexer {
    static final SqlSyntax SYNTAX = new SqlSyntax(SqlSyntax.Family.POSTGRES, LetterCase.LOWER);

    private final boolean standardStringsAtStart;
    private boolean standardStrings;
    private int parentheses;
    private int blocks;
    private boolean copy;
    private boolean routine;
    private boolean fromStdin;
    private Previous previous = Previous.OTHER;

    private enum Previous {
        BEGIN,
        FROM,
        BEFORE_NAME,
        OTHER
    }

    public PostgresLexer(boolean standardStrings) {
        this.standardStringsAtStart = standardStrings;
        this.standardStrings = standardStrings;
    }

    @Override
    public Token scan(Cursor in, int count) {
        int b = in.peek();
        if (b == '-' && in.peek(1) == '-') {
            return in.lineComment();
        }
        if (b == '/' && in.peek(1) == '*') {
            return in.blockComment(true);
        }
        if (count == 0) {
            parentheses = 0;
            blocks = 0;
            copy = false;
            routine = false;
            fromStdin = false;
        }
        Previous before = previous;
        previous = b == '.' ? Previous.BEFORE_NAME : Previous.OTHER;
        if ((b | 0x20) == 'e' && in.peek(1) == '\'') {
            in.advance();
            return in.quoted(Token.STRING, '\'', true);
        }
        if ((b | 0x20) == 'u' && in.peek(1) == '&' && in.peek(2) == '"') {
            in.advance();
            in.advance();
            return in.quoted(Token.QUOTED_NAME, '"', false);
        }
        if (Cursor.isWordPart(b)) {
            in.word();
            if (count < 4 || copy || routine) {
                follow(in, count, before);
            }
            return Token.WORD;
        }
        return switch (b) {
            case '\'' -> in.quoted(Token.STRING, b, !standardStrings);
            case '"' -> in.quoted(Token.QUOTED_NAME, b, false);
            case '$' -> in.dollarQuote();
            case '\\' -> psqlCommand(in, count);
            default -> {
                in.advance();
                parentheses += b == '(' ? 1 : b == ')' && parentheses > 0 ? -1 : 0;
                yield b == ';' && parentheses == 0 && blocks == 0 ? Token.TERMINATOR : Token.SYMBOL;
            }
        };
    }

    private void follow(Cursor in, int count, Previous before) {
        copy = copy || (count == 0 && in.tokenIs("COPY"));
        routine = routine || (count < 4 && (in.tokenIs("FUNCTION") || in.tokenIs("PROCEDURE")));
        if (parentheses > 0 || before == Previous.BEFORE_NAME) {
            return;
        }
        if (copy) {
            fromStdin = fromStdin || (before == Previous.FROM && in.tokenIs("STDIN"));
            previous = in.tokenIs("FROM") ? Previous.FROM : previous;
        } else if ((before == Previous.BEGIN && in.tokenIs("ATOMIC")) || (blocks > 0 && in.tokenIs("CASE"))) {
            blocks++;
        } else if (blocks > 0 && in.tokenIs("END")) {
            blocks--;
        } else if (in.tokenIs("BEGIN")) {
            previous = Previous.BEGIN;
        } else if (in.tokenIs("AS")) {
            previous = Previous.BEFORE_NAME;
        }
    }

    private static Token psqlCommand(Cursor in, int count) {
        in.advance();
        if (Cursor.isWordPart(in.peek())) {
            in.word();
        }
        // Skip pg_dump's restrict and unrestrict commands. They guard against psql commands in the data, and mean
        // nothing without psql.
        if (count > 0 || !(in.tokenIs("\\RESTRICT") || in.tokenIs("\\UNRESTRICT"))) {
            throw TextException.clientCommand(in.tokenLine(), "psql", in.tokenText());
        }
        in.skipLine();
        return Token.CLIENT_COMMAND;
    }

    @Override
    public SqlSyntax syntax() {
        return SYNTAX;
    }

    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        if (fromStdin) {
            return StatementProfile.of(StatementKind.DATA, StatementTrait.INLINE_DATA);
        }
        int name = tokens.skip(1, "SESSION");
        if (tokens.is(0, "SET") && tokens.is(tokens.skip(name, "LOCAL"), "STANDARD_CONFORMING_STRINGS")) {
            String value = tokens.unquoted(tokens.size() - 1).toLowerCase(Locale.ROOT);
            standardStrings = value.equals("default")
                    ? standardStringsAtStart
                    : !List.of("off", "false", "no", "0").contains(value);
        } else if (tokens.is(0, "RESET") && tokens.isAny(1, "ALL", "STANDARD_CONFORMING_STRINGS")) {
            standardStrings = standardStringsAtStart;
        }
        return PostgresStatements.classify(tokens, line);
    }

    /**
     * Creates an instance. The return type is the supertype, so that the JVM can verify the caller without loading this
     * class.
     */
    static Lexer of(boolean standardStrings) {
        return new PostgresLexer(standardStrings);
    }
}
