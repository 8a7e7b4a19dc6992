package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Normalizes expressions that PostgreSQL has printed. The server does not always store a printed expression in its
 * original form, so a restored database prints some expressions differently. This class gives both texts the same form,
 * which no restore changes.
 */
final class Deparsed {
    /**
     * Maps a type's printed name to the name that the server gives a result column of that type, where the two differ.
     */
    private static final Map<String, String> COLUMN_NAMES = Map.ofEntries(
            Map.entry("character varying", "varchar"),
            Map.entry("character", "bpchar"),
            Map.entry("integer", "int4"),
            Map.entry("bigint", "int8"),
            Map.entry("smallint", "int2"),
            Map.entry("boolean", "bool"),
            Map.entry("real", "float4"),
            Map.entry("double precision", "float8"),
            Map.entry("bit varying", "varbit"),
            Map.entry("timestamp without time zone", "timestamp"),
            Map.entry("timestamp with time zone", "timestamptz"),
            Map.entry("time without time zone", "time"),
            Map.entry("time with time zone", "timetz"));

    private static final String[] WORDS_OF_TYPES = {"VARYING", "PRECISION", "WITH", "WITHOUT", "TIME", "ZONE", "(", "["
    };

    private final Tokens tokens;

    private Deparsed(Tokens tokens) {
        this.tokens = tokens;
    }

    static String stable(String text, Splitter.Lexers lexers) {
        if (!text.contains("ARRAY[") && !text.contains("((") && !text.contains(" AS ")) {
            return text;
        }
        Tokens tokens = Tokens.of(text, lexers);
        return new Deparsed(tokens).write(0, tokens.size());
    }

    private String write(int from, int to) {
        StringBuilder text = new StringBuilder();
        int at = from;
        while (at < to) {
            text.append(at > from ? tokens.gapBefore(at) : "");
            int type = endOfArrayCast(at);
            if (type > 0) {
                text.append(castOfEachElement(at, type));
                at = type;
            } else if (tokens.is(at, "::") || tokens.follow(at, ":", ":")) {
                at = writeCast(at, text);
            } else if (tokens.is(at, "(") && tokens.is(tokens.after(at) - 1, ")")) {
                text.append('(').append(inside(at)).append(')');
                at = tokens.after(at);
            } else {
                text.append(tokens.text(at++));
            }
        }
        return text.toString();
    }

    /**
     * Returns the normalized text inside a pair of parentheses, and flattens a leading AND or OR chain into the outer
     * chain. The server prints a leading BETWEEN as a nested chain, but parses that text as part of the outer chain.
     */
    private String inside(int bracket) {
        int close = tokens.after(bracket) - 1;
        if (close == bracket + 1) {
            return "";
        }
        int first = tokens.after(bracket + 1);
        boolean continues = tokens.is(bracket + 1, "(")
                && tokens.isAny(first, "AND", "OR")
                && isChainOf(bracket + 1, tokens.keyword(first));
        return tokens.gapBefore(bracket + 1)
                + (continues
                        ? inside(bracket + 1) + tokens.gapBefore(first) + write(first, close)
                        : write(bracket + 1, close))
                + tokens.gapBefore(close);
    }

    private boolean isChainOf(int bracket, String operator) {
        int close = tokens.after(bracket) - 1;
        return tokens.nextOf(bracket + 1, close, operator) < close
                && tokens.nextOf(
                                bracket + 1,
                                close,
                                "SELECT",
                                "VALUES",
                                "BETWEEN",
                                "CASE",
                                operator.equals("AND") ? "OR" : "AND")
                        == close;
    }

    private int afterColons(int at) {
        return tokens.is(at, "::") ? at + 1 : tokens.follow(at, ":", ":") ? at + 2 : -1;
    }

    private int endOfType(int from) {
        int end = from + 1;
        while (tokens.is(end, ".")
                || (tokens.isAny(end, WORDS_OF_TYPES)
                        && (!tokens.isAny(end, "(", "[")
                                || tokens.gapBefore(end).isEmpty())
                        && (!tokens.isAny(end, "WITH", "WITHOUT") || tokens.is(end + 1, "TIME")))) {
            end = tokens.is(end, ".") ? end + 2 : tokens.after(end);
        }
        return end;
    }

    /**
     * Returns the end of {@code (ARRAY[a, b])::type[]} if that form starts here, or -1. The server prints an IN list on
     * a varchar in this form.
     */
    private int endOfArrayCast(int at) {
        if (!tokens.follow(at, "(", "ARRAY", "[")
                || tokens.isAny(at + 3, "ARRAY", "]")
                || !tokens.is(tokens.after(at + 2), ")")
                || (at > 0
                        && tokens.gapBefore(at).isEmpty()
                        && (tokens.is(at - 1, Token.WORD) || tokens.is(at - 1, Token.QUOTED_NAME)))) {
            return -1;
        }
        int type = afterColons(tokens.after(at));
        int end = type < 0 ? -1 : endOfType(type);
        return tokens.follow(end - 2, "[", "]") ? end : -1;
    }

    private String castOfEachElement(int at, int end) {
        String type = tokens.joined(afterColons(tokens.after(at)), end - 2);
        return tokens.itemsOf(at + 2).stream()
                .map(item -> tokens.gapBefore(item.from()).replaceFirst("^ $", "") + "(" + write(item.from(), item.to())
                        + ")::" + type)
                .collect(Collectors.joining(", ", "ARRAY[", "]"));
    }

    /**
     * Writes a cast, and returns the index of the next token. Skips an alias that only repeats a constant's type, since
     * the first restore adds that alias in a subquery or a UNION.
     */
    private int writeCast(int at, StringBuilder text) {
        int from = afterColons(at);
        int end = endOfType(from);
        text.append("::").append(tokens.joined(from, end));
        String type = tokens.joined(from, end).replaceAll("\\([\\d,]+\\)|\\[]|^.*\\.|\"", "");
        boolean isConstant = tokens.is(at - 1, Token.STRING) || tokens.is(at - 1, "NULL");
        return isConstant && tokens.is(end, "AS") && tokens.name(end + 1).equals(COLUMN_NAMES.getOrDefault(type, type))
                ? end + 2
                : end;
    }
}
