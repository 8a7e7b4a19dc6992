package dev.pilgrim.internal.sql;

import java.util.Locale;

/** Names and strings in quotes, so that they stay text. */
public final class Quoting {
    private Quoting() {}

    /** The standard way: the closing character stands twice. */
    public static String doubled(String text, char open, char close) {
        return open + text.replace(String.valueOf(close), "" + close + close) + close;
    }

    /** With backslash escapes, on one line. */
    public static String escaped(String text, char quote) {
        return quote
                + text.replace("\\", "\\\\")
                        .replace("" + quote, "\\" + quote)
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                + quote;
    }

    /** A name as a database that folds to upper case stores it; one that would need quotes stays as it is. */
    public static String folded(String name) {
        for (int i = 0; i < name.length(); i++) {
            if (name.charAt(i) > 'z' || !Cursor.isWordPart(name.charAt(i))) {
                return name;
            }
        }
        return name.toUpperCase(Locale.ROOT);
    }

    /** Means the same whatever {@code standard_conforming_strings} is, and stands on one line. */
    public static String postgresLiteral(String text) {
        return (text.contains("\\") || text.contains("\n") ? "E" : "")
                + doubled(text.replace("\\", "\\\\").replace("\n", "\\n"), '\'', '\'');
    }
}
