package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Tracks {@code sql_mode} through a script, to know how quotes are read and whether the mode is strict. */
final class SqlMode {
    private final String atStart;
    private final Map<String, String> saved = new HashMap<>();
    private String mode = "";
    private boolean backslashEscapes;
    private boolean ansiQuotes;

    SqlMode(String atStart) {
        this.atStart = atStart;
        set(atStart);
    }

    boolean backslashEscapes() {
        return backslashEscapes;
    }

    boolean isOracle() {
        return mode.contains("ORACLE");
    }

    boolean isStrict() {
        return mode.contains("STRICT_") || mode.contains("TRADITIONAL");
    }

    boolean ansiQuotes() {
        return ansiQuotes;
    }

    private void set(String value) {
        mode = value.toUpperCase(Locale.ROOT);
        backslashEscapes = !mode.contains("NO_BACKSLASH_ESCAPES");
        ansiQuotes = mode.contains("ANSI")
                || mode.contains("ORACLE")
                || mode.contains("POSTGRESQL")
                || mode.contains("MSSQL");
    }

    void follow(Tokens set) {
        for (Assignment assignment : Assignment.in(set)) {
            if (assignment.user()) {
                saved.put(assignment.name(), valueOf(set, assignment));
            } else if (assignment.name().equals("SQL_MODE") && !assignment.global()) {
                set(valueOf(set, assignment));
            }
        }
    }

    /** Evaluates the assigned value. Supports literals, saved user variables, CONCAT and REPLACE. */
    private String valueOf(Tokens tokens, Assignment assignment) {
        List<String> parts = new ArrayList<>();
        boolean replace = false;
        for (int i = assignment.from(); i < assignment.to(); i++) {
            if (tokens.is(i, "SQL_MODE")) {
                parts.add(tokens.follow(i - 2, "GLOBAL", ".") ? atStart : mode);
            } else if (tokens.is(i, "DEFAULT")) {
                parts.add(atStart);
            } else if (tokens.is(i, "REPLACE")) {
                replace = true;
            } else if (tokens.is(i - 1, "@") && tokens.is(i, Token.WORD) && !tokens.is(i - 2, "@")) {
                parts.add(saved.getOrDefault(tokens.keyword(i), atStart));
            } else if (tokens.is(i, Token.STRING) || assignment.to() - assignment.from() == 1) {
                parts.add(tokens.unquoted(i).toUpperCase(Locale.ROOT));
            }
        }
        String value = replace && parts.size() == 3
                ? parts.get(0).replace(parts.get(1), parts.get(2))
                : String.join(",", parts);
        return value.length() > 2000 ? mode : value;
    }
}
