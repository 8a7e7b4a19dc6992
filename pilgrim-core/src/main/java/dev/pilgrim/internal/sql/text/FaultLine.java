package dev.pilgrim.internal.sql.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the line of a statement that a server's error message refers to. */
public final class FaultLine {
    // Matches any label, because PostgreSQL's driver translates the word "Position".
    private static final Pattern POSITION = Pattern.compile("(?m)^  \\p{L}+ ?[:：] ?(\\d{1,9})$");
    private static final Pattern IN_BLOCK = Pattern.compile("PL/pgSQL function inline_code_block line (\\d{1,9}) ");
    private static final Pattern NEAR = Pattern.compile("(?s)near '.*' at line (\\d{1,9})$");
    private static final Pattern BODY = Pattern.compile("(?is)DO\\s+(LANGUAGE\\s+\\w+\\s+)?");
    private static final Pattern H2_MARK = Pattern.compile("(?s)statement \"(.*?)\\[\\*]");

    private FaultLine() {}

    /** Returns the number of lines in the statement before the line of the error, or 0 if the server does not say. */
    public static int in(String sql, String error) {
        Matcher found = POSITION.matcher(error);
        Matcher body = BODY.matcher(sql);
        long lines = 0;
        if (found.find()) {
            lines = sql.codePoints()
                    .limit(Math.max(Long.parseLong(found.group(1)) - 1, 0))
                    .filter(c -> c == '\n')
                    .count();
        } else if (found.usePattern(IN_BLOCK).find(0) && body.lookingAt()) {
            lines = body.group().chars().filter(c -> c == '\n').count() + Long.parseLong(found.group(1)) - 1;
        } else if (found.usePattern(NEAR).find(0)) {
            lines = Long.parseLong(found.group(1)) - 1;
        } else if (found.usePattern(H2_MARK).find(0)) {
            lines = Pattern.compile("\\\\000a")
                    .matcher(found.group(1))
                    .results()
                    .count();
        }
        return lines > 0 && lines < sql.lines().count() ? (int) lines : 0;
    }
}
