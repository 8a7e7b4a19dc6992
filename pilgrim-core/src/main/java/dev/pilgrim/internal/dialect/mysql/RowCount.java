package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;

/** Answers ROW_COUNT() with the count of the script's last statement. The server would give that of a query of Pilgrim's in between. */
final class RowCount {
    private final Splitter.Lexers lexers;
    // The statement that may ask for the rows, or 0.
    private int next;
    private long rows;

    RowCount(Splitter.Lexers lexers) {
        this.lexers = lexers;
    }

    void note(SqlStatement statement, long changed) {
        next = statement.tokens().isAny(0, "INSERT", "REPLACE", "UPDATE", "DELETE", "LOAD")
                ? statement.number() + 1
                : 0;
        rows = changed;
    }

    /** In a stored program or a block, it is about that code's own statements. */
    SqlStatement fillIn(SqlStatement statement) {
        if (statement.number() != next
                || !statement.tokens().isAny(0, "INSERT", "REPLACE", "UPDATE", "DELETE", "SELECT", "SET", "CALL", "DO")
                || !statement.mentions("row_count")) {
            return statement;
        }
        TokenEditor editor = new TokenEditor(statement.sql(), lexers);
        Tokens tokens = editor.tokens();
        for (int i = 1; i < tokens.size(); i++) {
            if (tokens.follow(i, "ROW_COUNT", "(", ")") && !tokens.is(i - 1, ".")) {
                editor.replace(i, i + 3, "(" + rows + ")");
            }
        }
        return new SqlStatement(
                statement.number(),
                statement.line(),
                statement.written(),
                editor.toString(),
                statement.tokens(),
                statement.nature(),
                statement.data());
    }
}
