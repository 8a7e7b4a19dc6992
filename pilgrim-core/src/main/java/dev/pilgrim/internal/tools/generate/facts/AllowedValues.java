package dev.pilgrim.internal.tools.generate.facts;

import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values that a check constraint allows in one column: a list of literals, or a range. The form does not depend on
 * how Hibernate or the server writes the check.
 *
 * @param low the lower bound, or null if there is none
 */
public record AllowedValues(
        SqlName column,
        List<String> values,
        @Nullable BigInteger low,
        @Nullable BigInteger high) {
    private static final String NUMBER = "'?(-?\\d+)'?";
    private static final Pattern LITERAL = Pattern.compile("'(?:[^']|'')*+'|-?\\d+");
    private static final Pattern BOUND =
            Pattern.compile("@ (>=?|<=?) " + NUMBER + "|@ between " + NUMBER + " and " + NUMBER);

    /** Parses a check expression. Returns null unless it is a list or a range for one column. */
    public static @Nullable AllowedValues of(String expression, Splitter.Lexers lexers) {
        Tokens tokens = Tokens.of(expression, lexers);
        SqlName column = null;
        List<String> words = new ArrayList<>();
        for (int i = 0; i < tokens.size(); i++) {
            String text = tokens.text(i);
            if (tokens.isAny(i, "(", ")", "[", "]", "ARRAY", "CAST")
                    || (text.startsWith("_") && tokens.is(i + 1, Token.STRING))) {
                continue;
            }
            if (text.startsWith(":")) {
                // Skips a cast.
                i += text.length() == 1 ? 2 : 1;
                i += tokens.isAny(i + 1, "VARYING", "PRECISION") ? 1 : 0;
            } else if (tokens.is(i, "AS")) {
                i = tokens.nextOf(i, tokens.size(), ")");
            } else if (tokens.is(i, Token.STRING)) {
                words.add(text.substring(Math.max(text.indexOf('\''), 0)));
            } else if (tokens.is(i, Token.SYMBOL)
                    || text.matches("\\d.*")
                    || tokens.isAny(i, "IN", "ANY", "AND", "BETWEEN")) {
                words.add(text.toLowerCase(Locale.ROOT));
            } else if (column == null || column.equals(new SqlName(text))) {
                column = new SqlName(text);
                words.add("@");
            } else {
                return null;
            }
        }
        StringBuilder plain = new StringBuilder();
        for (int i = 0; i < words.size(); i++) {
            boolean isGlued = i == 0
                    || words.get(i - 1).equals("-")
                    || (words.get(i).equals("=") && words.get(i - 1).matches("[<>]"));
            plain.append(isGlued ? "" : " ").append(words.get(i));
        }
        return column == null ? null : of(column, plain.toString());
    }

    private static @Nullable AllowedValues of(SqlName column, String plain) {
        if (LITERAL.matcher(plain).replaceAll("").matches("@ (in|= any|=) [ ,]*")) {
            return new AllowedValues(column, literalsIn(plain), null, null);
        } else if (!BOUND.matcher(plain).replaceAll("").matches("( and )*")) {
            return null;
        }
        BigInteger low = null;
        BigInteger high = null;
        for (Matcher bound = BOUND.matcher(plain); bound.find(); ) {
            if (bound.group(1) == null) {
                low = new BigInteger(bound.group(3));
                high = new BigInteger(bound.group(4));
            } else if (bound.group(1).startsWith(">")) {
                low = new BigInteger(bound.group(2))
                        .add(BigInteger.valueOf(2 - bound.group(1).length()));
            } else {
                high = new BigInteger(bound.group(2))
                        .subtract(BigInteger.valueOf(2 - bound.group(1).length()));
            }
        }
        return new AllowedValues(column, List.of(), low, high);
    }

    public static List<String> literalsIn(String list) {
        return LITERAL.matcher(list).results().map(literal -> literal.group()).toList();
    }

    public static AllowedValues of(Fact fact) {
        if (fact.kind() == FactKind.VALUES) {
            return new AllowedValues(fact.column(), literalsIn(fact.detail()), null, null);
        }
        String[] ends = fact.detail().split("\\.\\.", -1);
        return new AllowedValues(
                fact.column(),
                List.of(),
                ends[0].isEmpty() ? null : new BigInteger(ends[0]),
                ends[1].isEmpty() ? null : new BigInteger(ends[1]));
    }

    public boolean isList() {
        return !values.isEmpty();
    }

    public Fact toFact(SqlName table) {
        return isList()
                ? Fact.of(
                        FactKind.VALUES, table, column, values.stream().sorted().collect(Collectors.joining(", ")))
                : Fact.of(FactKind.RANGE, table, column, Objects.toString(low, "") + ".." + Objects.toString(high, ""));
    }

    public boolean allows(String literal) {
        if (isList()) {
            return values.contains(literal) || values.contains("'" + literal + "'");
        }
        BigInteger number = literal.matches("-?\\d+") ? new BigInteger(literal) : null;
        return number == null || covers(new AllowedValues(column, List.of(), number, number));
    }

    public boolean covers(AllowedValues other) {
        if (other.isList()) {
            return other.values.stream().allMatch(this::allows);
        } else if (isList()) {
            return other.low != null
                    && other.high != null
                    && other.high.subtract(other.low).compareTo(BigInteger.valueOf(values.size())) < 0
                    && Stream.iterate(
                                    other.low,
                                    number -> number.compareTo(other.high) <= 0,
                                    number -> number.add(BigInteger.ONE))
                            .allMatch(number -> allows(number.toString()));
        }
        return (low == null || (other.low != null && low.compareTo(other.low) <= 0))
                && (high == null || (other.high != null && high.compareTo(other.high) >= 0));
    }

    public String sql() {
        if (isList()) {
            return column.sql() + " IN " + AlterWriter.list(values);
        }
        return column.sql()
                + (low == null ? " <= " + high : high == null ? " >= " + low : " BETWEEN " + low + " AND " + high);
    }
}
