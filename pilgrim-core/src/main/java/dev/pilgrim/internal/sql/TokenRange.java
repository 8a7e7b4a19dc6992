package dev.pilgrim.internal.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The tokens of a statement from {@code from} (inclusive) to {@code to} (exclusive). */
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

    /** Skips this sequence of words, if the range starts with the sequence. */
    public TokenRange skip(String... words) {
        return starts(words) ? drop(words.length) : this;
    }

    /** Skips all leading tokens that are among these words, in any order. */
    public TokenRange skipAny(String... words) {
        TokenRange rest = this;
        while (rest.startsWithAny(words)) {
            rest = rest.drop(1);
        }
        return rest;
    }

    /** Skips the first token or, if that token opens a bracket, everything through the closing bracket. */
    public TokenRange next() {
        return drop(tokens.after(from) - from);
    }

    /** Returns the range that starts at the first of these words outside brackets, or an empty range. */
    public TokenRange fromAny(String... words) {
        return drop(before(words).size());
    }

    /** Returns the part of this range before {@code rest}. */
    public TokenRange upTo(TokenRange rest) {
        return new TokenRange(tokens, from, Math.max(from, Math.min(rest.from, to)));
    }

    public TokenRange drop(int count) {
        return new TokenRange(tokens, Math.min(from + count, to), to);
    }

    /** Returns the tokens after this sequence of words outside brackets, or null if the sequence is absent. */
    public @Nullable TokenRange after(String... words) {
        int depth = 0;
        for (int i = from; i < to; i++) {
            if (depth == 0 && i + words.length <= to && tokens.follow(i, words) && !tokens.isQualified(i)) {
                return new TokenRange(tokens, i + words.length, to);
            }
            depth += tokens.isAny(i, "(", "[") ? 1 : tokens.isAny(i, ")", "]") ? -1 : 0;
        }
        return null;
    }

    /** Like {@link #after}, but returns an empty range if the sequence is absent. */
    public TokenRange following(String... words) {
        TokenRange rest = after(words);
        return rest == null ? drop(size()) : rest;
    }

    public boolean hasAny(String... words) {
        return !fromAny(words).isEmpty();
    }

    /** Returns the tokens as written, with one space in place of any whitespace or comments. */
    public String written() {
        return tokens.joined(from, to);
    }

    public boolean has(String... words) {
        return after(words) != null;
    }

    /** Returns the name at the start of the range in lower case, without schema and quotes. */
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

    /** Splits the range at the commas outside brackets. */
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

    /** Returns the content of the first pair of parentheses, or an empty range. */
    public TokenRange inParentheses() {
        TokenRange inside = after("(");
        TokenRange beyond = inside == null ? null : inside.after(")");
        return inside == null || beyond == null ? drop(to) : new TokenRange(tokens, inside.from, beyond.from - 1);
    }

    /** Returns the tokens before the first of these words outside brackets, or all tokens if none occurs. */
    public TokenRange before(String... anyOf) {
        return new TokenRange(tokens, from, tokens.nextOf(from, to, anyOf));
    }

    /** Returns the tokens, separated by one space. All except strings are unquoted and in lower case. */
    public String text() {
        return IntStream.range(from, to)
                .mapToObj(i -> tokens.is(i, Token.STRING)
                        ? tokens.text(i)
                        : tokens.unquoted(i).toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(" "));
    }

    /** Returns the name after these words and an optional {@code =}, or "". */
    public String valueOf(String... words) {
        TokenRange rest = after(words);
        return rest == null ? "" : rest.skip("=").name();
    }

    /** Returns the words and quoted names in the range, in lower case. */
    public Set<String> words() {
        return IntStream.range(from, to)
                .filter(i -> tokens.is(i, Token.WORD) || tokens.is(i, Token.QUOTED_NAME))
                .mapToObj(i -> tokens.unquoted(i).toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
    }

    /** Returns the calls in the range. Each result starts at the function's name. */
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
