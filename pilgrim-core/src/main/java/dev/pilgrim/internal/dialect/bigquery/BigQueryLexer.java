package dev.pilgrim.internal.dialect.bigquery;

import dev.pilgrim.internal.dialect.spanner.GoogleSqlLexer;
import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.stream.Stream;

/** GoogleSQL with BigQuery's BEGIN ... END blocks. Each statement is a job of its own, so state lives only in a block. */
public final class BigQueryLexer extends GoogleSqlLexer {
    private int depth;
    private boolean afterBegin;
    private boolean afterEnd;
    private boolean afterDot;
    private boolean procedure;
    private boolean mayStartBlock;

    @Override
    public Token scan(Cursor in, int count) {
        Token token = super.scan(in, count);
        if (token == Token.LINE_COMMENT || token == Token.BLOCK_COMMENT) {
            return token;
        }
        boolean word = token == Token.WORD && !afterDot;
        if (count == 0) {
            depth = 0;
        } else if (afterBegin && token != Token.TERMINATOR && !in.tokenIs("TRANSACTION")) {
            depth++;
        } else if (afterEnd
                && depth > 0
                && !(word && Stream.of("IF", "LOOP", "WHILE", "REPEAT", "FOR").anyMatch(in::tokenIs))) {
            depth--;
        }
        depth += word && in.tokenIs("CASE") && !afterEnd ? 1 : 0;
        // BEGIN is not a reserved word, so it counts only where a block can start.
        afterBegin = word && in.tokenIs("BEGIN") && (count == 0 || mayStartBlock);
        afterEnd = word && in.tokenIs("END");
        afterDot = in.tokenIs(".");
        procedure = count > 0 && (procedure || (count < 4 && in.tokenIs("PROCEDURE")));
        mayStartBlock = token == Token.TERMINATOR
                || in.tokenIs(":")
                || (procedure && depth == 0 && in.tokenIs(")"))
                || ((depth > 0 || afterBegin)
                        && Stream.of("BEGIN", "THEN", "ELSE", "DO", "LOOP", "REPEAT")
                                .anyMatch(in::tokenIs));
        return token == Token.TERMINATOR && depth > 0 ? Token.SYMBOL : token;
    }

    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        boolean block = tokens.is(0, "BEGIN") && tokens.size() > 1 && !tokens.is(1, "TRANSACTION");
        if (!block
                && (tokens.isAny(
                                0,
                                "BEGIN",
                                "COMMIT",
                                "ROLLBACK",
                                "DECLARE",
                                "SET",
                                "IF",
                                "CASE",
                                "LOOP",
                                "WHILE",
                                "REPEAT",
                                "FOR")
                        || (tokens.is(0, "CREATE")
                                && tokens.isAny(tokens.skip(1, "OR", "REPLACE"), "TEMP", "TEMPORARY")))) {
            throw new TextException(
                    line,
                    "each statement is a job of its own on BigQuery, so this one would not reach the next.",
                    "Put the statements that belong together into one BEGIN ... END block.");
        }
        return StatementProfile.of(StatementKind.SCHEMA, StatementTrait.OPAQUE);
    }
}
