package dev.pilgrim.internal.dialect.spanner;

import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Nature;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.Trait;
import dev.pilgrim.internal.sql.text.TextException;

/** Tells what a Spanner statement does. */
public final class SpannerLexer extends GoogleSqlLexer {
    @Override
    public Nature classify(Tokens tokens, int line) {
        if (tokens.isAny(0, "SET", "RESET", "RUN", "ABORT") || tokens.follow(0, "START", "BATCH")) {
            throw new TextException(
                    line,
                    tokens.keyword(0)
                            + " is a command of Spanner's driver, and would also change how the history is written.",
                    "Remove it: Pilgrim batches DDL by itself. Run partitioned DML from a Java migration with transaction:false.");
        }
        return switch (tokens.keyword(0)) {
            case "CREATE", "ALTER", "DROP", "RENAME", "GRANT", "REVOKE", "ANALYZE" ->
                Nature.of(Kind.SCHEMA).withIf(!tokens.is(1, "DATABASE"), Trait.BATCHED);
            case "BEGIN", "START" -> Nature.of(Kind.BEGIN);
            case "COMMIT" -> Nature.of(Kind.COMMIT);
            case "ROLLBACK" -> Nature.of(Kind.ROLLBACK);
            default -> Nature.of(Kind.DATA);
        };
    }
}
