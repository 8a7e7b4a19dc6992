package dev.pilgrim.internal.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;

/** What the parser needs to know about a database, in addition to its tokens. */
public record SqlSyntax(Family family, LetterCase letterCase) {
    private static final int LONGEST_POSTGRES_NAME = 63;

    /** A group of databases with similar syntax. */
    public enum Family {
        POSTGRES,
        MYSQL,
        SQL_SERVER,
        ORACLE,
        OTHER
    }

    public boolean is(Family other) {
        return family == other;
    }

    /**
     * Normalises the name of a table, a schema or another object with {@link LetterCase#normalize}. On PostgreSQL, also
     * truncates the name to 63 bytes.
     */
    public String objectName(String name, boolean isExact) {
        String normal = letterCase.normalize(name, isExact);
        while (is(Family.POSTGRES) && normal.getBytes(UTF_8).length > LONGEST_POSTGRES_NAME) {
            normal = normal.substring(0, normal.offsetByCodePoints(normal.length(), -1));
        }
        return normal;
    }

    /**
     * Normalises the name of a column, a constraint or a variable. MySQL ignores the case of these names, even if table
     * names are case-sensitive.
     */
    public String partName(String name, boolean isExact) {
        return is(Family.MYSQL) ? name.toLowerCase(Locale.ROOT) : objectName(name, isExact);
    }
}
