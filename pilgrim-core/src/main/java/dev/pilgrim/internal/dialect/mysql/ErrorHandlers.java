package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The handlers for errors in a stored program. One for all errors would hide that strict mode has refused a statement. */
final class ErrorHandlers {
    // The classes of SQLSTATE that those refusals have.
    private static final String STATES_OF_REFUSALS = "(?s)(01|22|23|HY).*";

    private ErrorHandlers() {}

    static boolean mayHideRefusal(Tokens tokens) {
        return !wideHandlers(tokens).isEmpty();
    }

    /** Puts a handler for these errors before the others of each block. The server prefers it, and it passes the error on. */
    static String passingOn(Set<Integer> errors, TokenEditor editor) {
        Tokens tokens = editor.tokens();
        String codes = errors.stream()
                .sorted()
                .map(String::valueOf)
                .filter(code -> !tokens.contains("FOR", code) && !tokens.contains(",", code))
                .collect(Collectors.joining(", "));
        int previous = -1;
        for (int declare : wideHandlers(tokens)) {
            if (previous < 0 || !isSameBlock(tokens, previous, declare)) {
                editor.replace(declare, declare + 1, "DECLARE EXIT HANDLER FOR " + codes + " RESIGNAL; DECLARE");
            }
            previous = declare;
        }
        return editor.toString();
    }

    /** Declarations stand at the start of their block, so only the bodies of handlers lie between two of one block. */
    private static boolean isSameBlock(Tokens tokens, int first, int second) {
        int depth = 0;
        for (int i = first; i < second && depth >= 0; i++) {
            boolean endsBlock = tokens.is(i, "END") && tokens.is(i + 1, ";");
            depth += tokens.is(i, "BEGIN") ? 1 : endsBlock ? -1 : 0;
        }
        return depth == 0;
    }

    /** Where the handlers for a class of errors are declared. There are none if each can pass its error on by itself. */
    private static List<Integer> wideHandlers(Tokens tokens) {
        List<Integer> handlers = IntStream.range(0, tokens.size())
                .filter(i -> tokens.is(i, "DECLARE") && tokens.follow(i + 2, "HANDLER", "FOR") && isWide(tokens, i + 4))
                .boxed()
                .toList();
        long resignals = IntStream.range(0, tokens.size())
                .filter(i -> tokens.is(i, "RESIGNAL"))
                .count();
        return handlers.size() > resignals ? handlers : List.of();
    }

    /** Whether the list of conditions that starts here has a class of errors, or the name of one. */
    private static boolean isWide(Tokens tokens, int at) {
        int last = tokens.is(at, "SQLSTATE") ? tokens.skip(at + 1, "VALUE") : tokens.is(at, "NOT") ? at + 1 : at;
        int named = tokens.indexOf("DECLARE", tokens.keyword(at), "CONDITION", "FOR");
        return tokens.isAny(at, "SQLEXCEPTION", "SQLWARNING")
                || (tokens.is(at, "SQLSTATE") && tokens.unquoted(last).matches(STATES_OF_REFUSALS))
                || (named >= 0 && named + 4 < at && isWide(tokens, named + 4))
                || (tokens.is(last + 1, ",") && isWide(tokens, last + 2));
    }
}
