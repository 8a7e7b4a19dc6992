package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.jdbc.Sql;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The one table, column or index whose coming or going shows that a statement took effect. The server does all of it or nothing. */
record CatalogProof(String view, String table, String column, String name, boolean appears) {
    private static final String[] NO_COLUMN = {
        "CONSTRAINT",
        "PRIMARY",
        "FOREIGN",
        "CHECK",
        "PARTITION",
        "PERIOD",
        "SYSTEM",
        "FULLTEXT",
        "SPATIAL",
        "UNIQUE",
        "VECTOR",
        "IF"
    };

    /** Null for any other statement, and for one that names a database. */
    static @Nullable CatalogProof of(Tokens tokens) {
        if (tokens.contains("RENAME")
                || tokens.contains("CHANGE")
                || tokens.contains("EXCHANGE")
                || tokens.contains("OR", "REPLACE")) {
            return null;
        }
        boolean creates = tokens.is(0, "CREATE");
        int index = tokens.isAny(1, "UNIQUE", "FULLTEXT", "SPATIAL") ? 2 : 1;
        if (tokens.isAny(0, "CREATE", "DROP") && tokens.isAny(1, "TABLE", "VIEW")) {
            int name = afterCondition(tokens, 2);
            boolean isSingle = creates ? tokens.is(1, "VIEW") || !tokens.contains("SELECT") : !tokens.contains(",");
            return isSingle && isBare(tokens, name)
                    ? new CatalogProof("tables", tokens.unquoted(name), "table_name", tokens.unquoted(name), creates)
                    : null;
        } else if (tokens.isAny(0, "CREATE", "DROP") && tokens.is(index, "INDEX")) {
            int table = tokens.indexOf("ON") + 1;
            return isBare(tokens, table)
                    ? new CatalogProof(
                            "statistics",
                            tokens.unquoted(table),
                            "index_name",
                            tokens.unquoted(afterCondition(tokens, index + 1)),
                            creates)
                    : null;
        }
        return tokens.follow(0, "ALTER", "TABLE") && isBare(tokens, 2) && tokens.isAny(3, "ADD", "DROP")
                ? ofFirstAction(tokens)
                : null;
    }

    private static @Nullable CatalogProof ofFirstAction(Tokens tokens) {
        int kind = tokens.isAny(4, "UNIQUE", "FULLTEXT", "SPATIAL") ? 5 : 4;
        boolean isIndex = tokens.isAny(kind, "INDEX", "KEY");
        int name = afterCondition(tokens, isIndex ? kind + 1 : tokens.skip(4, "COLUMN"));
        if (!isBare(tokens, name)
                || tokens.is(name, "USING")
                || (!isIndex && name == 4 && tokens.isAny(4, NO_COLUMN))) {
            return null;
        }
        // A later action may take it back.
        for (int i = name + 1; i < tokens.size(); i++) {
            if (tokens.is(i, tokens.is(3, "ADD") ? "DROP" : "ADD")) {
                return null;
            }
        }
        return new CatalogProof(
                isIndex ? "statistics" : "columns",
                tokens.unquoted(2),
                isIndex ? "index_name" : "column_name",
                tokens.unquoted(name),
                tokens.is(3, "ADD"));
    }

    private static int afterCondition(Tokens tokens, int at) {
        return tokens.skip(tokens.skip(at, "IF", "NOT", "EXISTS"), "IF", "EXISTS");
    }

    private static boolean isBare(Tokens tokens, int at) {
        return (tokens.is(at, Token.WORD) || tokens.is(at, Token.QUOTED_NAME))
                && !tokens.is(at + 1, ".")
                && tokens.unquoted(at).matches("[A-Za-z0-9_$ -]+");
    }

    /** Null if the connection is in another database than the one in which a resumed script starts. */
    @Nullable
    Boolean shows(Sql sql, String database) throws SQLException {
        List<String> found = sql.rows(
                        "SELECT DATABASE(), (SELECT COUNT(*) FROM information_schema." + view
                                + " WHERE table_schema = ? AND table_name = ? AND LOWER(" + column + ") = LOWER(?))",
                        database,
                        table,
                        name)
                .get(0);
        return found.get(0).equals(database) ? found.get(1).equals("0") != appears : null;
    }
}
