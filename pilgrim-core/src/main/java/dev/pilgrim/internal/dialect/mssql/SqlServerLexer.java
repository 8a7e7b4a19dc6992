package dev.pilgrim.internal.dialect.mssql;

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
import java.util.regex.Pattern;

/**
 * The lexical rules of T-SQL and sqlcmd. Variables live for one batch, so a statement here is a whole batch. A script's
 * own transactions nest inside Pilgrim's, so the lexer does not treat them specially.
 */
public final class SqlServerLexer implements Lexer {
    private static final String[] OUTSIDE_TRANSACTIONS = {
        "BACKUP",
        "RESTORE",
        "RECONFIGURE",
        "SP_ADDLINKEDSERVER",
        "SP_DROPSERVER",
        "SP_ADDLINKEDSRVLOGIN",
        "SP_SERVEROPTION",
        "SP_FULLTEXT_DATABASE",
        "SP_REPLICATIONDBOPTION"
    };

    // The SET options that count as connection state. NOCOUNT and IDENTITY_INSERT are left out, since losing or
    // keeping them changes no result silently.
    private static final Pattern OPTION = Pattern.compile(
            "(?i)ANSI_\\w+|ARITH(ABORT|IGNORE)|CONCAT_NULL_YIELDS_NULL|CONTEXT_INFO|DATE(FIRST|FORMAT)|IMPLICIT_TRANSACTIONS"
                    + "|LANGUAGE|LOCK_TIMEOUT|NOEXEC|NUMERIC_ROUNDABORT|QUOTED_IDENTIFIER|ROWCOUNT|TEXTSIZE|TRAN(SACTION)?|XACT_ABORT");

    private int repeats;
    private boolean afterDefinitionVerb;
    private boolean standalone;
    private boolean leavesState;
    private Lead lead = Lead.NONE;
    private boolean onlySettings;
    private int wordsInSetting;

    /** The last words read, if they may start a statement whose effect outlasts its batch. */
    private enum Lead {
        NONE,
        USE,
        SET,
        SET_OPTION,
        EXECUTE,
        EXECUTE_AS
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
            repeats = 1;
            standalone = false;
            leavesState = false;
            lead = Lead.NONE;
            onlySettings = true;
            wordsInSetting = 0;
        }
        if (in.startsLine() && in.lookingAt(0, "GO") && endsBatch(in)) {
            return Token.TERMINATOR;
        }
        if (in.startsLine() && ((b == ':' && Cursor.isWordPart(in.peek(1))) || (b == '!' && in.peek(1) == '!'))) {
            in.advance();
            in.wordOrSymbol();
            throw TextException.clientCommand(in.tokenLine(), "sqlcmd", in.tokenText());
        }
        if (count < 3 && in.lookingAt(0, "@@ROWCOUNT")) {
            throw new TextException(
                    in.tokenLine(), "@@ROWCOUNT does not last from one batch to the next.", "Remove the GO before it.");
        }
        Token token = switch (b) {
            case '\'' -> in.quoted(Token.STRING, b, false);
            case '"' -> in.quoted(Token.QUOTED_NAME, b, false);
            case '[' -> in.quoted(Token.QUOTED_NAME, ']', false);
            case '@', '#' -> in.word();
            default -> in.wordOrSymbol();
        };
        follow(in, token, b);
        followState(in, b);
        return token;
    }

    private boolean endsBatch(Cursor in) {
        int end = in.afterSpaces(2);
        long times = 0;
        boolean counted = false;
        for (; (counted || end > 2) && Cursor.isDigit(in.peek(end)); end++) {
            counted = true;
            times = Math.min(times * 10 + in.peek(end) - '0', Integer.MAX_VALUE);
        }
        end = in.afterSpaces(end);
        if (in.peek(end) == ';' && in.endsLine(end + 1)) {
            throw new TextException(in.tokenLine(), "GO takes no semicolon.", "Remove it.");
        }
        if (!in.endsLine(end) && !in.lookingAt(end, "--") && !in.lookingAt(end, "/*")) {
            return false;
        }
        if (counted && times == 0) {
            throw new TextException(in.tokenLine(), "the count after GO is zero.", "Give 1 or more, or none.");
        }
        repeats = counted ? (int) times : 1;
        in.advance(end);
        return true;
    }

    private void follow(Cursor in, Token token, int first) {
        if (in.tokenIs("SET") || in.tokenIs("USE")) {
            wordsInSetting = 3;
        } else if (first == ',') {
            wordsInSetting++;
        } else if (first != ';' && first != '.') {
            onlySettings &= wordsInSetting-- > 0 && first != '@' && !in.tokenIs("EXEC") && !in.tokenIs("COMMIT");
        }
        if (token == Token.WORD) {
            standalone |= afterDefinitionVerb && (in.tokenIs("DATABASE") || in.tokenIs("FULLTEXT"));
            for (String word : OUTSIDE_TRANSACTIONS) {
                standalone |= in.tokenIs(word);
            }
        }
        afterDefinitionVerb = in.tokenIs("CREATE") || in.tokenIs("ALTER") || in.tokenIs("DROP");
    }

    private void followState(Cursor in, int first) {
        leavesState |= first == '#'
                || switch (lead) {
                    case USE -> !in.tokenIs("HINT") && !in.tokenIs("PLAN");
                    case SET_OPTION -> first != '=';
                    case EXECUTE_AS -> in.tokenIs("USER") || in.tokenIs("LOGIN");
                    default -> false;
                };
        if (lead == Lead.SET && OPTION.matcher(in.tokenText()).matches()) {
            lead = Lead.SET_OPTION;
        } else if (lead == Lead.EXECUTE && in.tokenIs("AS")) {
            lead = Lead.EXECUTE_AS;
        } else if (in.tokenIs("EXEC") || in.tokenIs("EXECUTE")) {
            lead = Lead.EXECUTE;
        } else {
            lead = in.tokenIs("USE") ? Lead.USE : in.tokenIs("SET") ? Lead.SET : Lead.NONE;
        }
    }

    /** Keeps the comments before a batch, except Pilgrim's markers. A routine's stored text includes those comments. */
    @Override
    public boolean keepsLeadingComment(Cursor in, Token comment) {
        return comment == Token.BLOCK_COMMENT
                || !in.tokenText().toUpperCase(Locale.ROOT).contains("PILGRIM::");
    }

    @Override
    public SqlSyntax syntax() {
        return new SqlSyntax(SqlSyntax.Family.SQL_SERVER, LetterCase.IGNORED);
    }

    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        boolean routine = tokens.isAny(0, "CREATE", "ALTER")
                && tokens.isAny(tokens.skip(1, "OR", "ALTER"), "PROC", "PROCEDURE", "FUNCTION", "TRIGGER", "VIEW");
        StatementProfile profile = routine
                ? StatementProfile.of(StatementKind.SCHEMA)
                : onlySettings && tokens.size() <= 4
                        ? StatementProfile.of(StatementKind.SETTING)
                        : StatementProfile.of(
                                        standalone ? StatementKind.STANDALONE : StatementKind.SCHEMA,
                                        StatementTrait.OPAQUE)
                                .withIf(leavesState || tokens.isAny(0, "SET", "USE"), StatementTrait.LOCAL_STATE);
        return new StatementProfile(profile.kind(), profile.traits(), repeats);
    }
}
