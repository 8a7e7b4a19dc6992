package dev.pilgrim.internal.sql;

import java.util.Locale;

/** Quotes names and strings, so that the server does not read their content as SQL. */
public final class Quoting {
    private Quoting() {}

    /** Quotes text as the SQL standard does, by doubling each closing character inside the text. */
    public static String doubled(String text, char open, char close) {
        return open + text.replace(String.valueOf(close), "" + close + close) + close;
    }

    /** Quotes text with backslash escapes. The result is on one line. */
    public static String escaped(String text, char quote) {
        return quote
                + text.replace("\\", "\\\\")
                        .replace("" + quote, "\\" + quote)
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                + quote;
    }

    /**
     * Converts a name to upper case, as a database that folds to upper case stores it. A name that would need quotes is
     * unchanged.
     */
    public static String folded(String name) {
        for (int i = 0; i < name.length(); i++) {
            if (name.charAt(i) > 'z' || !Cursor.isWordPart(name.charAt(i))) {
                return name;
            }
        }
        return name.toUpperCase(Locale.ROOT);
    }

    /** Returns a one-line string literal whose value does not depend on {@code standard_conforming_strings}. */
    public static String postgresLiteral(String text) {
        return (text.contains("\\") || text.contains("\n") ? "E" : "")
                + doubled(text.replace("\\", "\\\\").replace("\n", "\\n"), '\'', '\'');
    }
}
