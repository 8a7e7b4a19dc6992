package dev.pilgrim.internal.effects;

import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.text.Excerpt;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A name in a statement, and what the statement does with it. Where that is unclear, it counts as a change.
 *
 * @param parts the name with its qualifiers, without quotes and in lower case
 */
public record Mention(List<String> parts, Use use) {
    private static final Set<String> ROW_VERBS =
            Set.of("INSERT", "UPDATE", "DELETE", "REPLACE", "MERGE", "TRUNCATE", "LOAD", "COPY");
    private static final Set<String> OTHER_VERBS = Set.of(
            "CREATE",
            "ALTER",
            "DROP",
            "RENAME",
            "EXCHANGE",
            "CONVERT",
            "LOCK",
            "OPTIMIZE",
            "REPAIR",
            "ANALYZE",
            "GRANT",
            "REVOKE",
            "CALL",
            "EXEC",
            "EXECUTE",
            "INTO");
    private static final Set<String> READ_WORDS =
            Set.of("SELECT", "SHOW", "DESCRIBE", "WHERE", "SET", "VALUES", "RETURN", "IF", "ELSEIF", "WHILE");

    /** What is done with a name. */
    public enum Use {
        READ,
        CALL,
        CHANGE_ROWS,
        CHANGE
    }

    /** The use of the names inside one pair of parentheses. {@code joining} is the use to go back to after a join's condition. */
    private static final class Scope {
        Use use;

        @Nullable
        Use joining;

        boolean hasJoin;

        Scope(Use use) {
            this.use = use;
        }

        void pass(Tokens tokens, int at) {
            String word = tokens.is(at - 1, ".") || tokens.is(at - 1, "@") ? "" : tokens.keyword(at);
            boolean isFunction = tokens.is(at + 1, "(") && !word.equals("UPDATE") && !word.startsWith("EXEC");
            if (joining != null && (word.endsWith("JOIN") || tokens.is(at, ","))) {
                enter(joining);
            }
            if (tokens.is(at, ";")) {
                enter(Use.CHANGE);
                hasJoin = false;
            } else if (ROW_VERBS.contains(word) && !isFunction && !tokens.isAny(at - 1, "ON", "KEY", "OR")) {
                enter(Use.CHANGE_ROWS);
            } else if (OTHER_VERBS.contains(word)
                    && !isFunction
                    && !(word.equals("INTO") && (use == Use.CHANGE_ROWS || isVariable(tokens, at + 1)))) {
                enter(Use.CHANGE);
            } else if (READ_WORDS.contains(word)
                    && !tokens.is(at - 1, "CHARACTER")
                    && !(word.equals("IF") && isOption(tokens, at + 1))) {
                enter(Use.READ);
            } else if (word.endsWith("JOIN")) {
                hasJoin = true;
            } else if (word.equals("ON") && hasJoin && use != Use.READ) {
                joining = use;
                use = Use.READ;
            }
        }

        /** As in DROP TABLE IF EXISTS, and unlike IF EXISTS (SELECT ...). */
        private static boolean isOption(Tokens tokens, int at) {
            int exists = tokens.skip(at, "NOT");
            return tokens.is(exists, "EXISTS") && !tokens.is(exists + 1, "(");
        }

        private static boolean isVariable(Tokens tokens, int at) {
            return !tokens.is(at + 1, ".");
        }

        private void enter(Use next) {
            use = next;
            joining = null;
        }
    }

