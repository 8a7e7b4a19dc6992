package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds and rewrites the error handlers in a stored program. A handler for a whole class of errors would hide that
 * strict mode has refused a statement.
 */
final class ErrorHandlers {
    // The SQLSTATE classes of the errors that strict mode raises.
    private static final String STATES_OF_REFUSALS = "(?s)(01|22|23|HY).*";

    private ErrorHandlers() {}

    static boolean mayHideRefusal(Tokens tokens) {
        return !wideHandlers(tokens).isEmpty();
    }

    /**
     * Adds a handler that resignals these errors to each block with a handler for a class of errors. The server prefers
     * the added handler, since it names the error codes.
     */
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

    /**
     * Returns whether two declarations are in the same block. Declarations come first in a block, so only the bodies of
     * handlers can lie between them.
     */
    private static boolean isSameBlock(Tokens tokens, int first, int second) {
        int depth = 0;
        for (int i = first; i < second && depth >= 0; i++) {
            boolean endsBlock = tokens.is(i, "END") && tokens.is(i + 1, ";");
            depth += tokens.is(i, "BEGIN") ? 1 : endsBlock ? -1 : 0;
        }
        return depth == 0;
    }

    /**
     * Returns the token indexes of the handlers for a class of errors. Returns none if the code has at least as many
     * RESIGNALs, since each handler may then pass its error on.
     */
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

    /** Returns whether the condition list at {@code at} has a class of errors, directly or as a named condition. */
    private static boolean isWide(Tokens tokens, int at) {
        int last = tokens.is(at, "SQLSTATE") ? tokens.skip(at + 1, "VALUE") : tokens.is(at, "NOT") ? at + 1 : at;
        int named = tokens.indexOf("DECLARE", tokens.keyword(at), "CONDITION", "FOR");
        return tokens.isAny(at, "SQLEXCEPTION", "SQLWARNING")
                || (tokens.is(at, "SQLSTATE") && tokens.unquoted(last).matches(STATES_OF_REFUSALS))
                || (named >= 0 && named + 4 < at && isWide(tokens, named + 4))
                || (tokens.is(last + 1, ",") && isWide(tokens, last + 2));
    }
}
