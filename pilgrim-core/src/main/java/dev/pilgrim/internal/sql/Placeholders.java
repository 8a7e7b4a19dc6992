package dev.pilgrim.internal.sql;

import dev.pilgrim.internal.sql.text.TextException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Replaces {@code ${name}} for the configured names only. {@code ${!name}} is the escape for a literal {@code ${name}}.
 */
public final class Placeholders {
    /**
     * The prefix of values that come from environment variables. Such a value is stored under the name of the variable,
     * which cannot show the letter case of the placeholder's name.
     */
    public static final String VARIABLE = "PILGRIM_PLACEHOLDERS_";

    private static final int LONGEST_NAME = 1000;

    private final Map<String, String> values;

    public Placeholders(Map<String, String> values) {
        this.values = values;
    }

    /** Returns the value of a placeholder, or else the value of its environment variable, or null. */
    public static @Nullable String valueOf(String name, Map<String, String> values) {
        String value = values.get(name);
        return value != null || values.isEmpty()
                ? value
                : values.get(VARIABLE
                        + name.toUpperCase(Locale.ROOT).replace('.', '_').replace('-', '_'));
    }

    /**
     * Replaces the placeholders in one statement. This happens after splitting, so a value cannot change line numbers
     * or sections.
     */
    public SqlStatement apply(SqlStatement statement, Splitter.Lexers lexers) {
        String sql = values.isEmpty() ? statement.sql() : replace(statement.sql());
        if (sql.equals(statement.sql())) {
            return statement;
        }
        Tokens tokens = statement.tokens();
        StatementProfile profile = statement.profile();
        List<SqlStatement> before = splitIfPossible(statement.sql(), lexers);
        if (!before.isEmpty()) {
            List<SqlStatement> after = splitIfPossible(sql, lexers);
            if (after.size() != before.size()) {
                throw new TextException(
                        statement.line(),
                        "a placeholder's value empties this statement, ends it early or leaves a quote open.",
                        "A value is put in as it is, and must stay inside one statement. Double any quote in it.");
            }
            if (after.size() == 1) {
                tokens = after.get(0).tokens();
                profile = after.get(0).kind() == statement.kind()
                        ? profile
                        : after.get(0).profile();
            }
        }
        return new SqlStatement(
                statement.number(), statement.line(), statement.written(), sql, tokens, profile, statement.data());
    }

    /** Returns the names of the placeholders in the text that have no value. */
    public List<String> unsetIn(String text) {
        if (!text.contains("${")) {
            return List.of();
        }
        return Pattern.compile("\\$\\{([\\w.:-]{1,100})}")
                .matcher(text)
                .results()
                .map(found -> found.group(1))
                .filter(name -> valueOf(name, values) == null)
                .toList();
    }

    private static List<SqlStatement> splitIfPossible(String text, Splitter.Lexers lexers) {
        try {
            return Splitter.split(text, 1, lexers);
        } catch (TextException unsplittable) {
            return List.of();
        }
    }

    private String replace(String text) {
        StringBuilder result = new StringBuilder();
        int copied = 0;
        for (int open = text.indexOf("${"); open >= 0; open = text.indexOf("${", Math.max(open + 2, copied))) {
            boolean escaped = text.startsWith("!", open + 2);
            int start = open + (escaped ? 3 : 2);
            int close = start;
            while (close < text.length()
                    && close - start < LONGEST_NAME
                    && text.charAt(close) != '}'
                    && !text.startsWith("${", close)) {
                close++;
            }
            String name = text.substring(start, close);
            String value = text.startsWith("}", close) ? valueOf(name, values) : null;
            if (value != null) {
                result.append(text, copied, open).append(escaped ? "${" + name + "}" : value);
                copied = close + 1;
            }
        }
        return copied == 0 ? text : result.append(text, copied, text.length()).toString();
    }
}
