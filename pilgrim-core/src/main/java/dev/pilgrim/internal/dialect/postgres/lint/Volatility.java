package dev.pilgrim.internal.dialect.postgres.lint;

import dev.pilgrim.internal.effects.NestedSql;
import dev.pilgrim.internal.rules.LintContext;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Whether an expression gives each row a value of its own. A function that is not known counts as one that does. */
final class Volatility {
    // Words of the syntax and types, which also stand before a bracket, and then the usual functions that are stable or
    // immutable.
    private static final Pattern STEADY = Pattern.compile(
            "cast|coalesce|nullif|greatest|least|array|row|in|any|all|and|or|not|when|then|else|select|return|zone|trim|extract|current_time(stamp)?|localtime(stamp)?"
                    + "|varchar|varying|char(acter)?|numeric|decimal|float|bit|varbit|time(stamp)?(tz)?|interval|date|text"
                    + "|now|(statement|transaction)_timestamp|timezone|age|date_\\w+|make_\\w+|to_\\w+|current_(setting|schema|database)|txid_current|pg_current_xact_id"
                    + "|jsonb?_\\w+|array_(fill|append|cat|to_\\w+)|string_to_array|(int[48]|num|ts|tstz|date)range|point|regexp_\\w+|uuid_(nil|generate_v[35])"
                    + "|lower|upper|initcap|concat(_ws)?|format|left|right|[lr]pad|[lrb]trim|repeat|replace|substr(ing)?|split_part|length|chr|md5|sha\\d+|(en|de)code|convert_to|abs|round|floor|ceil|trunc|power|mod");

    private Volatility() {}

    static boolean of(TokenRange expression, LintContext context) {
        return expression.calls().stream().anyMatch(call -> {
            String name = context.names().of(call);
            List<SqlStatement> definitions = context.known().routines(name);
            TokenRange change = context.known().volatilityOf(name);
            return change != null
                    ? change.has("VOLATILE")
                    : definitions.isEmpty()
                            ? !isSteady(call.name())
                            : definitions.stream()
                                    .anyMatch(definition -> isVolatile(TokenRange.of(definition.tokens())));
        });
    }

    static boolean isSteady(String function) {
        return STEADY.matcher(function).matches();
    }

    /** The server puts the body of a plain SQL function in the place of its call, and then judges that. */
    private static boolean isVolatile(TokenRange definition) {
        if (definition.has("IMMUTABLE") || definition.has("STABLE")) {
            return false;
        }
        TokenRange as = definition.after("AS");
        if (as == null
                || !definition.valueOf("LANGUAGE").equals("sql")
                || !definition.before("DEFINER", "SET", "STRICT").equals(definition)) {
            return true;
        }
        String body = NestedSql.valueOf(as.tokens().text(as.from()))
                .toLowerCase(Locale.ROOT)
                .strip();
        return !body.matches("select[^;]*;?")
                || body.matches("(?s).+\\b(from|select|where|union)\\b.*")
                || Pattern.compile("([\\w\"]+)\\s*\\(")
                        .matcher(body)
                        .results()
                        .anyMatch(call -> !isSteady(call.group(1)));
    }
}
