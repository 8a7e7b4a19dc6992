package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.sql.Tokens;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Finds dynamic SQL in a routine or block, and adds checks that keep a replay inside its database. The server has to
 * run these checks, since the client never sees the commands.
 */
final class DynamicSql {
    private static final Pattern CHECK =
            Pattern.compile("(?s)IF 'pilgrim fence' <> '' AND .*?'; ELSE (.*?); /\\*pilgrim fence\\*/ END IF");
    private static final String START = "^([[:space:]]|/[*][^*]*[*]/|/[*]M?![0-9]*|(#|--)[^\n]*)*";
    private static final String QUOTE = "[`\"[:space:]]*";

    private DynamicSql() {}

    /** Returns the index of the SQL text of a PREPARE or EXECUTE IMMEDIATE that starts at {@code at}, or -1. */
    static int textAt(Tokens tokens, int at) {
        return tokens.is(at, "PREPARE") && tokens.is(at + 2, "FROM")
                ? at + 3
                : tokens.follow(at, "EXECUTE", "IMMEDIATE") ? at + 2 : -1;
    }

    /** Returns the expression that starts at {@code from}, as written. */
    static String expression(String sql, Tokens tokens, int from) {
        int end = from;
        for (int depth = 0;
                end < tokens.size() && !tokens.is(end, ";") && !(depth == 0 && tokens.is(end, "USING"));
                end++) {
            depth += tokens.is(end, "(") ? 1 : tokens.is(end, ")") ? -1 : 0;
        }
        return end == from ? "NULL" : sql.substring(tokens.offset(from), endOf(tokens, end - 1));
    }

    private static int endOf(Tokens tokens, int index) {
        return tokens.offset(index) + tokens.text(index).length();
    }

    /**
     * Wraps each PREPARE and EXECUTE IMMEDIATE in an IF that signals an error if the command may reach outside. The
     * command goes in the ELSE branch, because a handler may continue after the SIGNAL.
     */
    static String checked(String sql, Tokens tokens, ProtectedDatabases protectedDatabases) {
        StringBuilder text = new StringBuilder();
        int copied = 0;
        for (int i = 1; i < tokens.size(); i++) {
            int from = textAt(tokens, i);
            if (from > 0) {
                int last = i;
                while (last + 1 < tokens.size() && !tokens.is(last + 1, ";")) {
                    last++;
                }
                text.append(sql, copied, tokens.offset(i))
                        .append("IF 'pilgrim fence' <> '' AND ")
                        .append(leadsOutside(expression(sql, tokens, from), protectedDatabases))
                        .append(" THEN SIGNAL SQLSTATE '" + ReplaySandbox.REFUSED + "' SET MESSAGE_TEXT = '"
                                + ReplaySandbox.REFUSAL + ", and this builds a command that may reach outside.'; ELSE ")
                        .append(sql, tokens.offset(i), endOf(tokens, last))
                        .append("; /*pilgrim fence*/ END IF");
                copied = endOf(tokens, last);
                i = last;
            }
        }
        return text.append(sql, copied, sql.length()).toString();
    }

    /** Removes the checks that {@link #checked} added, and so returns the body as the script wrote it. */
    static String unchecked(String body) {
        return CHECK.matcher(body).replaceAll("$1");
    }

    private static String leadsOutside(String expression, ProtectedDatabases protectedDatabases) {
        Set<String> guarded = new TreeSet<>(protectedDatabases.guarded());
        if (protectedDatabases.sharesServer()) {
            guarded.add("mysql");
        }
        String names = guarded.stream()
                .map(name -> name.replaceAll("[^a-z0-9_]", "."))
                .collect(Collectors.joining("|", "(", ")"));
        String named = "(^|[^a-z0-9_$.])" + names + QUOTE + "(/[*].*[*]/" + QUOTE + ")?[.]";
        String wholes = "(use|database|schema|exists)[`\"[:space:]]+" + names + "([^a-z0-9_$]|$)";
        String server = START
                + "(grant|revoke|kill|shutdown|install|uninstall|purge|(create|alter|drop|rename)[[:space:]]+(or replace )?(user|role|server|instance|tablespace)[[:space:]]"
                + "|set[[:space:]]+(password|default role|(.*, *)?(@@)?(global|persist)))|into[[:space:]]+(out|dump)file";
        // Allows a SELECT or SHOW that calls no outside routine or sequence, since it only reads.
        String reads = START + "(select|show)[[:space:]]";
        String value = "LOWER(CONVERT(" + expression + " USING utf8mb4))";
        return "((" + matches(value, named + "|" + wholes) + " AND (NOT " + matches(value, reads) + " OR "
                + matches(value, named + QUOTE + "[a-z0-9_$]+" + QUOTE + "[(]|next") + "))"
                + (protectedDatabases.sharesServer() ? " OR " + matches(value, server) : "") + ")";
    }

    private static String matches(String value, String pattern) {
        return "(" + value + " REGEXP '" + pattern + "')";
    }
}
