package dev.pilgrim.internal.dialect.mysql.schema;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Finds where a definition uses the name of its own database. A table or an alias may have the same name. */
record OwnDatabaseName(String database, Tokens tokens) {

    /** Returns the index of each token that is the database's name before a dot. */
    List<Integer> qualifiers() {
        boolean mayBeTable = List.of("new", "old").contains(database.toLowerCase(Locale.ROOT))
                || IntStream.range(0, tokens.size())
                        .anyMatch(i -> isName(i) && tokens.name(i).equalsIgnoreCase(database) && !startsDottedName(i));
        TableNames tables = new TableNames(tokens);
        return IntStream.range(0, tokens.size())
                .filter(i -> isName(i) && tokens.name(i).equals(database) && startsDottedName(i))
                .filter(i -> !mayBeTable || tables.startsAt(i) || tokens.isAny(i + 3, ".", "("))
                .boxed()
                .toList();
    }

    /**
     * Returns whether the qualifier must stay. Without it, the name could mean a table of another database, or a WITH
     * query.
     */
    boolean isNeeded(int qualifier) {
        String name = tokens.name(qualifier + 2);
        boolean isColumn = tokens.is(qualifier + 3, ".");
        for (int i = 0; i < tokens.size(); i++) {
            if (!isName(i) || !tokens.name(i).equalsIgnoreCase(name)) {
                continue;
            }
            if (tokens.is(i - 1, ".")
                    ? isColumn && tokens.is(i + 1, ".") && !tokens.name(i - 2).equals(database)
                    : tokens.isAny(i - 1, "WITH", "RECURSIVE", ",")
                            && tokens.follow(tokens.is(i + 1, "(") ? tokens.after(i + 1) : i + 1, "AS", "(")) {
                return true;
            }
        }
        return false;
    }

    private boolean isName(int at) {
        return tokens.is(at, Token.WORD) || tokens.is(at, Token.QUOTED_NAME);
    }

    private boolean startsDottedName(int at) {
        return tokens.is(at + 1, ".") && !tokens.isAny(at - 1, ".", "@");
    }
}
