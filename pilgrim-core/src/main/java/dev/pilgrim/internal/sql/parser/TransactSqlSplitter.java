package dev.pilgrim.internal.sql.parser;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenRange;
import dev.pilgrim.internal.sql.Tokens;

/** Finds the end of a SQL Server command, which needs no semicolon. */
final class TransactSqlSplitter {
    private static final String[] ALWAYS_STARTS = {
        "DECLARE",
        "PRINT",
        "WHILE",
        "BEGIN",
        "USE",
        "RETURN",
        "COMMIT",
        "ROLLBACK",
        "RAISERROR",
        "THROW",
        "GRANT",
        "REVOKE",
        "DENY",
        "OPEN",
        "CLOSE",
        "DEALLOCATE",
        "GOTO",
        "TRUNCATE"
    };
    private static final String[] WRITES = {"INSERT", "UPDATE", "DELETE", "MERGE"};

    private TransactSqlSplitter() {}

    /** Returns what follows the command that the tokens start with. */
    static TokenRange nextCommand(TokenRange code) {
        TokenRange rest = code.drop(1);
        int cases = 0;
        while (!rest.isEmpty() && !rest.starts(";") && (cases > 0 || !startsCommand(code.upTo(rest), rest))) {
            cases += rest.starts("CASE") ? 1 : rest.starts("END") ? -1 : 0;
            rest = rest.next();
        }
        return rest;
    }

    private static boolean startsCommand(TokenRange before, TokenRange rest) {
        Tokens tokens = rest.tokens();
        int previous = rest.from() - 1;
        if (!rest.starts(Token.WORD)
                || tokens.is(previous, ".")
                || (before.startsWithAny("GRANT", "REVOKE", "DENY") && !before.hasAny("TO", "FROM"))) {
            return false;
        } else if (rest.startsWithAny("CREATE", "ALTER", "DROP")) {
            return ObjectKind.at(rest.drop(1).skipAny("UNIQUE", "CLUSTERED", "NONCLUSTERED")) != null;
        } else if (rest.startsWithAny(WRITES)) {
            return !tokens.isAny(previous, "ON", "THEN", "FOR") && !(before.starts("WITH") && tokens.is(previous, ")"));
        }
        return switch (rest.keyword()) {
            case "IF" -> !(rest.starts("IF", "EXISTS") && !rest.drop(2).starts("("));
            case "SET" ->
                !tokens.isAny(previous, "UPDATE", "DELETE")
                        && !before.starts("ALTER")
                        && (before.has("SET") || !before.has("UPDATE"));
            case "SELECT", "EXEC", "EXECUTE" ->
                !tokens.isAny(previous, "UNION", "ALL", "EXCEPT", "INTERSECT", "FOR", "AS")
                        && (!before.hasAny("INSERT", "WITH")
                                || before.hasAny("SELECT", "VALUES")
                                || before.starts("ALTER"));
            case "END", "ELSE" -> true;
            default -> rest.startsWithAny(ALWAYS_STARTS);
        };
    }
}
