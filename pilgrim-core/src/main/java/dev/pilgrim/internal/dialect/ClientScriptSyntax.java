package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import java.util.Iterator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes the parts of a script that the database's own client runs. The defaults are standard SQL. */
public class ClientScriptSyntax {
    /** Returns the lines that make the client read UTF-8 and stop at the first error. */
    public String preamble() {
        return "";
    }

    /** Returns the SQL that puts the client's connection into the starting state of a script, as far as SQL can. */
    public String beforeScript() {
        return "";
    }

    /** Returns the SQL that undoes any setting of a script that could block the history write. */
    public String beforeHistory() {
        return "";
    }

    public String begin() {
        return "BEGIN;\n";
    }

    public String commit() {
        return "COMMIT;\n";
    }

    /** Returns the SQL with its terminator and a line end. */
    public String command(String sql) {
        return sql + (endsInComment(sql) ? "\n;\n" : ";\n");
    }

    /** Returns a statement of a script, together with any checks that the client would not make itself. */
    public String statement(SqlStatement statement) {
        return command(statement.sql());
    }

    /**
     * Returns the SQL that checks that Pilgrim's transaction is still open. It follows each statement, on a database
     * where a statement can end the transaction.
     */
    public String checkTransaction() {
        return "";
    }

    /** Whether the statement changes how later values are read, in a way that {@link #beforeScript} cannot undo. */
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

    /** Whether a string literal can hold this whole script text. */
    public boolean takes(String text) {
        return true;
    }

    /** Returns the history write in the form that this database needs. */
    protected HistoryWrite spelled(HistoryWrite write, String table) {
        return write;
    }

    public final String command(HistoryWrite write, String table) {
        return command(withValues(write, table));
    }

    /** Returns the SQL of a history write, with literals in place of its parameters. */
    public final String withValues(HistoryWrite standard, String table) {
        HistoryWrite write = spelled(standard, table);
        Iterator<@Nullable Object> values = write.values().iterator();
        // The pattern also matches names, so that a question mark inside a name is not replaced.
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

    /** The syntax for a database that has no transactions and whose strings have backslash escapes. */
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
