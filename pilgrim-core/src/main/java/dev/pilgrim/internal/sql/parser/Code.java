package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.TokenRange;
import java.util.List;

/**
 * The body of a routine, a trigger or a block.
 *
 * @param isQuoted whether the tokens are one string that holds the body
 * @param language in lower case, or ""
 */
public record Code(TokenRange tokens, boolean isQuoted, String language) {
    public boolean isSql() {
        return List.of("", "sql", "plpgsql").contains(language);
    }
}
