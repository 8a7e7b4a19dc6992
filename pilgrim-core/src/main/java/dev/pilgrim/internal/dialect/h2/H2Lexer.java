package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.LetterCase;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;

/** The lexical rules of H2. */
public final class H2Lexer implements Lexer {
    private static final byte[] DOLLARS = {'$', '$'};
    private static final byte[] BRACKET = {']'};

    private boolean bracketNames;

    public H2Lexer(String mode) {
        this.bracketNames = mode.equalsIgnoreCase("MSSQLServer");
    }

    @Override
    public Token scan(Cursor in, int count) {
        int b = in.peek();
        return switch (b) {
            case '-' -> in.peek(1) == '-' ? in.lineComment() : in.symbol();
            case '/' -> in.peek(1) == '/' ? in.lineComment() : in.peek(1) == '*' ? in.blockComment(true) : in.symbol();
            case '\'' -> in.quoted(Token.STRING, b, false);
            case '"', '`' -> in.quoted(Token.QUOTED_NAME, b, false);
            case '[' -> bracketNames ? in.verbatim(Token.QUOTED_NAME, 1, BRACKET) : in.symbol();
            case '$' -> in.peek(1) == '$' ? in.verbatim(Token.STRING, 2, DOLLARS) : in.symbol();
            case ';' -> {
                in.advance();
                yield Token.TERMINATOR;
            }
            default -> in.wordOrSymbol();
        };
    }

    @Override
    public SqlSyntax syntax() {
        return new SqlSyntax(SqlSyntax.Family.OTHER, LetterCase.UPPER);
    }

    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        return switch (tokens.keyword(0)) {
            case "INSERT", "UPDATE", "DELETE", "MERGE", "REPLACE", "SELECT", "WITH", "VALUES", "SAVEPOINT" ->
                StatementProfile.of(StatementKind.DATA);
            case "BEGIN" -> StatementProfile.of(StatementKind.BEGIN);
            case "COMMIT" -> StatementProfile.of(StatementKind.COMMIT);
            case "ROLLBACK" -> StatementProfile.of(tokens.contains("TO") ? StatementKind.DATA : StatementKind.ROLLBACK);
            case "USE" -> StatementProfile.of(StatementKind.SETTING);
            case "SET" -> setting(tokens);
            case "CALL", "EXECUTE", "RUNSCRIPT" -> StatementProfile.of(StatementKind.SCHEMA, StatementTrait.OPAQUE);
            default ->
                StatementProfile.of(StatementKind.SCHEMA)
                        .withIf(tokens.contains("LOCAL", "TEMPORARY"), StatementTrait.LOCAL_STATE);
        };
    }

    /** Whether the statement ends with one string, number or constant, which gives the same value each time. */
    private static boolean isLiteral(Tokens tokens, int index) {
        return index == tokens.size() - 1
                && (tokens.is(index, Token.STRING)
                        || tokens.isAny(index, "NULL", "TRUE", "FALSE")
                        || Character.isDigit(tokens.text(index).charAt(0)));
    }

    private StatementProfile setting(Tokens tokens) {
        if (tokens.is(1, "MODE")) {
            bracketNames = tokens.unquoted(tokens.size() - 1).equalsIgnoreCase("MSSQLServer");
        }
        if (tokens.is(1, "@")) {
            return !isLiteral(tokens, tokens.skip(3, "="))
                    ? StatementProfile.of(StatementKind.DATA, StatementTrait.COMPUTED_VARIABLE)
                    : StatementProfile.of(StatementKind.SETTING);
        }
        if (tokens.is(1, "AUTOCOMMIT")) {
            boolean off = tokens.isAny(tokens.size() - 1, "OFF", "FALSE", "0");
            return StatementProfile.of(
                    StatementKind.SETTING, off ? StatementTrait.OPENS_TRANSACTION : StatementTrait.COMMITS);
        }
        if (tokens.isAny(1, "REFERENTIAL_INTEGRITY", "MODE")) {
            return StatementProfile.of(StatementKind.SETTING, StatementTrait.COMMITS);
        }
        // Every SET other than these commits, and most of those change the database, not the connection.
        boolean local = tokens.isAny(
                1,
                "SCHEMA",
                "SCHEMA_SEARCH_PATH",
                "SEARCH_PATH",
                "CATALOG",
                "LOCK_TIMEOUT",
                "QUERY_TIMEOUT",
                "TIME",
                "NON_KEYWORDS");
        return StatementProfile.of(local ? StatementKind.SETTING : StatementKind.SCHEMA);
    }
}
