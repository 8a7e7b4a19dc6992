package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/**
 * Replaces ROW_COUNT(), FOUND_ROWS() and {@code @@warning_count} with their values for the script's previous statement.
 * The server would otherwise answer for a query that Pilgrim ran in between.
 */
final class PreviousResult {
    private static final String WARNING_COUNT = "WARNING_COUNT";

    private final Session session;
    private final Map<String, String> answers = new HashMap<>();
    // The number of the only statement for which the answers are valid.
    private int next;

    PreviousResult(Session session) {
        this.session = session;
    }

    void note(SqlStatement statement, long changed) throws SQLException {
        Tokens tokens = statement.tokens();
        next = statement.number() + 1;
        answers.clear();
        answers.put(WARNING_COUNT, String.valueOf(session.sql().noticeCount()));
        if (tokens.isAny(0, "INSERT", "REPLACE", "UPDATE", "DELETE", "LOAD", "EXECUTE", "CREATE")) {
            answers.put("ROW_COUNT", String.valueOf(changed));
        } else if (tokens.is(0, "SELECT") && tokens.contains("FROM") && !tokens.contains("INTO")) {
            answers.put(
                    "FOUND_ROWS", session.sql().row("SELECT FOUND_ROWS()", 1).get(0));
        }
    }

    /**
     * Returns the statement with the values filled in. Stored programs and blocks stay unchanged, since there the
     * functions refer to the code's own statements.
     */
    SqlStatement fillIn(SqlStatement statement) {
        if (statement.number() != next
                || !statement.tokens().isAny(0, "INSERT", "REPLACE", "UPDATE", "DELETE", "SELECT", "SET", "CALL", "DO")
                || answers.keySet().stream().noneMatch(statement::mentions)) {
            return statement;
        }
        TokenEditor editor = new TokenEditor(statement.sql(), session);
        Tokens tokens = editor.tokens();
        for (int i = 1; i < tokens.size(); i++) {
            for (Map.Entry<String, String> answer : answers.entrySet()) {
                boolean isAsked = answer.getKey().equals(WARNING_COUNT)
                        ? tokens.follow(i, "@", "@", WARNING_COUNT)
                        : tokens.follow(i, answer.getKey(), "(", ")") && !tokens.is(i - 1, ".");
                if (isAsked) {
                    editor.replace(i, i + 3, "(" + answer.getValue() + ")");
                }
            }
        }
        return statement.withSql(editor.toString());
    }
}
