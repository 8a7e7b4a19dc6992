package dev.pilgrim.internal.sql;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Masks passwords in all output: statements, URLs and the messages of drivers and servers. */
public final class SecretMasker {
    private static final String MASK = "***";
    // Shorter values are not masked. Masking every occurrence would damage the message and so reveal the value.
    private static final int SHORTEST_MASKED_VALUE = 4;

    private final List<String> values = new ArrayList<>();

    /** Creates a masker for the given passwords, and for the values of placeholders whose names suggest a secret. */
    public SecretMasker(List<String> passwords, Map<String, String> placeholders) {
        values.addAll(passwords);
        for (Map.Entry<String, String> placeholder : placeholders.entrySet()) {
            if (isSecretName(placeholder.getKey())) {
                values.add(placeholder.getValue());
            }
        }
    }

    public static boolean isSecretName(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        for (String word : List.of("pass", "pwd", "secret", "token", "key", "credential")) {
            if (lower.contains(word)) {
                return true;
            }
        }
        return false;
    }

    /** Whether a connection argument with this name holds a credential. */
    public static boolean isSecretArgument(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return lower.contains("password")
                || lower.endsWith("token")
                || lower.endsWith("secret")
                || lower.endsWith("pvtkey")
                || lower.equals("encodedcredentials");
    }

    /** Returns a masker that also hides the passwords written in the statement, for messages about that statement. */
    public SecretMasker and(SqlStatement statement) {
        List<String> all = new ArrayList<>(values);
        for (Matcher literal = Shapes.IN_SQL.matcher(statement.sql()); literal.find(); ) {
            all.add(literal.group(2).replaceAll("^['\"]+|['\"]+$", ""));
        }
        return new SecretMasker(all, Map.of());
    }

    public String mask(String text) {
        String masked = Shapes.IN_SQL.matcher(withoutValues(text)).replaceAll("$1'" + MASK + "'");
        masked = Shapes.IN_ARGUMENT.matcher(masked).replaceAll("$1" + MASK);
        return Shapes.IN_AUTHORITY.matcher(masked).replaceAll("$1" + MASK + "@");
    }

    /** Finds all values before it replaces any, since one secret may contain or overlap another. */
    private String withoutValues(String text) {
        BitSet secret = new BitSet();
        for (String value : values) {
            for (int at = value.length() < SHORTEST_MASKED_VALUE ? -1 : text.indexOf(value);
                    at >= 0;
                    at = text.indexOf(value, at + 1)) {
                secret.set(at, at + value.length());
            }
        }
        StringBuilder masked = new StringBuilder();
        int end = 0;
        for (int start = secret.nextSetBit(0); start >= 0; start = secret.nextSetBit(end)) {
            masked.append(text, end, start).append(MASK);
            end = secret.nextClearBit(start);
        }
        return masked.append(text, end, text.length()).toString();
    }

    /** Returns the failure unchanged if no message shows a secret, otherwise a masked copy without causes. */
    public Throwable mask(Throwable failure) {
        for (Throwable link = failure; link != null; link = link.getCause()) {
            String message = String.valueOf(link.getMessage());
            if (!mask(message).equals(message)) {
                String state = failure instanceof SQLException sql ? sql.getSQLState() : null;
                SQLException copy = new SQLException(mask(String.valueOf(failure.getMessage())), state);
                copy.setStackTrace(failure.getStackTrace());
                return copy;
            }
        }
        return failure;
    }

    /** Holds the patterns, so that they are compiled only when the first text is masked. */
    private static final class Shapes {
        static final Pattern IN_SQL = Pattern.compile(
                "(?i)(\\bPASSWORD\\s*+(?:FOR\\s++[^\\s=]++\\s*+=\\s*+(?:PASSWORD\\s*+\\(\\s*+)?|[=(]?\\s*+)[NE]?(?=')"
                        + "|\\bIDENTIFIED\\s++(?:(?:WITH|VIA)\\s++\\S++\\s++)?(?:BY|AS|USING)\\s++(?!PASSWORD\\b))"
                        // The first alternative matches a string nested in another string.
                        + "(''[^']++''|(?:'[^']*+')++|\"[^\"]*+\"|[^\\s;'\"]++)");
        static final Pattern IN_ARGUMENT = Pattern.compile(
                "(?i)([?&;]\\w*(?:password|pwd|token|secret|pvtkey|encodedcredentials)=|[\\s']password=(?!'))(?:\\{.*}|[^&;\\s]++)");
        static final Pattern IN_AUTHORITY = Pattern.compile("(://[^\\s:/@]*+:|jdbc:oracle:\\w++:[^\\s/@]++/)\\S*@");
    }
}
