package dev.pilgrim.internal.dialect.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.LetterCase;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.Set;

/** The lexical rules of MySQL and MariaDB, and of their client. */
public final class MysqlLexer implements Lexer {
    static final SqlSyntax SYNTAX = new SqlSyntax(SqlSyntax.Family.MYSQL, LetterCase.AS_WRITTEN);

    private static final byte[] SEMICOLON = {';'};
    private static final String[] CLIENT_COMMANDS = {
        "SOURCE",
        "SYSTEM",
        "CONNECT",
        "TEE",
        "NOTEE",
        "PAGER",
        "NOPAGER",
        "PROMPT",
        "CHARSET",
        "WARNINGS",
        "NOWARNING",
        "QUIT",
        "EXIT",
        "STATUS",
        "REHASH",
        "EDIT"
    };

    private final SqlMode mode;
    private final Set<String> skipped;
    private final CompoundTracker compound = new CompoundTracker();
    private byte[] delimiter = SEMICOLON;
    private boolean inExecutableComment;
    private boolean use;

    public MysqlLexer(String sqlMode) {
        this(sqlMode, Set.of());
    }

    /**
     * Creates a lexer that reads some executable comments as ordinary comments.
     *
     * @param skipped the openings of the executable comments that the server does not run, such as those for a
     *     later version
     */
    MysqlLexer(String sqlMode, Set<String> skipped) {
        this.skipped = skipped;
        this.mode = new SqlMode(sqlMode);
    }

    @Override
    public Token scan(Cursor in, int count) {
        if (count == 0) {
            compound.reset();
            use = false;
        } else if (use && count == 2 && in.startsLine()) {
            // The mysql client accepts USE without a terminator, so the line break ends the statement.
            return Token.TERMINATOR;
        }
        int b = in.peek();
        boolean plain = delimiter[0] == ';' && delimiter.length == 1;
        if (!plain && in.lookingAt(delimiter)) {
            in.advance(delimiter.length);
            return Token.TERMINATOR;
        }
        if (b == '#' || (b == '-' && in.peek(1) == '-' && startsComment(in, count))) {
            return in.lineComment();
        }
        if (b == '/' && in.peek(1) == '*') {
            return comment(in);
        }
        if (b == '*' && inExecutableComment && in.peek(1) == '/') {
            inExecutableComment = false;
            in.advance(2);
            return Token.FILLER;
        }
        if (Cursor.isWordPart(b) || b == '$') {
            return word(in, count, plain);
        }
        if (b == ';' && (plain ? compound.isClosed() : !compound.isCompound())) {
            in.advance();
            return Token.TERMINATOR;
        }
        if (count == 0 && !plain && mode.isOracle() && b == '<') {
            compound.startAnonymousBlock();
        }
        compound.symbol(b);
        return switch (b) {
            case '\'' -> in.quoted(Token.STRING, b, mode.backslashEscapes());
            case '"' ->
                mode.ansiQuotes()
                        ? in.quoted(Token.QUOTED_NAME, b, false)
                        : in.quoted(Token.STRING, b, mode.backslashEscapes());
            case '`' -> in.quoted(Token.QUOTED_NAME, b, false);
            case '\\' -> shortCommand(in);
            default -> in.symbol();
        };
    }

    /**
     * Returns whether this {@code --} starts a comment. {@code 1--1} is arithmetic, but any {@code --} before a
     * statement is a comment, as in the mysql client. A Pilgrim marker is a comment too.
     */
    private static boolean startsComment(Cursor in, int count) {
        int next = in.peek(2);
        return count == 0 || next == Cursor.END || Cursor.isBlank(next) || in.lookingAt(2, "PILGRIM:");
    }

    private Token comment(Cursor in) {
        int bang = in.peek(2) == 'M' ? 3 : 2;
        // mariadb-dump uses version 999999 for comments that only the client should read.
        if (in.peek(bang) != '!' || in.lookingAt(bang + 1, "999999")) {
            return in.blockComment(false);
        }
        for (String opening : skipped) {
            if (in.lookingAt(0, opening) && !Cursor.isDigit(in.peek(opening.length()))) {
                return in.blockComment(false);
            }
        }
        in.advance(bang + 1);
        while (Cursor.isDigit(in.peek())) {
            in.advance();
        }
        inExecutableComment = true;
        return Token.FILLER;
    }

    private Token word(Cursor in, int count, boolean plain) {
        do {
            in.advance();
        } while ((Cursor.isWordPart(in.peek()) || in.peek() == '$') && (plain || !in.lookingAt(delimiter)));
        if (count == 0) {
            if (in.tokenIs("DELIMITER")) {
                return changeDelimiter(in);
            }
            for (String command : CLIENT_COMMANDS) {
                if (in.tokenIs(command) && in.peek() != ':') {
                    throw TextException.clientCommand(in.tokenLine(), "mysql", in.tokenText());
                }
            }
            use = in.tokenIs("USE");
        }
        if (count == 0 && !plain && mode.isOracle() && (in.tokenIs("DECLARE") || in.tokenIs("BEGIN"))) {
            compound.startAnonymousBlock();
        } else {
            compound.word(in, count);
        }
        return Token.WORD;
    }

    private Token changeDelimiter(Cursor in) {
        int start = in.tokenText().length();
        in.skipLine();
        // As in Flyway, the delimiter may be on the next line, if that line holds nothing else.
        boolean isBelow = in.tokenText().substring(start).isBlank() && in.peek() == '\n';
        if (isBelow) {
            in.advance();
            in.skipLine();
        }
        String text = isBelow && !in.tokenText().substring(start).strip().matches("[^\\w\\s]+")
                ? ""
                : in.tokenText().substring(start).strip().split("\\s", 2)[0];
        if (text.length() > 2 && "'\"`".indexOf(text.charAt(0)) >= 0 && text.endsWith(text.substring(0, 1))) {
            text = text.substring(1, text.length() - 1);
        }
        if (text.isEmpty() || text.indexOf('\\') >= 0 || text.startsWith("--") || text.length() > 16) {
            throw new TextException(
                    in.tokenLine(), "DELIMITER is not followed by a usable delimiter.", "Write it as in DELIMITER //");
        }
        delimiter = text.getBytes(UTF_8);
        return Token.CLIENT_COMMAND;
    }

    private static Token shortCommand(Cursor in) {
        int letter = in.peek(1);
        if (letter != 'g' && letter != 'G' && letter != 'N') {
            throw TextException.clientCommand(
                    in.tokenLine(), "mysql", letter > ' ' && letter < 0x7F ? "\\" + (char) letter : "\\");
        }
        in.advance(2);
        return letter == 'N' ? Token.WORD : Token.TERMINATOR;
    }

    @Override
    public SqlSyntax syntax() {
        return SYNTAX;
    }

    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        if (tokens.is(0, "SET") && !tokens.is(1, "STATEMENT")) {
            mode.follow(tokens);
        }
        return MysqlStatements.classify(tokens, compound.isCompound(), line);
    }
}
