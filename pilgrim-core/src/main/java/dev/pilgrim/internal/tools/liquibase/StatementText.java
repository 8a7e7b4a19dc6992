package dev.pilgrim.internal.tools.liquibase;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.migration.script.PilgrimMarkers;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Formats the SQL that Liquibase sent as script text, so that Pilgrim sends the same statements. */
record StatementText(Splitter.Lexers lexers, ClientScriptSyntax client) {
    /** Returns the statement as script text, with its terminator and a line end. */
    String of(String sent) {
        String sql = sent.replace("\r\n", "\n").strip();
        List<SqlStatement> parts = split(sql);
        if (parts != null && parts.isEmpty()) {
            return comment(sql.replaceAll("(?m)^\\s*--\\s?", ""));
        } else if (parts != null && parts.size() == 1) {
            String written = parts.get(0).written();
            String bare = sql.endsWith(written + ";") ? sql.substring(0, sql.length() - 1) : sql;
            String readable = bare.equals(written) ? withColumnsOnLines(written) : bare;
            String expected = bare.equals(written) ? readable : written;
            for (String text : List.of(new ClientScriptSyntax().command(readable), client.command(readable))) {
                if (isOneStatement(text, expected)) {
                    return text;
                }
            }
        }
        return "-- PILGRIM::BEGIN\n" + sql + "\n-- PILGRIM::END\n";
    }

    /**
     * Returns whether the text splits into exactly the expected statement. The text is doubled, to check that the
     * statement also ends before the next one starts.
     */
    private boolean isOneStatement(String text, String expected) {
        List<SqlStatement> twice = split(text + text);
        return twice != null
                && twice.size() == 2
                && twice.stream().allMatch(part -> part.written().equals(expected));
    }

    private @Nullable List<SqlStatement> split(String text) {
        try {
            return Splitter.split(text, 1, lexers);
        } catch (TextException beyondTheLexer) {
            return null;
        }
    }

    private String withColumnsOnLines(String sql) {
        Tokens tokens = Tokens.of(sql, lexers);
        int bracket = tokens.indexOf("(");
        if (!tokens.follow(0, "CREATE", "TABLE") || bracket < 0 || tokens.contains("SELECT") || sql.contains("\n")) {
            return sql;
        }
        List<Tokens.Range> items = tokens.itemsOf(bracket);
        if (items.size() < 2 || items.get(items.size() - 1).to() >= tokens.size()) {
            return sql;
        }
        StringBuilder text = new StringBuilder(sql.substring(0, tokens.offset(bracket) + 1));
        for (Tokens.Range item : items) {
            text.append(item.from() == bracket + 1 ? "\n    " : ",\n    ")
                    .append(sql.substring(tokens.offset(item.from()), tokens.offset(item.to()))
                            .strip());
        }
        return text + "\n"
                + sql.substring(tokens.offset(items.get(items.size() - 1).to()));
    }

    /**
     * Turns the text into SQL comments. A line that looks like a Pilgrim marker gets a prefix, so that it stays a
     * comment.
     */
    static String comment(String text) {
        return text.strip()
                .lines()
                .map(line -> (looksLikeMarker(line) ? "-- Comment: " : "-- ") + line.strip())
                .map(line -> line.stripTrailing() + "\n")
                .collect(Collectors.joining());
    }

    private static boolean looksLikeMarker(String line) {
        try {
            return new PilgrimMarkers().read("-- " + line, 1, true) != null;
        } catch (TextException nearlyOne) {
            return true;
        }
    }
}
