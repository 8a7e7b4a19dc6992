package dev.pilgrim.internal.tools.lint;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.analysis.Visit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Collects the {@code -- lint:accept rule} comments while a section is split. Each comment accepts one finding of its
 * statement.
 */
final class AcceptComments implements Splitter.Lexers {
    private static final Pattern COMMENT = Pattern.compile("(?i)(?:--|#)\\s*lint:accept\\s+([a-z-]+).*");

    private final Splitter.Lexers lexers;
    // Keyed by line number, since the text of a fenced statement or a block is read twice.
    private final NavigableMap<Integer, String> comments = new TreeMap<>();
    private final Set<Integer> used = new HashSet<>();
    private final Map<Visit.Location, Place> places = new HashMap<>();
    private int endOfLast;
    private Place around = new Place(0, 0, 0, null);

    /**
     * The lines of a statement, or of a command inside a statement.
     *
     * @param start the first line whose comments may belong to the statement or command
     */
    private record Place(
            int start, int line, int end, @Nullable Place around) {}

    AcceptComments(Splitter.Lexers lexers) {
        this.lexers = lexers;
    }

    /** Records the lines of a top-level statement of the section. */
    void enter(SqlStatement statement) {
        endOfLast = Math.max(endOfLast, around.end());
        around = placeOf(
                statement.line(),
                statement.line() + (int) statement.written().lines().skip(1).count(),
                null);
    }

    /** Records the lines of a command, which is the current statement itself or is nested in it. */
    void pass(Visit.Location command) {
        endOfLast = Math.max(
                endOfLast,
                places.computeIfAbsent(command, absent -> placeOf(command.line(), command.lastLine(), around))
                        .end());
    }

    private Place placeOf(int line, int lastLine, @Nullable Place outer) {
        return new Place(Math.min(endOfLast + 1, line), line, lastLine, outer);
    }

    /**
     * Returns whether an unused comment accepts this rule for the command, and marks that comment as used. A comment
     * applies to a command if it is above it, inside it or on its last line. A comment above a block or on its last
     * line applies to any command in the block.
     */
    boolean accepts(Visit.Location command, String rule) {
        Place place = requireNonNull(places.get(command));
        Place outer = requireNonNull(place.around());
        return take(rule, place.start(), place.end())
                || take(rule, outer.start(), outer.line())
                || take(rule, outer.end(), outer.end());
    }

    boolean acceptsAnywhere(String rule) {
        return take(rule, 0, Integer.MAX_VALUE);
    }

    private boolean take(String rule, int firstLine, int lastLine) {
        for (Map.Entry<Integer, String> comment :
                comments.subMap(firstLine, true, lastLine, true).entrySet()) {
            if (comment.getValue().equals(rule) && used.add(comment.getKey())) {
                return true;
            }
        }
        return false;
    }

    @Override
    public int tokenLimit() {
        return Splitter.ALL_TOKENS;
    }

    /** Collects the comments of a text that starts on the given line of the script. */
    void readComments(String text, int firstLine) {
        Tokens.of(text, () -> listening(firstLine - 1));
    }

    @Override
    public SqlSyntax syntax() {
        return lexers.syntax();
    }

    @Override
    public Lexer newLexer() {
        return listening(0);
    }

    private Lexer listening(int linesBefore) {
        Lexer lexer = lexers.newLexer();
        return new Lexer() {

            @Override
            public Token scan(Cursor in, int count) {
                Token token = lexer.scan(in, count);
                Matcher comment = COMMENT.matcher(token == Token.LINE_COMMENT ? in.tokenText() : "");
                if (comment.matches()) {
                    comments.put(linesBefore + in.tokenLine(), comment.group(1).toLowerCase(Locale.ROOT));
                }
                return token;
            }

            @Override
            public StatementProfile classify(Tokens tokens, int line) {

                return lexer.classify(tokens, line);
            }
        };
    }
}