    public static List<Mention> in(Tokens tokens) {
        List<Mention> mentions = new ArrayList<>();
        Deque<Scope> outer = new ArrayDeque<>();
        Scope scope = new Scope(Use.CHANGE);
        for (int i = 0; i < tokens.size(); i++) {
            if (tokens.is(i, "(")) {
                outer.push(scope);
                scope = new Scope(tokens.isAny(i - 1, "NEXTVAL", "SETVAL") ? Use.CHANGE_ROWS : scope.use);
            } else if (tokens.is(i, ")") && !outer.isEmpty()) {
                scope = outer.pop();
            } else if (isName(tokens, i) && (tokens.is(i + 1, ".") || !tokens.is(i, Token.STRING))) {
                int first = i;
                List<String> parts = new ArrayList<>(List.of(Name.plain(tokens, i)));
                while (tokens.is(i + 1, ".")) {
                    boolean named = isName(tokens, i + 2);
                    parts.add(named ? Name.plain(tokens, i + 2) : "");
                    i += named ? 2 : 1;
                }
                mentions.add(new Mention(parts, useOf(tokens, first, i, scope.use)));
                if (first == i) {
                    scope.pass(tokens, i);
                }
            } else {
                scope.pass(tokens, i);
            }
        }
        return mentions;
    }

    /**
     * The names or aliases of the tables that an UPDATE or a DELETE of several tables changes, for the command around this index. Null for any
     * other command, and where a column does not name its table.
     */
    private static @Nullable Set<String> changedByJoin(Tokens tokens, int at) {
        int verb = at;
        while (verb >= 0
                && !tokens.isAny(
                        verb, "UPDATE", "DELETE", "INSERT", "REPLACE", "TRUNCATE", "MERGE", "LOAD", "COPY", ";")) {
            verb--;
        }
        boolean updates = tokens.is(verb, "UPDATE");
        Set<String> changed = new HashSet<>();
        boolean inList = tokens.is(verb, "DELETE") && !tokens.is(verb + 1, "FROM");
        for (int i = verb + 1, depth = 0;
                (updates || inList) && i < tokens.size() && !(depth == 0 && tokens.isAny(i, ";", "WHERE"));
                i++) {
            depth += tokens.is(i, "(") ? 1 : tokens.is(i, ")") ? -1 : 0;
            Name name = Name.at(tokens, i);
            if (!updates && tokens.is(i, "FROM")) {
                return i < at ? changed : null;
            } else if (!updates && name != null) {
                changed.add(Name.plain(tokens, i));
            } else if (depth == 0 && inList && tokens.isAny(i - 1, "SET", ",") && name != null) {
                if (name.qualifier().isEmpty()) {
                    return null;
                }
                changed.add(name.qualifier());
            }
            inList |= depth == 0 && tokens.is(i, "SET");
        }
        return changed.isEmpty() ? null : changed;
    }

    private static boolean isOnlyJoined(Tokens tokens, int last) {
        Set<String> changed = changedByJoin(tokens, last);
        return changed != null
                && !tokens.is(last + 1, "PARTITION")
                && !changed.contains(Name.plain(tokens, last))
                && !changed.contains(Name.plain(tokens, tokens.skip(last + 1, "AS")));
    }

    /** On MySQL, the meaning of double quotes depends on the mode. */
    private static boolean isName(Tokens tokens, int at) {
        return tokens.is(at, Token.WORD)
                || tokens.is(at, Token.QUOTED_NAME)
                || (tokens.is(at, Token.STRING) && tokens.text(at).startsWith("\""));
    }

    private static Use useOf(Tokens tokens, int first, int last, Use around) {
        if (tokens.isAny(first - 1, "REFERENCES", "LIKE")
                || (around == Use.CHANGE_ROWS
                        && tokens.isAny(first - 1, "JOIN", "UPDATE", "FROM", ",")
                        && last > first
                        && isOnlyJoined(tokens, last))) {
            return Use.READ;
        } else if (tokens.follow(first - 3, "NEXT", "VALUE", "FOR") || (last > first && tokens.is(last, "NEXTVAL"))) {
            return Use.CHANGE_ROWS;
        }
        return tokens.isAny(first - 1, "CALL", "EXEC") || (around == Use.READ && tokens.is(last + 1, "("))
                ? Use.CALL
                : around;
    }

    public String name() {
        return parts.get(parts.size() - 1);
    }

    @Override
    public String toString() {
        return Excerpt.line(String.join(".", parts), 200);
    }
}
