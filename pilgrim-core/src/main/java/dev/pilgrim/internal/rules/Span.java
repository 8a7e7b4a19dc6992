package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The tokens {@code from} up to {@code to} of a statement: one action of an ALTER TABLE, or one item of a CREATE TABLE. */
public record Span(Tokens tokens, int from, int to) {

    public static Span of(Tokens tokens) {
        return new Span(tokens, 0, tokens.size());
    }

    public boolean starts(String... words) {
        return from + words.length <= to && tokens.follow(from, words);
    }

    public boolean startsWithAny(String... words) {
        return from < to && tokens.isAny(from, words);
    }

    /** Without these words, if it starts with them. */
    public Span skip(String... words) {
        return starts(words) ? drop(words.length) : this;
    }

    public Span drop(int count) {
        return new Span(tokens, Math.min(from + count, to), to);
    }

    /** What follows these words outside parentheses, or null if they do not stand there. */
    public @Nullable Span after(String... words) {
        int depth = 0;
        for (int i = from; i < to; i++) {
            if (depth == 0 && i + words.length <= to && tokens.follow(i, words)) {
                return new Span(tokens, i + words.length, to);
            }
            depth += tokens.is(i, "(") ? 1 : tokens.is(i, ")") ? -1 : 0;
        }
        return null;
    }

    public boolean has(String... words) {
        return after(words) != null;
    }

    /** The name that it starts with, without schema, quotes and letter case. */
    public String name() {
        return from < to ? tokens.unquoted(afterName().from - 1).toLowerCase(Locale.ROOT) : "";
    }

    public Span afterName() {
        int last = from;
        while (tokens.is(last + 1, ".") && last + 2 < to) {
            last += 2;
        }
        return drop(last + 1 - from);
    }

    /** Cut at the commas outside parentheses. */
    public List<Span> items() {
        List<Span> items = new ArrayList<>();
        Span rest = this;
        for (Span next = rest.after(","); next != null; next = rest.after(",")) {
            items.add(new Span(tokens, rest.from, next.from - 1));
            rest = next;
        }
        items.add(rest);
        return items;
    }

    /** What stands in its first pair of parentheses; empty if it has none. */
    public Span inParentheses() {
        Span inside = after("(");
        Span beyond = inside == null ? null : inside.after(")");
        return inside == null || beyond == null ? drop(to) : new Span(tokens, inside.from, beyond.from - 1);
    }

    /** Up to the first of these words outside parentheses. */
    public Span before(String... anyOf) {
        int end = to;
        for (String word : anyOf) {
            Span rest = after(word);
            end = rest == null ? end : Math.min(end, rest.from - 1);
        }
        return new Span(tokens, from, end);
    }

    /** The tokens in lower case, with one blank between them. */
    public String text() {
        return IntStream.range(from, to)
                .mapToObj(i -> tokens.is(i, Token.STRING)
                        ? tokens.text(i)
                        : tokens.unquoted(i).toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(" "));
    }
}
