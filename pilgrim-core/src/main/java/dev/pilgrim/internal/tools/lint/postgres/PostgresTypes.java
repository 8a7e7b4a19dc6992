package dev.pilgrim.internal.tools.lint.postgres;

import dev.pilgrim.internal.sql.parser.AlterAction.SetType;
import dev.pilgrim.internal.sql.parser.Expression;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decides which changes of a column's type PostgreSQL applies without rewriting the table. */
final class PostgresTypes {
    private static final Map<String, String> ALIASES = Map.ofEntries(
            Map.entry("int", "int4"),
            Map.entry("integer", "int4"),
            Map.entry("serial", "int4"),
            Map.entry("serial4", "int4"),
            Map.entry("bigint", "int8"),
            Map.entry("bigserial", "int8"),
            Map.entry("serial8", "int8"),
            Map.entry("smallint", "int2"),
            Map.entry("smallserial", "int2"),
            Map.entry("serial2", "int2"),
            Map.entry("boolean", "bool"),
            Map.entry("real", "float4"),
            Map.entry("double precision", "float8"),
            Map.entry("float", "float8"),
            Map.entry("decimal", "numeric"),
            Map.entry("dec", "numeric"),
            Map.entry("character", "char"),
            Map.entry("character varying", "varchar"),
            Map.entry("char varying", "varchar"),
            Map.entry("text", "varchar"),
            Map.entry("bit varying", "varbit"),
            Map.entry("timestamp without time zone", "timestamp"),
            Map.entry("timestamp with time zone", "timestamptz"),
            Map.entry("time without time zone", "time"),
            Map.entry("time with time zone", "timetz"));
    private static final Pattern SIZE = Pattern.compile(" \\( (\\d{1,9})(?: , (\\d{1,9}))? \\)");
    private static final int NO_LIMIT = Integer.MAX_VALUE;
    private static final int FINEST_TIME = 6;

    private record Type(String name, int size, int scale, boolean isArray) {
        static Type of(String text) {
            Matcher size = SIZE.matcher(text);
            String bare = size.replaceFirst("").replaceFirst("^(pg_catalog|public) \\. ", "");
            String element = bare.replaceFirst(" (array|\\[).*", "");
            String name = ALIASES.getOrDefault(element, element);
            boolean isSized = size.reset().find();
            return new Type(
                    name,
                    isSized
                            ? Integer.parseInt(size.group(1))
                            : name.matches("time.*|interval") ? FINEST_TIME : name.matches("char|bit") ? 1 : NO_LIMIT,
                    isSized && size.group(2) != null ? Integer.parseInt(size.group(2)) : 0,
                    !element.equals(bare));
        }
    }

    private PostgresTypes() {}

    /**
     * Returns whether the type change needs no rewrite. The old type comes from the earlier scripts; if they do not
     * show it, a rewrite is assumed.
     */
    private static boolean keepsFile(String from, String to) {
        Type old = Type.of(from);
        Type wanted = Type.of(to);
        if (old.isArray() || wanted.isArray() || !old.name().matches("varchar|varbit|numeric|time.*|interval")) {
            return old.equals(wanted) || (from.equals("cidr") && to.equals("inet"));
        }
        return old.name().equals(wanted.name())
                && (wanted.size() == NO_LIMIT || (wanted.size() >= old.size() && wanted.scale() == old.scale()));
    }

    /**
     * Returns whether the change rewrites the table. A USING clause always causes a rewrite, unless it is the column
     * itself, with or without a cast.
     */
    static boolean rewrites(String from, SetType change) {
        Expression using = change.using();
        Expression.Cast cast = using == null ? null : using.asCast();
        String between = cast == null ? from : cast.type();
        return (using != null
                        && !(cast == null ? using : cast.value()).asColumn().equals(change.column()))
                || !keepsFile(from, between)
                || !keepsFile(between, change.type().text());
    }
}
