package dev.pilgrim.internal.dialect.mysql.schema;

import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds where a definition names a table or a routine. Only this position tells whether {@code a.b} is a database and a
 * table, or a table and a column.
 */
public final class TableNames {
    private static final String[] BEFORE_ONE_NAME = {
        "INTO",
        "INSERT",
        "REPLACE",
        "CALL",
        "REFERENCES",
        "TRUNCATE",
        "EXISTS",
        "TRIGGER",
        "VIEW",
        "PROCEDURE",
        "FUNCTION",
        "EVENT"
    };
    private static final String[] BEFORE_THE_NAME = {
        "IGNORE", "LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED", "IF", "NOT", "EXISTS"
    };
    private static final String[] ENDS_LIST = {
        "SELECT",
        "WHERE",
        "SET",
        "GROUP",
        "HAVING",
        "ORDER",
        "LIMIT",
        "WINDOW",
        "INTO",
        "VALUES",
        "RETURNING",
        "KEY",
        "ADD",
        "MODIFY",
        ";"
    };

    private final Tokens tokens;
    private final BitSet starts = new BitSet();

    public TableNames(Tokens tokens) {
        this.tokens = tokens;
        Deque<Level> outer = new ArrayDeque<>();
        Level level = new Level(false);
        boolean expectsName = false;
        for (int i = 0; i < tokens.size(); i++) {
            if (tokens.is(i, "(")) {
                outer.push(level);
                expectsName = (expectsName && level.listsTables) || tokens.isAny(i - 1, "NEXTVAL", "LASTVAL", "SETVAL");
                level = new Level(expectsName);
            } else if (tokens.is(i, ")")) {
                level = outer.isEmpty() ? level : outer.pop();
                expectsName = false;
            } else if (!tokens.is(i - 1, ".") && !(expectsName && tokens.isAny(i, BEFORE_THE_NAME))) {
                starts.set(i, expectsName);
                expectsName = level.precedesName(i);
            }
        }
    }

    /** The parser's state inside one pair of parentheses. */
    private final class Level {
        // A FROM outside a query belongs to a function, as in EXTRACT(YEAR FROM t.born).
        private boolean hasQuery;
        private boolean listsTables;

        Level(boolean listsTables) {
            this.listsTables = listsTables;
        }

        boolean precedesName(int at) {
            hasQuery |= tokens.isAny(at, "SELECT", "DELETE");
            boolean startsList = (tokens.is(at, "FROM") && hasQuery)
                    || tokens.isAny(at, "TABLE", "TABLES")
                    || (tokens.is(at, "UPDATE") && !tokens.isAny(at - 1, "KEY", "FOR", "ON", "BEFORE", "AFTER"));
            listsTables = startsList || (listsTables && !endsList(at));
            return startsList
                    || (listsTables && tokens.isAny(at, ",", "JOIN", "STRAIGHT_JOIN", "TO"))
                    || (tokens.isAny(at, BEFORE_ONE_NAME) && !tokens.is(at + 1, "("))
                    || tokens.follow(at - 1, "VALUE", "FOR")
                    || (tokens.is(at, "ON") && tokens.isAny(at - 2, "BEFORE", "AFTER"));
        }

        /**
         * Returns whether this keyword ends a list of tables. It does not in an index hint, such as FOR ORDER BY or USE
         * KEY.
         */
        private boolean endsList(int at) {
            return tokens.isAny(at, ENDS_LIST) && !tokens.isAny(at - 1, "FOR", "USE", "FORCE", "IGNORE");
        }
    }

    public boolean startsAt(int index) {
        return starts.get(index);
    }

    /** Returns the names of the tables and routines, without their databases. */
    Set<String> all() {
        return starts.stream()
                .mapToObj(start -> tokens.name(tokens.is(start + 1, ".") ? start + 2 : start))
                .collect(Collectors.toSet());
    }
}
