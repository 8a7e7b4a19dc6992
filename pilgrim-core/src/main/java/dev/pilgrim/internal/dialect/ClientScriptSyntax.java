package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import java.util.Iterator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How a script for the database's own client is written. The defaults are standard SQL. */
public class ClientScriptSyntax {
    /** Makes the client read UTF-8, and stop at the first error. */
    public String preamble() {
        return "";
    }

    /** Puts the client's connection into the state that a script starts from, as far as that can be said in SQL. */
    public String beforeScript() {
        return "";
    }

    /** Takes back what could keep the history from being written. */
    public String beforeHistory() {
        return "";
    }

    public String begin() {
        return "BEGIN;\n";
    }

    public String commit() {
        return "COMMIT;\n";
    }

    /** With its terminator and a line end. */
    public String command(String sql) {
        return sql + (endsInComment(sql) ? "\n;\n" : ";\n");
    }

    /** A statement of a script, with the checks that the client would leave out. */
    public String statement(SqlStatement statement) {
        return command(statement.sql());
    }

    /** Follows each statement inside Pilgrim's transaction, where a statement can end that. */
    public String checkTransaction() {
        return "";
    }

    /** Whether the statement changes how later values are read, in a way that {@link #beforeScript} cannot take back. */
    public boolean outlastsScript(SqlStatement statement) {
        return false;
    }

    protected static boolean endsInComment(String sql) {
        String last = sql.substring(sql.lastIndexOf('\n') + 1);
        return last.contains("--") || last.contains("#") || last.contains("//");
    }

    public String literal(String text) {
        return Quoting.doubled(text, '\'', '\'');
    }

    /** Whether a literal can hold this whole script. */
    public boolean takes(String text) {
        return true;
    }

    /** A history write as this database has to be told it. */
    protected HistoryWrite spelled(HistoryWrite write, String table) {
        return write;
    }

    public final String command(HistoryWrite write, String table) {
        return command(withValues(write, table));
    }

    /** A history write with its values in place. */
    public final String withValues(HistoryWrite standard, String table) {
        HistoryWrite write = spelled(standard, table);
        Iterator<@Nullable Object> values = write.values().iterator();
        // A name may hold a question mark.
        return Pattern.compile(Pattern.quote(table) + "|\"[^\"]*\"|`[^`]*`|\\[[^]]*]|\\?")
                .matcher(write.sql())
                .replaceAll(found -> {
                    if (!found.group().equals("?")) {
                        return "$0";
                    }
                    Object value = values.next();
                    return Matcher.quoteReplacement(
                            value instanceof String string
                                    ? literal(string)
                                    : value == null ? "NULL" : value.toString());
                });
    }

    /** For a database without transactions, whose strings have backslash escapes. */
    public static class WithoutTransactions extends ClientScriptSyntax {
        @Override
        public String begin() {
            return "";
        }

        @Override
        public String commit() {
            return "";
        }

        @Override
        public String literal(String text) {
            return Quoting.escaped(text, '\'');
        }
    }
}
