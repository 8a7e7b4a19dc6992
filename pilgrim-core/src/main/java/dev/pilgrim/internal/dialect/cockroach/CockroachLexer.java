package dev.pilgrim.internal.dialect.cockroach;

import dev.pilgrim.internal.dialect.postgres.PostgresLexer;
import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.LetterCase;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementProfile;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;

/** The lexer for CockroachDB: PostgreSQL's rules, plus the statements that only CockroachDB has. */
final class CockroachLexer implements Lexer {
    private final Lexer postgres = new PostgresLexer(true);

    @Override
    public Token scan(Cursor in, int count) {
        return postgres.scan(in, count);
    }

    @Override
    public SqlSyntax syntax() {
        return new SqlSyntax(SqlSyntax.Family.POSTGRES, LetterCase.LOWER);
    }

    @Override
    public StatementProfile classify(Tokens tokens, int line) {
        return tokens.isAny(0, "SET", "RESET") && tokens.follow(1, "CLUSTER", "SETTING")
                ? StatementProfile.of(StatementKind.STANDALONE)
                : postgres.classify(tokens, line);
    }
}
