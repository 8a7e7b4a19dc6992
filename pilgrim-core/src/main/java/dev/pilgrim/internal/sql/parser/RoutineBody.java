package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;

/**
 * The body of a routine, a trigger or a block.
 *
 * @param isQuoted whether the tokens are one string that holds the body
 * @param language in lower case, or ""
 */
public record RoutineBody(TokenRange tokens, boolean isQuoted, String language) {
    public boolean isSql() {
        return List.of("", "sql", "plpgsql").contains(language);
    }

    public Block parse(Splitter.Lexers lexers) {
        SqlSyntax syntax = lexers.syntax();
        return BlockParser.parse(
                isQuoted ? TokenRange.of(Tokens.of(StringLiteral.valueAt(tokens, syntax), lexers)) : tokens,
                syntax,
                !language.equals("sql"));
    }

    /** Whether the body is a dollar-quoted string, and so appears in the statement without escapes. */
    public boolean isVerbatim() {
        return isQuoted && tokens.tokens().text(tokens.from()).startsWith("$");
    }

    /** Returns the number of characters in the statement before a dollar-quoted body. */
    public int offset() {
        return tokens.tokens().offset(tokens.from())
                + tokens.tokens().text(tokens.from()).indexOf('$', 1)
                + 1;
    }
}
