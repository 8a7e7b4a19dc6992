package dev.pilgrim.internal.lint;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Nature;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gathers the comments {@code -- lint:accept rule} while a section is split. Each accepts one finding of its statement. */
final class Acceptances implements Splitter.Lexers {
    private static final Pattern COMMENT = Pattern.compile("(?i)(?:--|#)\\s*lint:accept\\s+([a-z-]+).*");

    private final Splitter.Lexers lexers;
    // By their lines, since the text of a fence or a block is read twice.
    private final NavigableMap<Integer, String> comments = new TreeMap<>();
    private final Set<Integer> used = new HashSet<>();
    private final List<Place> places = new ArrayList<>();
    private int endOfLast;
    private Place around = new Place(0, 0, 0, null);

    /** @param start the first line whose comments may be its own */
    private record Place(
            int start, int line, int end, @Nullable Place around) {}

    Acceptances(Splitter.Lexers lexers) {
        this.lexers = lexers;
    }

    /** For each statement of the section itself. */
    void enter(SqlStatement statement) {
        endOfLast = Math.max(endOfLast, around.end());
        around = placeOf(statement, null);
    }

    /** For that statement again, or for each one inside it. Returns it with the number that {@link #accepts} knows it by. */
    SqlStatement pass(SqlStatement statement) {
        Place place = placeOf(statement, around);
        places.add(place);
        endOfLast = place.end();
        return new SqlStatement(
                places.size(),
                statement.line(),
                statement.written(),
                statement.sql(),
                statement.tokens(),
                statement.nature(),
                null);
    }

    private Place placeOf(SqlStatement statement, @Nullable Place outer) {
        return new Place(
                Math.min(endOfLast + 1, statement.line()),
                statement.line(),
                statement.line() + (int) statement.written().lines().skip(1).count(),
                outer);
    }

    /** A comment belongs to the statement that it stands above, in or behind. One above or behind a block serves any statement in it. */
    boolean accepts(SqlStatement statement, String rule) {
        Place place = places.get(statement.number() - 1);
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

    /** For a text that stands elsewhere. */
    Splitter.Lexers deaf() {
        return lexers;
    }

    /** For a text that is read from its own line 1, and starts on this line of the script. */
    Splitter.Lexers from(int firstLine) {
        return () -> listening(firstLine - 1);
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
            public Nature classify(Tokens tokens, int line) {

                return lexer.classify(tokens, line);
            }
        };
    }
}
