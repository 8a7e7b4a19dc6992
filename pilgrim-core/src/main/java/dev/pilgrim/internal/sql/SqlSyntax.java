package dev.pilgrim.internal.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;

/** What the parser has to know of a database, beside its tokens. */
public record SqlSyntax(Family family, LetterCase letterCase) {
    private static final int LONGEST_POSTGRES_NAME = 63;

    /** The databases whose statements read alike. */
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

    /** The name of a table, a schema or another object, as {@link LetterCase#normalize} gives it. */
    public String objectName(String name, boolean isExact) {
        String normal = letterCase.normalize(name, isExact);
        while (is(Family.POSTGRES) && normal.getBytes(UTF_8).length > LONGEST_POSTGRES_NAME) {
            normal = normal.substring(0, normal.offsetByCodePoints(normal.length(), -1));
        }
        return normal;
    }

    /** The name of a column, a constraint or a variable. MySQL ignores their case, whatever it does for tables. */
    public String partName(String name, boolean isExact) {
        return is(Family.MYSQL) ? name.toLowerCase(Locale.ROOT) : objectName(name, isExact);
    }
}
