package dev.pilgrim.internal.dialect.oracle;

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
import java.util.Locale;
import java.util.Set;

/** The lexical rules of Oracle and SQL*Plus. Plain SQL ends at a semicolon, PL/SQL only at a slash on its own line. */
public final class OracleLexer implements Lexer {
    private static final Set<String> UNITS =
            Set.of("FUNCTION", "PROCEDURE", "PACKAGE", "TYPE", "TRIGGER", "LIBRARY", "JAVA");
    private static final Set<String> MODIFIERS =
            Set.of("OR", "REPLACE", "EDITIONABLE", "NONEDITIONABLE", "AND", "RESOLVE", "COMPILE", "NOFORCE");
    // These commands only affect what SQL*Plus prints.
    private static final Set<String> DISPLAY_COMMANDS =
            Set.of("PROMPT", "PRO", "REM", "REMARK", "SHOW", "SHO", "SPOOL", "COLUMN", "COL", "TTITLE", "BTITLE");
    private static final Set<String> OTHER_COMMANDS = Set.of(
            "START",
            "CONNECT",
            "CONN",
            "DISCONNECT",
            "DEFINE",
            "DEF",
            "UNDEFINE",
            "ACCEPT",
            "VARIABLE",
            "VAR",
            "PRINT",
            "HOST",
            "EXIT",
            "QUIT",
            "PAUSE",
            "DESC",
            "DESCRIBE",
            "COPY",
            "RUN");

    private boolean block;
    private boolean header;
    private boolean with;
    private boolean javaSource;
    private boolean exec;
    private boolean continued;

    @Override
    public Token scan(Cursor in, int count) {
        int b = in.peek();
        if (count == 0) {
            block = false;
            header = false;
            with = false;
            javaSource = false;
            exec = false;
        } else if (exec && in.startsLine() && !continued) {
            return Token.TERMINATOR;
        }
        continued = exec && b == '-' && in.endsLine(1);
        // A slash on its own line only ends a statement. After a semicolon, SQL*Plus would run the statement again,
        // but authors do not intend that.
        if (b == '/' && in.startsLine() && in.endsLine(1)) {
            in.advance();
            return Token.TERMINATOR;
        }
        if (b == '-' && in.peek(1) == '-') {
            return in.lineComment();
        }
        if (javaSource && count > 8) {
            in.skipLine();
            return Token.STRING;
        }
        if (b == '/' && in.peek(1) == '*') {
            return in.blockComment(false);
        }
        int q = (b | 0x20) == 'n' ? 1 : 0;
        if ((in.peek(q) | 0x20) == 'q' && in.peek(q + 1) == '\'' && in.peek(q + 2) > ' ') {
            return alternativeQuote(in, q + 2);
        }
        if (count == 0 && (b == '@' || b == '!')) {
            throw TextException.clientCommand(in.tokenLine(), "SQL*Plus", String.valueOf((char) b));
        }
        if (Cursor.isWordPart(b)) {
            in.word();
            while (in.peek() == '#') {
                in.word();
            }
            return count == 0 ? firstWord(in) : laterWord(in, count);
        }
        if (b == '\'' || b == '"') {
            return in.quoted(b == '"' ? Token.QUOTED_NAME : Token.STRING, b, false);
        }
        block |= count == 0 && b == '<';
        in.advance();
        return b == ';' && !block && !exec ? Token.TERMINATOR : Token.SYMBOL;
    }

    private static Token alternativeQuote(Cursor in, int at) {
        int first = in.peek(at);
        int length = first < 0xC0 ? 1 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
        byte[] close = new byte[length + 1];
        for (int i = 0; i < length; i++) {
            close[i] = (byte) in.peek(at + i);
        }
        int bracket = "[{(<".indexOf(first);
        close[0] = bracket < 0 ? close[0] : (byte) "]})>".charAt(bracket);
        close[length] = '\'';
        return in.peek(at + length - 1) == Cursor.END ? in.symbol() : in.verbatim(Token.STRING, at + length, close);
    }

    private Token firstWord(Cursor in) {
        String word = in.tokenText().toUpperCase(Locale.ROOT);
        int next = in.afterSpaces(0);
        boolean clientSet = word.equals("SET")
                && !in.endsLine(0)
                && !in.lookingAt(next, "ROLE")
                && !in.lookingAt(next, "TRANSACTION")
                && !in.lookingAt(next, "CONSTRAINT");
        boolean changesMeaning =
                (clientSet && (in.lookingAt(next, "AUTO") || in.lookingAt(next, "SQLT") || in.lookingAt(next, "ESC")))
                        || OTHER_COMMANDS.contains(word);
        if (changesMeaning || clientSet || DISPLAY_COMMANDS.contains(word) || word.equals("WHENEVER")) {
            in.skipLine();
            if (changesMeaning
                    || (word.equals("WHENEVER")
                            && in.tokenText().toUpperCase(Locale.ROOT).contains("CONTINUE"))) {
                throw TextException.clientCommand(in.tokenLine(), "SQL*Plus", word);
            }
            return Token.CLIENT_COMMAND;
        }
        block = word.equals("BEGIN") || word.equals("DECLARE");
        header = word.equals("CREATE");
        with = word.equals("WITH");
        exec = word.equals("EXEC") || word.equals("EXECUTE");
        return Token.WORD;
    }

    private Token laterWord(Cursor in, int count) {
        if (header || (with && count == 1)) {
            String word = in.tokenText().toUpperCase(Locale.ROOT);
            block = header ? UNITS.contains(word) : word.equals("FUNCTION") || word.equals("PROCEDURE");
            javaSource = header && word.equals("JAVA");
            header = header && MODIFIERS.contains(word);
        }
        return Token.WORD;
    }

    @Override
    public String translate(String text) {
        if (!exec) {
            return text;
        }
        String call = text.substring(text.regionMatches(true, 0, "EXECUTE", 0, 7) ? 7 : 4)
                .replaceAll("-[ \\t]*\\n", " ")
                .strip();
        return "BEGIN " + call + (call.endsWith(";") ? "" : ";") + " END;";
    }

    @Override
    public SqlSyntax syntax() {
        return new SqlSyntax(SqlSyntax.Family.ORACLE, LetterCase.UPPER);
    }

    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        return switch (tokens.keyword(0)) {
            case "INSERT", "UPDATE", "DELETE", "MERGE", "SELECT", "WITH", "LOCK", "SAVEPOINT" ->
                StatementProfile.of(StatementKind.DATA);
            case "COMMIT" -> StatementProfile.of(StatementKind.COMMIT);
            case "ROLLBACK" -> StatementProfile.of(tokens.contains("TO") ? StatementKind.DATA : StatementKind.ROLLBACK);
            case "SET" -> StatementProfile.of(tokens.is(1, "ROLE") ? StatementKind.SETTING : StatementKind.DATA);
            case "ALTER" -> StatementProfile.of(tokens.is(1, "SESSION") ? StatementKind.SETTING : StatementKind.SCHEMA);
            case "BEGIN", "DECLARE", "CALL", "EXEC", "EXECUTE", "EXPLAIN", "" ->
                StatementProfile.of(StatementKind.SCHEMA, StatementTrait.OPAQUE);
            default ->
                StatementProfile.of(StatementKind.SCHEMA)
                        .withIf(tokens.follow(1, "PRIVATE", "TEMPORARY"), StatementTrait.LOCAL_STATE);
        };
    }
}
