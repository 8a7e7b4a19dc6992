package dev.pilgrim.internal.command;

import dev.pilgrim.internal.rules.ObjectCommand;
import dev.pilgrim.internal.rules.TableChange;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Finds what an UP creates and its DOWN forgets. In doubt it finds nothing. */
final class Leftovers {
    /** @param table the table whose end is also its end, or "" */
    private record Made(String kind, String name, String table) {}

    private final List<Made> made = new ArrayList<>();

    private Leftovers() {}

    /** As in "table book". */
    static List<String> of(List<SqlStatement> up, List<SqlStatement> down) {
        Leftovers left = new Leftovers();
        for (SqlStatement statement : up) {
            left.remove(TokenRange.of(statement.tokens()));
            left.add(TokenRange.of(statement.tokens()));
        }
        down.forEach(statement -> left.remove(TokenRange.of(statement.tokens())));
        return left.made.stream()
                .map(thing -> thing.kind() + " " + thing.name())
                .toList();
    }

    private void add(TokenRange all) {
        ObjectCommand command = ObjectCommand.of(all);
        if (command == null || all.has("IF", "NOT", "EXISTS")) {
            return;
        }
        String name = command.rest().name();
        if (command.is("CREATE", "TABLE", "VIEW", "TYPE")
                && command.options().words().stream().noneMatch(Set.of("temp", "temporary", "or")::contains)
                && !name.startsWith("#")) {
            made.add(new Made(command.kind().toLowerCase(Locale.ROOT), name, ""));
        } else if (command.is("CREATE", "INDEX") && !command.rest().starts("ON")) {
            made.add(new Made("index", name, command.table().name()));
        } else if (command.is("ALTER", "TABLE")) {
            new TableChange(name, command, command.rest().afterName().items())
                    .newColumns()
                    .forEach(column -> made.add(new Made("column", column.name(), name)));
        }
    }

    private void remove(TokenRange all) {
        Set<String> words = all.words();
        if (all.startsWithAny("DO", "CALL", "EXEC", "EXECUTE", "BEGIN", "DECLARE", "SELECT", "IF")
                || (words.contains("drop") && (words.contains("schema") || words.contains("owned")))) {
            made.clear();
        } else if (words.contains("drop") || words.contains("rename") || words.contains("change")) {
            boolean altersTable = all.starts("ALTER", "TABLE");
            made.removeIf(thing -> (words.contains(thing.name()) && !(altersTable && isOnlyAltered(thing, words)))
                    || (words.contains(thing.table())
                            && (!altersTable || thing.kind().equals("index") || words.contains("rename")))
                    || (words.contains("cascade") && !thing.kind().equals("table")));
        }
    }

    private static boolean isOnlyAltered(Made thing, Set<String> words) {
        return thing.kind().equals("table") && !words.contains("rename");
    }
}
