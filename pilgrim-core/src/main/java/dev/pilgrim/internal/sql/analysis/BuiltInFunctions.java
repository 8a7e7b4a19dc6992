package dev.pilgrim.internal.sql.analysis;

import java.util.regex.Pattern;

/** Recognises common built-in functions of the servers, which no script defines. */
public final class BuiltInFunctions {
    // First type names, which can look like calls, then PostgreSQL's common stable or immutable functions.
    private static final Pattern STABLE = Pattern.compile(
            "coalesce|nullif|greatest|least|trim|extract|current_time(stamp)?|localtime(stamp)?"
                    + "|varchar|char(acter)?|numeric|decimal|float|bit|varbit|time(stamp)?(tz)?|interval|date|text"
                    + "|now|(statement|transaction)_timestamp|timezone|age|date_\\w+|make_\\w+|to_\\w+|current_(setting|schema|database)|txid_current|pg_current_xact_id"
                    + "|jsonb?_\\w+|array_(fill|append|cat|to_\\w+)|string_to_array|(int[48]|num|ts|tstz|date)range|point|regexp_\\w+|uuid_(nil|generate_v[35])"
                    + "|lower|upper|initcap|concat(_ws)?|format|left|right|[lr]pad|[lrb]trim|repeat|replace|substr(ing)?|split_part|length|chr|md5|sha\\d+|(en|de)code|convert_to|abs|round|floor|ceil|trunc|power|mod");
    private static final Pattern OTHERS = Pattern.compile(
            "pg_\\w+|(set|next|curr)val|count|max|min|sum|version|quote_\\w+|has_\\w+_privilege|(obj|col)_description|if|ifnull|object_id|sp_(add|update|drop)extendedproperty");

    private BuiltInFunctions() {}

    /** Whether the function is stable: the same arguments give the same value for all rows of a statement. */
    public static boolean isStable(String function) {
        return STABLE.matcher(function).matches();
    }

    /** Whether the function changes neither the schema nor the rows of a table. */
    public static boolean leavesTables(String function) {
        return isStable(function) || OTHERS.matcher(function).matches();
    }
}
