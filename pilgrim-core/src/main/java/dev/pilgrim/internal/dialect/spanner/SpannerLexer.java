package dev.pilgrim.internal.dialect.spanner;

import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.text.TextException;

/** Classifies Spanner statements. */
public final class SpannerLexer extends GoogleSqlLexer {
    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        if (tokens.isAny(0, "SET", "RESET", "RUN", "ABORT") || tokens.follow(0, "START", "BATCH")) {
            throw new TextException(
                    line,
                    tokens.keyword(0)
                            + " is a command of Spanner's driver, and would also change how the history is written.",
                    "Remove it: Pilgrim batches DDL by itself. Run partitioned DML from a Java migration with transaction:false.");
        }
        return switch (tokens.keyword(0)) {
            case "CREATE", "ALTER", "DROP", "RENAME", "GRANT", "REVOKE", "ANALYZE" ->
                StatementProfile.of(StatementKind.SCHEMA).withIf(!tokens.is(1, "DATABASE"), StatementTrait.BATCHED);
            case "BEGIN", "START" -> StatementProfile.of(StatementKind.BEGIN);
            case "COMMIT" -> StatementProfile.of(StatementKind.COMMIT);
            case "ROLLBACK" -> StatementProfile.of(StatementKind.ROLLBACK);
            default -> StatementProfile.of(StatementKind.DATA);
        };
    }
}
