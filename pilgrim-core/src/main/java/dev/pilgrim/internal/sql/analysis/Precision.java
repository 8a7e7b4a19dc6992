package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.SqlSyntax.Family;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How exactly a type stores numbers or times. A server rounds a value to a less exact type without an error, whereas a value that is too large or too long fails.
 *
 * @param digits the significant digits of a number
 * @param scale the digits after the point, of a number or of the seconds
 */
public record Precision(Kind kind, int digits, int scale) {
    private static final int ANY = Integer.MAX_VALUE;
    private static final Pattern SIZE = Pattern.compile("\\( (\\d{1,9})(?: , (\\d{1,9}))? \\)");
    private static final Pattern EXACT = Pattern.compile("\\w*(char|text|clob|string|json)");
    private static final int BITS_OF_A_SINGLE = 24;
    private static final Precision SINGLE = new Precision(Kind.FLOAT, 6, ANY);
    private static final Precision DOUBLE = new Precision(Kind.FLOAT, 15, ANY);

    /** A type that no script or catalog gives, or one that does not round. */
    public static final Precision OTHER = new Precision(Kind.OTHER, 0, 0);

    /** The kinds of types that can round. */
    public enum Kind {
        DECIMAL,
        FLOAT,
        TIMESTAMP,
        DATE,
        TIME,
        /** A type such as a domain, which may have any precision. */
        UNKNOWN,
        OTHER
    }

    /** Reads a type in the form of {@code ColumnType.text()}, such as {@code numeric ( 10 , 2 )}. */
    public static Precision of(String type, SqlSyntax syntax) {
        Matcher size = SIZE.matcher(type);
        int first = size.find() ? Integer.parseInt(size.group(1)) : -1;
        int second = first >= 0 && size.group(2) != null ? Integer.parseInt(size.group(2)) : 0;
        boolean isMysql = syntax.is(Family.MYSQL);
        int seconds = first >= 0 ? first : isMysql ? 0 : 6;
        return switch (type.replaceFirst("^pg_catalog \\. ", "").split(" ", 2)[0]) {
            case "tinyint", "smallint", "int2", "smallserial" -> new Precision(Kind.DECIMAL, 5, 0);
            case "mediumint", "int", "integer", "int4", "serial" -> new Precision(Kind.DECIMAL, 10, 0);
            case "bigint", "int8", "bigserial", "signed", "unsigned" -> new Precision(Kind.DECIMAL, 19, 0);
            case "numeric", "decimal", "dec", "number" ->
                first > 0
                        ? new Precision(Kind.DECIMAL, first, second)
                        : new Precision(
                                Kind.DECIMAL, ANY, syntax.is(Family.POSTGRES) || syntax.is(Family.ORACLE) ? ANY : 0);
            case "real" -> isMysql ? DOUBLE : SINGLE;
            case "float" -> (first < 0 ? isMysql : first <= BITS_OF_A_SINGLE) ? SINGLE : DOUBLE;
            case "float4" -> SINGLE;
            case "double", "float8" -> DOUBLE;
            case "timestamp", "timestamptz", "datetime", "datetime2" -> new Precision(Kind.TIMESTAMP, 0, seconds);
            case "date" -> new Precision(syntax.is(Family.ORACLE) ? Kind.TIMESTAMP : Kind.DATE, 0, 0);
            case "time", "timetz" -> new Precision(Kind.TIME, 0, seconds);
            default -> type.isEmpty() || EXACT.matcher(type).lookingAt() ? OTHER : new Precision(Kind.UNKNOWN, 0, 0);
        };
    }

    /** Whether a value of this precision may be rounded or cut when it is stored with the other. */
    public boolean isRoundedBy(Precision target) {
        return switch (target.kind) {
            case DECIMAL -> isNumber() && scale > target.scale;
            case FLOAT -> isNumber() && digits > target.digits;
            case TIMESTAMP -> kind == Kind.TIMESTAMP && scale > target.scale;
            case DATE -> kind == Kind.TIMESTAMP;
            case TIME -> kind == Kind.TIMESTAMP || (kind == Kind.TIME && scale > target.scale);
            case UNKNOWN -> kind == Kind.TIMESTAMP || scale > 0;
            case OTHER -> false;
        };
    }

    private boolean isNumber() {
        return kind == Kind.DECIMAL || kind == Kind.FLOAT;
    }
}
