package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.Locale;

/** Reads the value of a string. */
public final class StringLiteral {
    private StringLiteral() {}

    /** The value of the string that the tokens start with. */
    public static String valueAt(TokenRange range, SqlSyntax syntax) {
        String literal = range.tokens().text(range.from());
        if (literal.startsWith("$")) {
            int tag = literal.indexOf('$', 1) + 1;
            return literal.substring(tag, literal.length() - tag);
        }
        char quote = literal.charAt(literal.length() - 1);
        int start = literal.indexOf(quote) + 1;
        String prefix = literal.substring(0, start - 1).toLowerCase(Locale.ROOT);
        if (prefix.endsWith("q") && literal.length() >= start + 3) {
            return literal.substring(start + 1, literal.length() - 2);
        }
        boolean escapes = syntax.is(SqlSyntax.Family.MYSQL) || prefix.equals("e");
        StringBuilder value = new StringBuilder();
        for (int i = start; i < literal.length() - 1; i++) {
            char next = literal.charAt(i);
            if (next == '\\' && escapes) {
                next = literal.charAt(++i);
                value.append(next == 'n' ? '\n' : next == 'r' ? '\r' : next == 't' ? '\t' : next);
            } else {
                value.append(next);
                i += next == quote ? 1 : 0;
            }
        }
        return value.toString();
    }
}
