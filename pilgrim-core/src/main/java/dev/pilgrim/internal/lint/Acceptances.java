package dev.pilgrim.internal.lint;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Nature;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gathers the comments {@code -- lint:accept rule} while a section is split. Each accepts one finding of its statement. */
final class Acceptances implements Splitter.Lexers {
    private static final Pattern COMMENT = Pattern.compile("(?i)(?:--|#)\\s*lint:accept\\s+([a-z-]+).*");

    static final int ANY = -1;

    private final Splitter.Lexers lexers;
    private final NavigableMap<Integer, Integer> byLastLine = new TreeMap<>();
    private final List<Comment> comments = new ArrayList<>();

    /** It belongs to the statement that it stands above, in or behind. */
    private record Comment(int line, String rule) {}

    Acceptances(Splitter.Lexers lexers) {
        this.lexers = lexers;
    }

    void pass(SqlStatement statement) {
        byLastLine.put(statement.line() + (int) statement.written().lines().count() - 1, statement.number());
    }

    boolean accepts(int statement, String rule) {
        for (Comment comment : comments) {
            Map.Entry<Integer, Integer> owner = byLastLine.ceilingEntry(comment.line());
            if (comment.rule().equals(rule) && (statement == ANY || (owner != null && owner.getValue() == statement))) {
                return comments.remove(comment);
            }
        }
        return false;
    }

    @Override
    public int tokenLimit() {
        return Splitter.ALL_TOKENS;
    }

    @Override
    public Lexer newLexer() {
        Lexer lexer = lexers.newLexer();
        return new Lexer() {

            @Override
            public Token scan(Cursor in, int count) {
                Token token = lexer.scan(in, count);
                Matcher comment = COMMENT.matcher(token == Token.LINE_COMMENT ? in.tokenText() : "");
                if (comment.matches()) {
                    comments.add(new Comment(in.tokenLine(), comment.group(1).toLowerCase(Locale.ROOT)));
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
