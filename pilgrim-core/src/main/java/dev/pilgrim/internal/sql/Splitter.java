package dev.pilgrim.internal.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.sql.text.TextException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Splits normalised text into statements and markers, one at a time, with a dialect's {@link Lexer}. */
public final class Splitter {
    /** A token limit that is enough for any DDL statement, and still bounds a huge INSERT. */
    public static final int ALL_TOKENS = 100_000;

    private final Cursor in;
    private final Lexers lexers;
    private final MarkerSyntax markers;
    private Lexer lexer;
    private int number;
    private @Nullable Marker waiting;
    private @Nullable InlineData data;

    /** Creates a new lexer for each section, because each section runs on a connection in its initial state. */
    public interface Lexers {
        Lexer newLexer();

        default SqlSyntax syntax() {
            return newLexer().syntax();
        }

        /** Returns the number of tokens to keep of a statement that holds only rows. */
        default int tokenLimit() {
            return 256;
        }

        /** Returns a function that rewrites the statements of one section before they are sent, or null. */
        default @Nullable UnaryOperator<SqlStatement> newRewriter() {
            return null;
        }

        /** Returns named facts about the connection, which a layout can offer as placeholders. */
        default Map<String, String> facts() {
            return Map.of();
        }
    }

    public Splitter(Cursor in, Lexers lexers, MarkerSyntax markers) {
        this.in = in;
        this.lexers = lexers;
        this.markers = markers;
        this.lexer = lexers.newLexer();
    }

    /** The next statement or section marker, or null at the end. */
    public @Nullable ScriptElement next() {
        while (true) {
            if (data != null) {
                data.skipRest();
                data = null;
            }
            SqlStatement statement = waiting == null ? readStatement() : null;
            if (statement != null) {
                return statement;
            }
            Marker marker = waiting;
            waiting = null;
            if (marker == null) {
                return null;
            }
            if (marker.type() == Marker.Type.END) {
                throw new TextException(marker.line(), "this marker ends a fence that was never opened.", "Remove it.");
            }
            if (marker.type() != Marker.Type.BEGIN) {
                lexer = lexers.newLexer();
                number = 0;
                in.renumber(markers.lineOf(marker));
                return marker;
            }
            statement = readFence(marker);
            if (statement != null) {
                return statement;
            }
        }
    }

    /** Reads the next statement. A marker always ends a statement, so that DOWN can never run as part of UP. */
    private @Nullable SqlStatement readStatement() {
        Tokens tokens = new Tokens(lexers.tokenLimit());
        int count = 0;
        int end = 0;
        boolean started = false;
        while (waiting == null && in.beginToken(!started)) {
            Token token = lexer.scan(in, count);
            if (token == Token.LINE_COMMENT || token == Token.BLOCK_COMMENT) {
                if (token == Token.LINE_COMMENT) {
                    waiting = markers.read(in.tokenText(), in.tokenLine(), in.startsLine());
                }
                started = started || lexer.keepsLeadingComment(in, token);
            } else if (token == Token.TERMINATOR || token == Token.CLIENT_COMMAND) {
                if (count > 0) {
                    break;
                }
                started = false;
            } else {
                started = true;
                end = in.offset();
                if (token != Token.FILLER) {
                    tokens.add(token, in.tokenStart(), end);
                    count++;
                }
                if (token == Token.WORD && in.peek() == ':') {
                    markers.checkWord(in);
                }
            }
        }
        if (count == 0) {
            return null;
        }
        int line = in.keptLine();
        tokens.copyTextFrom(in);
        String text = in.text(end);
        String sql = lexer.translate(text);
        tokens = tokens.isCut() && lexers.tokenLimit() < ALL_TOKENS && !holdsOnlyRows(tokens, text)
                ? Tokens.of(text, lexers)
                : tokens;
        StatementProfile profile = text.equals(SqlStatement.RESET)
                ? StatementProfile.of(StatementKind.SETTING, StatementTrait.COMMITS)
                : lexer.classify(tokens, line);
        if (text.equals(SqlStatement.RESET)) {
            lexer = lexers.newLexer();
        }
        if (profile.traits().contains(StatementTrait.INLINE_DATA)) {
            if (waiting != null) {
                throw new TextException(line, "this COPY has no data.", "End it with ; and put the data below it.");
            }
            data = new InlineData(in, line);
        }
        return new SqlStatement(++number, line, text, sql, tokens, profile, data);
    }

