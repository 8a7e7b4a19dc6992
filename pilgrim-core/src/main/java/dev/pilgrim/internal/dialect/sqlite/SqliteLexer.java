package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.Locale;

/** The lexical rules of SQLite and its shell. A trigger ends at {@code ; END ;}, as it does for the shell. */
public final class SqliteLexer implements Lexer {
    private static final byte[] BRACKET = {']'};

    private boolean create;
    private boolean trigger;
    private boolean afterSemicolon;
    private boolean afterEnd;

    @Override
    public Token scan(Cursor in, int count) {
        int b = in.peek();
        if (b == '-' && in.peek(1) == '-') {
            return in.lineComment();
        }
        if (b == '/' && in.peek(1) == '*') {
            return in.blockComment(false);
        }
        if (count == 0) {
            trigger = false;
            create = false;
            if (b == '.') {
                in.word();
                throw TextException.clientCommand(in.tokenLine(), "sqlite3", in.tokenText());
            }
        }
        Token token = switch (b) {
            case '\'' -> in.quoted(Token.STRING, b, false);
            case '"', '`' -> in.quoted(Token.QUOTED_NAME, b, false);
            case '[' -> in.verbatim(Token.QUOTED_NAME, 1, BRACKET);
            default -> in.wordOrSymbol();
        };
        if (b == ';' && (!trigger || afterEnd)) {
            return Token.TERMINATOR;
        }
        if (count < 3) {
            trigger = trigger || (create && in.tokenIs("TRIGGER"));
            create = count == 0 ? in.tokenIs("CREATE") : create && (in.tokenIs("TEMP") || in.tokenIs("TEMPORARY"));
        }
        afterEnd = afterSemicolon && in.tokenIs("END");
        afterSemicolon = b == ';';
        return token;
    }

    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        return switch (tokens.keyword(0)) {
            case "INSERT", "UPDATE", "DELETE", "REPLACE", "SELECT", "WITH" -> StatementProfile.of(StatementKind.DATA);
            case "BEGIN" -> StatementProfile.of(StatementKind.BEGIN);
            case "COMMIT", "END" -> StatementProfile.of(StatementKind.COMMIT);
            case "ROLLBACK" -> StatementProfile.of(tokens.contains("TO") ? StatementKind.DATA : StatementKind.ROLLBACK);
            case "VACUUM" -> StatementProfile.of(StatementKind.STANDALONE);
            case "ATTACH", "DETACH" -> StatementProfile.of(StatementKind.OUTER_SETTING);
            case "PRAGMA" ->
                StatementProfile.of(pragma(tokens))
                        .withIf(
                                pragmaName(tokens).endsWith("_CHECK") && pragma(tokens) == StatementKind.DATA,
                                StatementTrait.REPORT);
            default ->
                StatementProfile.of(StatementKind.SCHEMA)
                        .withIf(
                                tokens.is(0, "CREATE")
                                        && (tokens.isAny(1, "TEMP", "TEMPORARY") || tokens.contains("TEMP", ".")),
                                StatementTrait.LOCAL_STATE);
        };
    }

    /** The pragma's name in upper case, without its schema. */
    static String pragmaName(Tokens tokens) {
        return tokens.unquoted(tokens.is(2, ".") ? 3 : 1).toUpperCase(Locale.ROOT);
    }

    private static StatementKind pragma(Tokens tokens) {
        boolean hasValue = tokens.size() > (tokens.is(2, ".") ? 4 : 2);
        return switch (pragmaName(tokens)) {
            case "WAL_CHECKPOINT" -> StatementKind.STANDALONE;
            case "JOURNAL_MODE", "AUTO_VACUUM", "PAGE_SIZE" -> hasValue ? StatementKind.STANDALONE : StatementKind.DATA;
            case "FOREIGN_KEYS", "SYNCHRONOUS", "TEMP_STORE" ->
                hasValue ? StatementKind.OUTER_SETTING : StatementKind.DATA;
            case "AUTOMATIC_INDEX",
                    "BUSY_TIMEOUT",
                    "CACHE_SIZE",
                    "CACHE_SPILL",
                    "CASE_SENSITIVE_LIKE",
                    "CELL_SIZE_CHECK",
                    "IGNORE_CHECK_CONSTRAINTS",
                    "LEGACY_ALTER_TABLE",
                    "LOCKING_MODE",
                    "MMAP_SIZE",
                    "QUERY_ONLY",
                    "RECURSIVE_TRIGGERS",
                    "REVERSE_UNORDERED_SELECTS",
                    "SECURE_DELETE",
                    "TRUSTED_SCHEMA",
                    "WRITABLE_SCHEMA" -> hasValue ? StatementKind.SETTING : StatementKind.DATA;
            default -> StatementKind.DATA;
        };
    }
}
