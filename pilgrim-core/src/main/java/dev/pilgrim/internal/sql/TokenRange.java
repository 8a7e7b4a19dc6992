package dev.pilgrim.internal.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The tokens of a statement from one index up to another. */
public record TokenRange(Tokens tokens, int from, int to) {

    public static TokenRange of(Tokens tokens) {
        return new TokenRange(tokens, 0, tokens.size());
    }

    public boolean isEmpty() {
        return from == to;
    }

    public int size() {
        return to - from;
    }

    public boolean starts(Token kind) {
        return from < to && tokens.is(from, kind);
    }

    /** The first token in upper case if it is a word, or "". */
    public String keyword() {
        return from < to ? tokens.keyword(from) : "";
    }

    public boolean starts(String... words) {
        return from + words.length <= to && tokens.follow(from, words);
    }

    public boolean startsWithAny(String... words) {
        return from < to && tokens.isAny(from, words);
    }

    /** Without these words, if it starts with them. */
    public TokenRange skip(String... words) {
        return starts(words) ? drop(words.length) : this;
    }

    /** Without all of these words that stand at its start, in any order. */
    public TokenRange skipAny(String... words) {
        TokenRange rest = this;
        while (rest.startsWithAny(words)) {
            rest = rest.drop(1);
        }
        return rest;
    }

    /** Without its first token or, if that opens a bracket, without all up to the closing one. */
    public TokenRange next() {
        return drop(tokens.after(from) - from);
    }

    /** From the first of these words outside parentheses on; empty if there is none. */
    public TokenRange fromAny(String... words) {
        return drop(before(words).size());
    }

    /** Up to the start of a later part of itself. */
    public TokenRange upTo(TokenRange rest) {
        return new TokenRange(tokens, from, Math.max(from, Math.min(rest.from, to)));
    }

    public TokenRange drop(int count) {
        return new TokenRange(tokens, Math.min(from + count, to), to);
    }

    /** What follows these words outside parentheses, or null if they do not stand there. */
    public @Nullable TokenRange after(String... words) {
        int depth = 0;
        for (int i = from; i < to; i++) {
            if (depth == 0 && i + words.length <= to && tokens.follow(i, words)) {
                return new TokenRange(tokens, i + words.length, to);
            }
            depth += tokens.isAny(i, "(", "[") ? 1 : tokens.isAny(i, ")", "]") ? -1 : 0;
        }
        return null;
    }

    /** As {@link #after}, but empty if the words do not stand there. */
    public TokenRange following(String... words) {
        TokenRange rest = after(words);
        return rest == null ? drop(size()) : rest;
    }

    public boolean hasAny(String... words) {
        return !fromAny(words).isEmpty();
    }

    /** The tokens as written, with one blank wherever the text has blanks or comments. */
    public String written() {
        return tokens.joined(from, to);
    }

    public boolean has(String... words) {
        return after(words) != null;
    }

    /** The name that it starts with, without schema, quotes and letter case. */
    public String name() {
        return from < to ? tokens.unquoted(afterName().from - 1).toLowerCase(Locale.ROOT) : "";
    }

    public TokenRange afterName() {
        int last = from;
        while (tokens.is(last + 1, ".") && last + 2 < to) {
            last += 2;
        }
        return drop(last + 1 - from);
    }

    /** Cut at the commas outside parentheses. */
    public List<TokenRange> items() {
        List<TokenRange> items = new ArrayList<>();
        TokenRange rest = this;
        for (TokenRange next = rest.after(","); next != null; next = rest.after(",")) {
            items.add(new TokenRange(tokens, rest.from, next.from - 1));
            rest = next;
        }
        items.add(rest);
        return items;
    }

    /** What stands in its first pair of parentheses; empty if it has none. */
    public TokenRange inParentheses() {
        TokenRange inside = after("(");
        TokenRange beyond = inside == null ? null : inside.after(")");
        return inside == null || beyond == null ? drop(to) : new TokenRange(tokens, inside.from, beyond.from - 1);
    }

    /** Up to the first of these words outside parentheses. */
    public TokenRange before(String... anyOf) {
        return new TokenRange(tokens, from, tokens.nextOf(from, to, anyOf));
    }

    /** The tokens in lower case, with one blank between them. */
    public String text() {
        return IntStream.range(from, to)
                .mapToObj(i -> tokens.is(i, Token.STRING)
                        ? tokens.text(i)
                        : tokens.unquoted(i).toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(" "));
    }

    /** The name after these words and an optional {@code =}, or "". */
    public String valueOf(String... words) {
        TokenRange rest = after(words);
        return rest == null ? "" : rest.skip("=").name();
    }

    /** Its words and quoted names, in lower case. */
    public Set<String> words() {
        return IntStream.range(from, to)
                .filter(i -> tokens.is(i, Token.WORD) || tokens.is(i, Token.QUOTED_NAME))
                .mapToObj(i -> tokens.unquoted(i).toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
    }

    /** The calls in it, each from the function's name on. */
    public List<TokenRange> calls() {
        List<TokenRange> calls = new ArrayList<>();
        for (TokenRange rest = this; !rest.isEmpty(); rest = rest.afterName()) {
            if ((rest.starts(Token.WORD) || rest.starts(Token.QUOTED_NAME))
                    && rest.afterName().starts("(")) {
                calls.add(rest);
            }
        }
        return calls;
    }
}
