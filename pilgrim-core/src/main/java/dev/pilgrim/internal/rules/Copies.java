package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Follows the rows that a section copies from table to table, to tell a rebuild from a loss. */
final class Copies {
    private static final String ALL = "*";

    // By the name at the time, since a table that a statement creates is known only after it.
    private final Map<String, Copy> underWay = new HashMap<>();
    private final Map<KnownTable, Copy> copies = new HashMap<>();
    private final Map<KnownTable, String> firstNames = new HashMap<>();

    /** @param words those of the select list, among them the columns that were copied */
    private record Copy(KnownTable source, Set<String> words) {
        boolean has(String column) {
            return words.contains(ALL) || words.contains(column);
        }
    }

    void follow(TokenRange all, LintContext context) {
        settle(context);
        if (all.starts("TRUNCATE") || all.starts("DELETE", "FROM")) {
            all.drop(1)
                    .skip("FROM")
                    .skip("TABLE")
                    .items()
                    .forEach(table ->
                            copies.remove(context.known().table(context.names().of(table))));
        }
        TokenRange list = all.startsWithAny("INSERT", "REPLACE", "CREATE") ? selectIn(all) : null;
        TokenRange from = list == null ? null : list.after("FROM");
        TableChange creation = TableChange.of(all, context.names());
        TokenRange into = all.after("INTO");
        String target = creation != null
                ? creation.table()
                : into != null ? context.names().of(into) : null;
        if (list == null || from == null || target == null || !takesEveryRow(all, list, from)) {
            return;
        }
        TokenRange columns = list.before("FROM");
        Set<String> words = new HashSet<>(columns.words());
        if (columns.items().stream().anyMatch(item -> item.tokens().is(item.to() - 1, ALL))) {
            words.add(ALL);
        }
        KnownTable source = context.known().table(context.names().of(from.skip("ONLY")));
        Copy earlier = copies.get(source);
        if (earlier != null) {
            words = words.contains(ALL)
                    ? earlier.words()
                    : words.stream().filter(earlier::has).collect(Collectors.toSet());
        }
        underWay.put(target, new Copy(earlier == null ? source : earlier.source(), words));
    }

    private static boolean takesEveryRow(TokenRange all, TokenRange list, TokenRange from) {
        String source = from.before("ORDER").text();
        return !list.starts("DISTINCT")
                && all.before("IGNORE", "REPLACE", "CONFLICT", "DUPLICATE").equals(all)
                && !all.has("NO", "DATA")
                && from.before(
                                "WHERE",
                                "LIMIT",
                                "FETCH",
                                "OFFSET",
                                "GROUP",
                                "EXCEPT",
                                "INTERSECT",
                                "UNION",
                                "TABLESAMPLE")
                        .equals(from)
                && !source.replaceAll(" left (outer )?join ", " ").matches("(?s).*( join | , ).*");
    }

    private static @Nullable TokenRange selectIn(TokenRange all) {
        TokenRange bracketed = all.after("(", "SELECT");
        return bracketed != null ? bracketed.before(")") : all.after("SELECT");
    }

    private void settle(LintContext context) {
        underWay.forEach((name, copy) -> copies.put(context.known().table(name), copy));
        underWay.clear();
    }

    void rename(KnownTable table, String from) {
        firstNames.putIfAbsent(table, from);
    }

    /** Returns whether a dropped table is there again with its rows, and then reports the columns that are not. */
    boolean judgeRebuild(KnownTable dropped, String lastName, SqlStatement drop, LintContext context) {
        settle(context);
        String name = firstNames.getOrDefault(dropped, lastName);
        KnownTable rebuilt = context.known().table(name);
        Copy copy = copies.get(rebuilt);
        if (copy == null || !copy.source().equals(dropped)) {
            return false;
        }
        context.reportIf(
                !dropped.is(KnownTable.COMPLETE) && !copy.has(ALL),
                Rule.NOT_CHECKED,
                drop,
                "the rebuild of " + name + ", whose old columns no script lists");
        new TreeMap<>(dropped.columns()).forEach((column, old) -> {
            boolean isThere =
                    !rebuilt.is(KnownTable.COMPLETE) || rebuilt.columns().containsKey(column);
            boolean isCopied = copy.has(column) || (isThere && !old.generation().isEmpty());
            context.reportIf(
                    !isThere || !isCopied,
                    isCopied ? CommonHazards.RENAME : CommonHazards.DROP_COLUMN,
                    drop,
                    name + "." + column);
        });
        return true;
    }
}
