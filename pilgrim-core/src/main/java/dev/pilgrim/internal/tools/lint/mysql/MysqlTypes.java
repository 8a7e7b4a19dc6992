package dev.pilgrim.internal.tools.lint.mysql;

import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decides which changes to a column's definition MySQL and MariaDB apply without copying the table. */
record MysqlTypes(boolean isMariaDb) {
    private static final List<List<String>> ALIASES = List.of(
            List.of("^(boolean|bool|int1)\\b", "tinyint"),
            List.of("^(integer|int4)\\b", "int"),
            List.of("^int2\\b", "smallint"),
            List.of("^int8\\b", "bigint"),
            List.of("^serial$", "bigint unsigned"),
            List.of("^(\\w*int|year) \\( \\d+ \\)", "$1"),
            List.of(" (signed|binary)$", ""),
            List.of("^(numeric|dec|fixed)\\b", "decimal"),
            List.of("^decimal(?! \\()", "decimal ( 10 )"),
            List.of("^(decimal \\( \\d+) \\)", "$1 , 0 )"),
            List.of("^(double precision|real)\\b", "double"),
            List.of("^char(acter)? varying", "varchar"),
            List.of("^character\\b", "char"),
            List.of("^(char|binary|bit) \\( 1 \\)", "$1"),
            List.of("^(datetime|timestamp|time) \\( 0 \\)", "$1"));
    private static final Pattern VARYING = Pattern.compile("(varchar|varbinary) \\( (\\d{1,9}) \\)");
    private static final int LONGEST_KEY = 3072;
    private static final int LONGEST_WITH_ONE_LENGTH_BYTE = 255;
    // MariaDB stores these lengths in the same way whatever the column's limit is.
    private static final int LONGEST_SHORT_VALUE = 127;

    static String canonical(String type) {
        String text = type;
        for (List<String> alias : ALIASES) {
            text = text.replaceFirst(alias.get(0), alias.get(1));
        }
        return text;
    }

    static boolean isTooLongForKey(ColumnDefinition column) {
        Matcher varying = VARYING.matcher(canonical(column.type().text()));
        return varying.matches()
                ? bytes(varying, column) > LONGEST_KEY
                : column.type().text().matches("\\w*(text|blob)");
    }

    /**
     * Returns whether the change needs no copy of the table. The old definition comes from the earlier scripts; if they
     * do not show it, a copy is assumed.
     */
    boolean changesInPlace(ColumnDefinition old, ColumnDefinition wanted, boolean isIndexed) {
        String from = canonical(old.type().text());
        String to = canonical(wanted.type().text());
        if (old.isNumbered() != wanted.isNumbered() && (wanted.isNumbered() || !isMariaDb)) {
            return false;
        } else if (from.matches("(?s)(varchar|char|\\w*text|enum|set)\\b.*") && !keepsBytes(old, wanted, isIndexed)) {
            return false;
        }
        Matcher before = VARYING.matcher(from);
        Matcher after = VARYING.matcher(to);
        if (before.matches() && after.matches() && before.group(1).equals(after.group(1))) {
            long oldBytes = bytes(before, old);
            long newBytes = bytes(after, wanted);
            return Long.parseLong(after.group(2)) >= Long.parseLong(before.group(2))
                    && ((oldBytes > LONGEST_WITH_ONE_LENGTH_BYTE) == (newBytes > LONGEST_WITH_ONE_LENGTH_BYTE)
                            || (isMariaDb && oldBytes <= LONGEST_SHORT_VALUE));
        }
        boolean appends =
                from.matches("(?s)(enum|set) .* \\)") && to.startsWith(from.substring(0, from.length() - 1) + ",");
        return from.equals(to) || (appends && storage(from) == storage(to));
    }

    private boolean keepsBytes(ColumnDefinition old, ColumnDefinition wanted, boolean isIndexed) {
        boolean isSame = charset(old).equals(charset(wanted));
        return (isSame || (charset(old).equals("utf8mb3") && charset(wanted).equals("utf8mb4")))
                && (isMariaDb
                        || !isIndexed
                        || (isSame
                                && old.type().collation().equals(wanted.type().collation())));
    }

    /** Returns the column's character set, or the servers' default if no script names one. */
    private static String charset(ColumnDefinition column) {
        return column.type().charset().isEmpty() ? "utf8mb4" : column.type().charset();
    }

    private static long bytes(Matcher type, ColumnDefinition column) {
        String charset = type.group(1).equals("varbinary") ? "binary" : charset(column);
        return Long.parseLong(type.group(2))
                * (charset.matches("binary|ascii|latin\\d|cp12\\d+") ? 1 : charset.equals("utf8mb3") ? 3 : 4);
    }

    private static int storage(String type) {
        int values = type.split("' , '", -1).length;
        return type.startsWith("enum") ? values / 256 : Math.min((values + 7) / 8, 5);
    }
}
