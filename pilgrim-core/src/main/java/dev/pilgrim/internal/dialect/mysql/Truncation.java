package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;
import java.util.stream.IntStream;

/** How a statement could truncate stored values if the server's {@code sql_mode} is not strict. */
enum Truncation {
    NONE,
    /** The statement updates rows, or copies them from a table. */
    COPIES_ROWS,
    /** The statement may change a column's type, or it runs or stores code that may do so. */
    CONVERTS_COLUMNS;

    private static final String[] PROGRAMS = {"PROCEDURE", "FUNCTION", "TRIGGER", "EVENT", "PACKAGE"};
    private static final String[] HARMLESS_ACTIONS = {"ADD", "DROP", "RENAME", "ALTER", "COMMENT", "ALGORITHM", "LOCK"};
    private static final String[] HARMLESS_COMMANDS = {"SELECT", "INSERT", "UPDATE", "DELETE", "WITH", "CALL", "DROP"};

    /**
     * Returns the {@code sql_mode} flag that makes the server refuse to truncate. Copying rows needs STRICT_ALL_TABLES,
     * since the table may have no transactions.
     */
    String strictFlag() {
        return this == COPIES_ROWS ? "STRICT_ALL_TABLES" : "STRICT_TRANS_TABLES";
    }

    /**
     * Returns the risk of a statement. An EXECUTE of a prepared statement is not classified here, since only the server
     * has its text.
     */
    static Truncation of(Tokens tokens) {
        int kind = tokens.nextOf(
                0, tokens.size(), "TABLE", "VIEW", "PROCEDURE", "FUNCTION", "TRIGGER", "EVENT", "PACKAGE");
        boolean isProgram = tokens.isAny(0, "CREATE", "ALTER") && tokens.isAny(kind, PROGRAMS);
        if (convertsColumns(tokens) || ((isProgram || tokens.contains(";")) && mayBuildAlter(tokens))) {
            return CONVERTS_COLUMNS;
        } else if (isProgram) {
            return NONE;
        }
        boolean readsRows = tokens.contains("SELECT");
        boolean copies = switch (tokens.keyword(0)) {
            case "UPDATE" -> !tokens.isAny(tokens.skip(1, "LOW_PRIORITY"), "IGNORE");
            case "INSERT", "REPLACE" ->
                (readsRows || tokens.contains("TABLE") || tokens.contains("KEY", "UPDATE"))
                        && !tokens.contains("IGNORE", "INTO");
            case "CREATE" -> readsRows && tokens.is(kind, "TABLE");
            case "SELECT", "DELETE", "ALTER", "GRANT", "REVOKE" -> false;
            // Covers a block, a WITH, and MariaDB's SET STATEMENT.
            default -> ofBlock(tokens) == COPIES_ROWS;
        };
        return copies ? COPIES_ROWS : NONE;
    }

    /** Returns whether a block copies rows, directly or through dynamic SQL. */
    static Truncation ofBlock(Tokens tokens) {
        return copiesRows(tokens) || preparedTexts(tokens).stream().anyMatch(Truncation::mayCopyRows)
                ? COPIES_ROWS
                : NONE;
    }

    private static boolean copiesRows(Tokens tokens) {
        return tokens.contains("UPDATE")
                || (tokens.contains("SELECT") && (tokens.contains("INSERT") || tokens.contains("REPLACE", "INTO")));
    }

    /**
     * Returns whether this piece of dynamic SQL may copy rows. The text may be only the start of a command, so an
     * INSERT counts as safe only if it contains VALUES.
     */
    private static boolean mayCopyRows(Tokens text) {
        return copiesRows(text) || (text.isAny(0, "INSERT", "REPLACE") && !text.contains("VALUES"));
    }

    private static boolean prepares(Tokens tokens) {
        return tokens.contains("PREPARE") || tokens.contains("EXECUTE", "IMMEDIATE");
    }

    /** Returns the string literals of code that uses dynamic SQL. Each string may be part of the command. */
    private static List<Tokens> preparedTexts(Tokens tokens) {
        return IntStream.range(0, prepares(tokens) ? tokens.size() : 0)
                .filter(i -> tokens.is(i, Token.STRING))
                .mapToObj(i -> Tokens.of(tokens.unquoted(i), () -> new MysqlLexer("")))
                .toList();
    }

    /**
     * Returns whether any ALTER TABLE, also inside a block, may change stored values. That includes adding a primary
     * key, which replaces NULLs, or an expression, which fills its column.
     */
    private static boolean convertsColumns(Tokens tokens) {
        for (int i = 0; i < tokens.size(); i++) {
            int table = tokens.skip(i + 1, "ONLINE");
            if (!tokens.is(i, "ALTER") || !tokens.is(table, "TABLE")) {
                continue;
            }
            int name = tokens.skip(table + 1, "IF", "EXISTS");
            int end = tokens.nextOf(name, tokens.size(), ";");
            int first = name + (tokens.is(name + 1, ".") ? 3 : 1);
            for (int action = first; action < end; action = tokens.nextOf(action, end, ",") + 1) {
                if (!tokens.isAny(action, HARMLESS_ACTIONS)) {
                    return true;
                }
            }
            for (int word = first; word < end; word++) {
                if (tokens.isAny(word, "PRIMARY", "AS", "CONVERT") || tokens.follow(word, "DEFAULT", "(")) {
                    return true;
                }
            }
        }
        return false;
    }

    /**
     * Returns whether the code's dynamic SQL may be an ALTER. The code counts as safe only if no string contains ALTER
     * and some string starts a harmless command.
     */
    private static boolean mayBuildAlter(Tokens tokens) {
        List<Tokens> texts = preparedTexts(tokens);
        return prepares(tokens)
                && (texts.stream().anyMatch(text -> text.contains("ALTER"))
                        || texts.stream().noneMatch(text -> text.isAny(0, HARMLESS_COMMANDS) && text.size() > 1));
    }
}