    /** Whether the statement only inserts rows, so that its first tokens are enough to tell what it does. */
    private static boolean holdsOnlyRows(Tokens start, String text) {
        return start.isAny(0, "INSERT", "REPLACE")
                && start.contains("VALUES")
                && !text.contains(":=")
                && !text.contains("set_config")
                && !hasVariable(text);
    }

    /**
     * Whether the text may use an {@code @} variable. An email address does not count, since a letter precedes its
     * {@code @}.
     */
    private static boolean hasVariable(String text) {
        for (int at = text.indexOf('@'); at > 0; at = text.indexOf('@', at + 1)) {
            if ("(,= \n\t".indexOf(text.charAt(at - 1)) >= 0) {
                return true;
            }
        }
        return false;
    }

    /**
     * Reads a fenced block as one statement. Reads lines instead of tokens, since users write a fence where the lexer
     * is wrong.
     */
    private @Nullable SqlStatement readFence(Marker opening) {
        int end = 0;
        while (in.beginToken(end == 0)) {
            boolean comment = in.lookingAt(0, "--");
            in.skipLine();
            Marker marker = comment ? markers.read(in.tokenText(), in.tokenLine(), true) : null;
            if (marker == null) {
                end = in.offset();
            } else if (marker.type() == Marker.Type.END) {
                return whole(in.text(end).stripTrailing(), in.keptLine());
            } else {
                break;
            }
        }
        throw new TextException(
                opening.line(), "the fence that opens here is not closed in its section.", "Add its END marker.");
    }

    private @Nullable SqlStatement whole(String text, int line) {
        Tokens tokens = new Tokens(0);
        StatementProfile profile = StatementProfile.of(StatementKind.SCHEMA, StatementTrait.OPAQUE);
        try {
            List<SqlStatement> parts = split(text, line, lexers);
            if (parts.isEmpty()) {
                return null;
            }
            SqlStatement first = parts.get(0);
            if (parts.size() == 1 && !first.has(StatementTrait.INLINE_DATA)) {
                tokens = first.tokens();
                profile = first.profile();
            }
            for (SqlStatement part : parts.size() > 1 ? parts : List.<SqlStatement>of()) {
                // A COMMIT in the block would commit the enclosing transaction without its history row.
                if (List.of(StatementKind.BEGIN, StatementKind.COMMIT, StatementKind.ROLLBACK, StatementKind.STANDALONE)
                        .contains(part.kind())) {
                    profile = StatementProfile.of(StatementKind.STANDALONE, StatementTrait.OPAQUE);
                }
            }
        } catch (TextException beyondTheLexer) {
            // Fenced text is sent even if the lexer cannot read it. The server checks the text.
        }
        return new SqlStatement(++number, line, text, text, tokens, profile, null);
    }

    public static Lexers withAllTokens(Lexers lexers) {
        return new Lexers() {
            @Override
            public Lexer newLexer() {
                return lexers.newLexer();
            }

            @Override
            public int tokenLimit() {
                return ALL_TOKENS;
            }
        };
    }

    /** Splits a piece of text that holds no markers. */
    public static List<SqlStatement> split(String text, int firstLine, Lexers lexers) {
        Splitter splitter = new Splitter(new Cursor(text.getBytes(UTF_8), firstLine), lexers, new NoMarkers());
        List<SqlStatement> statements = new ArrayList<>();
        while (splitter.next() instanceof SqlStatement statement) {
            statements.add(statement);
        }
        return statements;
    }

    private static final class NoMarkers implements MarkerSyntax {
        @Override
        public @Nullable Marker read(String comment, int line, boolean startsLine) {
            return null;
        }

        @Override
        public void checkWord(Cursor in) {}
    }
}
