package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * One {@code name = value} of a SET statement. The name is in upper case. The value is the tokens from index {@code
 * from} up to, but not including, {@code to}.
 */
record Assignment(String name, boolean user, boolean global, int from, int to) {

    static List<Assignment> in(Tokens set) {
        List<Assignment> assignments = new ArrayList<>();
        int start = 1;
        int equals = -1;
        int depth = 0;
        for (int i = 1; i <= set.size(); i++) {
            depth += set.is(i, "(") ? 1 : set.is(i, ")") ? -1 : 0;
            if (equals < 0 && set.is(i, "=")) {
                equals = i;
            } else if (i == set.size() || (depth == 0 && set.is(i, ","))) {
                if (equals > start) {
                    int scope = set.skip(start, "@", "@");
                    assignments.add(new Assignment(
                            set.unquoted(set.is(equals - 1, ":") ? equals - 2 : equals - 1)
                                    .toUpperCase(Locale.ROOT),
                            scope == start && set.is(start, "@"),
                            set.isAny(scope, "GLOBAL", "PERSIST", "PERSIST_ONLY"),
                            equals + 1,
                            i));
                }
                start = i + 1;
                equals = -1;
            }
        }
        return assignments;
    }
}
