package dev.pilgrim.internal.sql;

import java.util.Locale;

/** How a server treats the letter case of names. */
public enum LetterCase {
    /** A name without quotes is stored in lower case, as on PostgreSQL. */
    LOWER,
    /** A name without quotes is stored in upper case, as the SQL standard says. */
    UPPER,
    /** Each name is stored and compared as written, like MySQL's table names on Linux. */
    AS_WRITTEN,
    IGNORED;

    /**
     * Returns the form in which Pilgrim compares a name. Two forms are equal if the server treats the names as the
     * same. Except for {@link #AS_WRITTEN}, an unquoted name becomes lower case, even if the server stores upper case.
     *
     * @param isExact true for a quoted name, and for a name from the server's catalog
     */
    public String normalize(String name, boolean isExact) {
        String lower = name.toLowerCase(Locale.ROOT);
        return switch (this) {
            case AS_WRITTEN -> name;
            case IGNORED -> lower;
            case LOWER -> isExact ? name : lowerAscii(name);
            case UPPER -> {
                String upper = name.toUpperCase(Locale.ROOT);
                yield !isExact || name.equals(upper) ? lower : name.equals(lower) ? upper : name;
            }
        };
    }

    /** Converts only ASCII letters to lower case, as PostgreSQL does. */
    private static String lowerAscii(String name) {
        char[] letters = name.toCharArray();
        for (int i = 0; i < letters.length; i++) {
            letters[i] = letters[i] < 0x80 ? Character.toLowerCase(letters[i]) : letters[i];
        }
        return new String(letters);
    }
}
