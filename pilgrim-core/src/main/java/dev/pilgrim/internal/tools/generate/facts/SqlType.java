package dev.pilgrim.internal.tools.generate.facts;

import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A column type, described by its meaning rather than its spelling.
 *
 * @param size the number of characters, bytes, bits or digits; for a time, the number of fractional digits
 * @param labels the literals of an enum; for an array, the family of its elements; otherwise the type's name
 */
public record SqlType(Family family, long size, int scale, List<String> labels) {
    private static final long UNLIMITED = Integer.MAX_VALUE;
    private static final Pattern ARRAY = Pattern.compile("(?is)(.*?)( array.*|\\[])");

    public enum Family {
        TEXT,
        BINARY,
        INTEGER,
        DECIMAL,
        FLOAT,
        BOOLEAN,
        DATE,
        TIME,
        TIMESTAMP,
        ENUM,
        ARRAY,
        OTHER
    }

    /** Parses a type. {@code hasShortText} says that {@code text} and {@code blob} hold at most 64 KiB. */
    public static SqlType of(String text, Splitter.Lexers lexers, boolean hasShortText) {
        Matcher array = ARRAY.matcher(text);
        if (array.matches() && !text.contains("'")) {
            SqlType element = of(array.group(1), lexers, hasShortText);
            return new SqlType(Family.ARRAY, element.size, element.scale, List.of(element.family.name()));
        }
        TokenRange all = TokenRange.of(Tokens.of(text, lexers));
        List<TokenRange> arguments =
                all.inParentheses().isEmpty() ? List.of() : all.inParentheses().items();
        if (all.starts("ENUM")) {
            return new SqlType(
                    Family.ENUM,
                    0,
                    0,
                    arguments.stream()
                            .map(item -> item.tokens().text(item.to() - 1))
                            .toList());
        }
        List<Long> numbers = arguments.stream()
                .map(TokenRange::name)
                .filter(number -> number.matches("\\d{1,18}"))
                .map(Long::valueOf)
                .toList();
        String words = SqlName.keyOf(text)
                .replaceAll("\\(.*\\)|\\b(unsigned|zerofill)\\b|^[\\w$]+\\.", " ")
                .strip()
                .replaceAll("\\s+", " ");
        Function<Long, Long> size = otherwise -> numbers.isEmpty() ? otherwise : numbers.get(0);
        int scale = numbers.size() > 1 ? numbers.get(1).intValue() : 0;
        Family family = familyOf(words, size.apply(1L));
        long held = switch (words) {
            case "char", "character", "nchar", "binary" -> size.apply(1L);
            case "tinytext", "tinyblob" -> 255L;
            case "text", "blob" -> hasShortText ? 65_535L : UNLIMITED;
            case "mediumtext", "mediumblob" -> 16_777_215L;
            case "tinyint" -> 3L;
            case "smallint", "int2", "smallserial" -> 5L;
            case "mediumint" -> 7L;
            case "integer", "int", "int4", "serial" -> 10L;
            case "bigint", "int8", "bigserial" -> 19L;
            case "real", "float4" -> 24L;
            case "double", "double precision", "float8" -> 53L;
            case "float" -> size.apply(24L) <= 24 ? 24L : 53L;
            default -> size.apply(family == Family.TIME || family == Family.TIMESTAMP ? 6L : UNLIMITED);
        };
        return new SqlType(family, held, scale, List.of(words));
    }

    private static Family familyOf(String words, long size) {
        Map<String, Family> families = Map.of(
                "n?(var)?char(acter)?( varying| large object)?|varchar_ignorecase|(tiny|medium|long|ci)?text|n?clob",
                Family.TEXT,
                "(var)?binary( varying| large object)?|(tiny|medium|long)?blob|bytea",
                Family.BINARY,
                "(tiny|small|medium|big)?int(eger|[248])?|(small|big)?serial",
                Family.INTEGER,
                "numeric|decimal|dec",
                Family.DECIMAL,
                "real|float[48]?|double( precision)?",
                Family.FLOAT,
                size == 1 ? "bool(ean)?|bit" : "bool(ean)?",
                Family.BOOLEAN,
                "date",
                Family.DATE,
                "time(tz| with(out)? time zone)?",
                Family.TIME,
                "datetime|timestamp(tz| with(out)? time zone)?",
                Family.TIMESTAMP);
        return families.entrySet().stream()
                .filter(entry -> words.matches(entry.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(Family.OTHER);
    }

    /** Returns whether the size may be Hibernate's default, which it uses where an entity states no size. */
    public boolean isUnstated() {
        return ((family == Family.TEXT || family == Family.BINARY || family == Family.ARRAY) && size == 255)
                || (family == Family.DECIMAL && size == 38 && scale == 2)
                || family == Family.TIME
                || family == Family.TIMESTAMP;
    }

    public boolean hasZone() {
        return labels.get(0).matches(".*(tz|with time zone)");
    }

    /** Returns whether a field of the wanted type can read and write a column of this type, ignoring the size. */
    public boolean suits(SqlType wanted) {
        if (family == wanted.family) {
            return (family != Family.OTHER && family != Family.ARRAY) || labels.equals(wanted.labels);
        }
        return switch (wanted.family) {
            case ENUM -> family == Family.TEXT;
            case TEXT -> family == Family.ENUM;
            case BOOLEAN -> family == Family.INTEGER && size == 3;
            // MariaDB's json is a longtext.
            case OTHER -> wanted.labels.contains("json") && labels.contains("longtext");
            default -> false;
        };
    }

    /** Returns whether every value of the wanted type fits into this type. */
    public boolean holds(SqlType wanted) {
        if (!suits(wanted)) {
            return false;
        }
        return switch (wanted.family) {
            case ENUM -> family == Family.ENUM ? labels.containsAll(wanted.labels) : size >= wanted.longestLabel();
            case TEXT -> family == Family.TEXT && size >= wanted.size;
            case DECIMAL -> size == UNLIMITED || (scale >= wanted.scale && size - scale >= wanted.size - wanted.scale);
            case BOOLEAN, DATE, OTHER -> true;
            default -> size >= wanted.size;
        };
    }

    private long longestLabel() {
        return labels.stream().mapToLong(label -> label.length() - 2).max().orElse(0);
    }

    /**
     * Returns a type that holds all values of this type and of the wanted type, or null if the change could alter a
     * value.
     */
    @Nullable
    public String widenedFor(SqlType wanted, String wantedText) {
        if (family == Family.ENUM && wanted.family == Family.ENUM) {
            // Appends the new values, since the server stores each value's position.
            return "enum "
                    + AlterWriter.list(Stream.concat(labels.stream(), wanted.labels.stream())
                            .distinct()
                            .toList());
        } else if (family == Family.TEXT && wanted.family == Family.ENUM) {
            return "varchar(" + wanted.longestLabel() + ")";
        } else if (wanted.family == Family.DECIMAL
                && (family == Family.DECIMAL || family == Family.INTEGER)
                && wanted.size != UNLIMITED) {
            int fraction = Math.max(scale, wanted.scale);
            return wanted.labels.get(0) + "(" + (Math.max(size - scale, wanted.size - wanted.scale) + fraction) + ","
                    + fraction + ")";
        }
        return wanted.holds(this) ? wantedText : null;
    }
}
