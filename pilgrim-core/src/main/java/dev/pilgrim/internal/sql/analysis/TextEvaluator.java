package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Computes the possible string values of an expression, such as the command of an EXECUTE. {@link Name#UNKNOWN}
 * replaces each part that only the server knows.
 */
record TextEvaluator(SqlSyntax syntax, Function<String, List<String>> variables, List<String> currentSchemas) {
    static final List<String> UNKNOWN = List.of(Name.UNKNOWN);

    private static final int MOST_TEXTS = 256;
    private static final int LONGEST_TEXT = 1 << 20;
    private static final Pattern FORMAT_SPECIFIER = Pattern.compile("%(?:(\\d{1,4})\\$)?-?\\d*([sIL%])");

    static List<String> either(List<String> first, List<String> second) {
        List<String> all = UndoLog.union(first, second);
        return all.size() > MOST_TEXTS ? UNKNOWN : all;
    }

    List<String> texts(TokenRange expression) {
        List<String> texts = List.of("");
        TokenRange rest = expression;
        do {
            TokenRange end = endOfTerm(rest);
            texts = joined(texts, term(rest.upTo(end)));
            rest = end.skipAny("|", "+");
        } while (!rest.isEmpty());
        return texts;
    }

    private TokenRange endOfTerm(TokenRange term) {
        TokenRange rest = term;
        for (int cases = 0;
                !rest.isEmpty()
                        && (cases > 0
                                || !(rest.starts("|", "|")
                                        || (rest.starts("+") && syntax.is(SqlSyntax.Family.SQL_SERVER))));
                rest = rest.next()) {
            cases += rest.starts("CASE") ? 1 : rest.starts("END") ? -1 : 0;
        }
        return rest;
    }

    private static List<String> joined(List<String> starts, List<String> ends) {
        List<String> few = starts.size() * ends.size() > MOST_TEXTS ? UNKNOWN : ends;
        return starts.stream()
                .flatMap(start -> few.stream()
                        .map(end -> start.length() + end.length() > LONGEST_TEXT ? start + Name.UNKNOWN : start + end))
                .distinct()
                .toList();
    }

    private List<String> anyOf(List<TokenRange> choices) {
        return choices.stream().map(this::texts).reduce(TextEvaluator::either).orElse(UNKNOWN);
    }

    private List<String> term(TokenRange whole) {
        TokenRange term = whole.skip("VARIADIC").before("COLLATE");
        Expression expression = new Expression(term, syntax);
        Expression.Cast cast = expression.asCast();
        if (cast != null) {
            return texts(cast.value().tokens());
        } else if (term.starts(Token.STRING)) {
            // Adjacent string literals are concatenated.
            return List.of(
                    expression.strings().size() == term.size() ? String.join("", expression.strings()) : Name.UNKNOWN);
        } else if (term.starts("(") && term.next().isEmpty()) {
            TokenRange inside = term.inParentheses();
            return !inside.starts("SELECT")
                    ? texts(inside)
                    : inside.has("UNION") ? UNKNOWN : texts(inside.drop(1).before("FROM", "WHERE", "AS"));
        } else if (term.starts("CASE")) {
            return anyOf(results(term));
        } else if (term.starts("ARRAY", "[")) {
            return anyOf(term.drop(2).before("]").items());
        } else if (term.afterName().starts("(") && term.afterName().next().isEmpty()) {
            return call(
                    term.name(),
                    term.inParentheses().before("SEPARATOR", "ORDER").items());
        } else if (term.starts("CURRENT_SCHEMA")) {
            return currentSchemas;
        } else if (term.size() == 1 && term.name().matches("\\d+")) {
            return List.of(term.name());
        }
        return term.skip("@").afterName().isEmpty() ? variables.apply(expression.variableAtStart()) : UNKNOWN;
    }

    /** Returns the expression after each THEN and ELSE of a CASE. */
    private static List<TokenRange> results(TokenRange all) {
        List<TokenRange> results = new ArrayList<>();
        for (TokenRange rest = all.fromAny("THEN");
                !rest.isEmpty();
                rest = rest.drop(1).fromAny("THEN", "ELSE")) {
            TokenRange result = rest.drop(1).before("WHEN", "ELSE", "END");
            if (!result.starts("CASE")) {
                results.add(result);
            }
        }
        return results;
    }

    private List<String> call(String function, List<TokenRange> arguments) {
        List<TokenRange> others = arguments.subList(1, arguments.size());
        List<String> first = texts(arguments.get(0));
        return switch (function) {
            case "concat" -> others.stream().map(this::texts).reduce(first, TextEvaluator::joined);
            case "concat_ws" ->
                others.stream()
                        .map(this::texts)
                        .reduce((start, end) -> joined(joined(start, first), end))
                        .orElse(UNKNOWN);
            case "format" ->
                first.stream()
                        .map(pattern -> format(pattern, others))
                        .reduce(TextEvaluator::either)
                        .orElse(UNKNOWN);
            case "if", "iif" -> anyOf(others);
            case "coalesce", "ifnull", "isnull", "nvl" -> anyOf(arguments);
            case "unnest", "nullif", "string_agg", "group_concat", "max", "min", "to_regclass" -> first;
            case "trim", "btrim" ->
                others.isEmpty() ? first.stream().map(String::strip).toList() : UNKNOWN;
            case "lower" ->
                first.stream().map(text -> text.toLowerCase(Locale.ROOT)).toList();
            case "upper" ->
                first.stream().map(text -> text.toUpperCase(Locale.ROOT)).toList();
            case "quote_ident", "quotename" -> quoted(first, '"');
            case "quote_literal", "quote_nullable", "quote" -> quoted(first, '\'');
            case "database", "schema", "current_schema" -> currentSchemas;
            case "replace" -> others.size() == 2 ? replace(first, texts(others.get(0)), texts(others.get(1))) : UNKNOWN;
            default -> UNKNOWN;
        };
    }

    private static List<String> quoted(List<String> texts, char quote) {
        return texts.stream().map(text -> Quoting.doubled(text, quote, quote)).toList();
    }

    private static List<String> replace(List<String> texts, List<String> old, List<String> others) {
        return old.size() > 1 || old.get(0).isEmpty() || old.get(0).contains(Name.UNKNOWN)
                ? UNKNOWN
                : others.stream()
                        .map(other -> texts.stream()
                                .map(text -> text.replace(old.get(0), other))
                                .toList())
                        .reduce(TextEvaluator::either)
                        .orElse(UNKNOWN);
    }

    /** Evaluates PostgreSQL's {@code format} function. */
    private List<String> format(String pattern, List<TokenRange> arguments) {
        List<String> texts = List.of("");
        Matcher specifier = FORMAT_SPECIFIER.matcher(pattern);
        int copied = 0;
        for (int next = 0; specifier.find(); copied = specifier.end()) {
            String type = specifier.group(2);
            List<String> value = List.of("%");
            if (!type.equals("%")) {
                next = specifier.group(1) == null ? next + 1 : Integer.parseInt(specifier.group(1));
                value = next < 1 || next > arguments.size() ? UNKNOWN : texts(arguments.get(next - 1));
                value = type.equals("s") ? value : quoted(value, type.equals("I") ? '"' : '\'');
            }
            texts = joined(joined(texts, List.of(pattern.substring(copied, specifier.start()))), value);
        }
        return joined(texts, List.of(pattern.substring(copied)));
    }
}
