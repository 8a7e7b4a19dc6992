package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;
import java.util.stream.IntStream;

/** How a statement could cut values that a table has, if the server's {@code sql_mode} is not strict. */
enum Truncation {
    NONE,
    /** It updates rows, or copies them from a table. */
    COPIES_ROWS,
    /** It may give a column another type, or runs or stores code that may. */
    CONVERTS_COLUMNS;

    private static final String[] PROGRAMS = {"PROCEDURE", "FUNCTION", "TRIGGER", "EVENT", "PACKAGE"};
    private static final String[] HARMLESS_ACTIONS = {"ADD", "DROP", "RENAME", "ALTER", "COMMENT", "ALGORITHM", "LOCK"};
    private static final String[] HARMLESS_COMMANDS = {"SELECT", "INSERT", "UPDATE", "DELETE", "WITH", "CALL", "DROP"};

    /** The flag of {@code sql_mode} under which the server refuses to cut. Rows may be in a table without transactions. */
    String strictFlag() {
        return this == COPIES_ROWS ? "STRICT_ALL_TABLES" : "STRICT_TRANS_TABLES";
    }

    /** An EXECUTE of a prepared statement is not judged here, since only the server has its text. */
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
            // A block, a WITH, or MariaDB's SET STATEMENT.
            default -> ofBlock(tokens) == COPIES_ROWS;
        };
        return copies ? COPIES_ROWS : NONE;
    }

    /** What the statements of a block do to rows, with those that it prepares from text. */
    static Truncation ofBlock(Tokens tokens) {
        return copiesRows(tokens) || preparedTexts(tokens).stream().anyMatch(Truncation::mayCopyRows)
                ? COPIES_ROWS
                : NONE;
    }

    private static boolean copiesRows(Tokens tokens) {
        return tokens.contains("UPDATE")
                || (tokens.contains("SELECT") && (tokens.contains("INSERT") || tokens.contains("REPLACE", "INTO")));
    }

    /** The text may be only the start of a command, so an INSERT passes only if it shows its VALUES. */
    private static boolean mayCopyRows(Tokens text) {
        return copiesRows(text) || (text.isAny(0, "INSERT", "REPLACE") && !text.contains("VALUES"));
    }

    private static boolean prepares(Tokens tokens) {
        return tokens.contains("PREPARE") || tokens.contains("EXECUTE", "IMMEDIATE");
    }

    /** The strings of code that prepares a command, since each may be a part of that command. */
    private static List<Tokens> preparedTexts(Tokens tokens) {
        return IntStream.range(0, prepares(tokens) ? tokens.size() : 0)
                .filter(i -> tokens.is(i, Token.STRING))
                .mapToObj(i -> Tokens.of(tokens.unquoted(i), () -> new MysqlLexer("")))
                .toList();
    }

    /** Looks at each ALTER TABLE, also inside a block. A primary key replaces NULL, and an expression fills its column. */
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

    /** Code that prepares a command passes only if its strings show another command, and no part of an ALTER. */
    private static boolean mayBuildAlter(Tokens tokens) {
        List<Tokens> texts = preparedTexts(tokens);
        return prepares(tokens)
                && (texts.stream().anyMatch(text -> text.contains("ALTER"))
                        || texts.stream().noneMatch(text -> text.isAny(0, HARMLESS_COMMANDS) && text.size() > 1));
    }
}
