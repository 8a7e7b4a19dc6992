package dev.pilgrim.internal.command;

import dev.pilgrim.internal.rules.ObjectCommand;
import dev.pilgrim.internal.rules.TableChange;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Picks the statements of a DOWN that undo a part of its UP, by the objects that both name. */
final class Inverses {
    private Inverses() {}

    /** Null unless they undo all of that part, and touch nothing else. */
    static @Nullable List<SqlStatement> of(List<SqlStatement> finished, List<SqlStatement> down) {
        Set<String> done = new HashSet<>();
        finished.stream()
                .filter(statement -> statement.kind() != Kind.SETTING)
                .forEach(statement -> done.addAll(subjects(statement)));
        List<SqlStatement> picked = down.stream()
                .filter(statement -> statement.kind() == Kind.SETTING || done.containsAll(subjects(statement)))
                .toList();
        for (SqlStatement statement : picked) {
            // What is in a table goes with it.
            subjects(statement)
                    .forEach(subject ->
                            done.removeIf(other -> other.equals(subject) || other.startsWith(subject + "/")));
        }
        return done.isEmpty() ? picked : null;
    }

    /** For a statement that is not understood, a text that no other shares. */
    private static List<String> subjects(SqlStatement statement) {
        TokenRange all = TokenRange.of(statement.tokens());
        ObjectCommand command = ObjectCommand.of(all);
        TokenRange rows = all.starts("INSERT")
                ? all.after("INTO")
                : all.starts("DELETE") ? all.after("FROM") : all.starts("UPDATE") ? all.drop(1) : null;
        if (rows != null) {
            return List.of("TABLE " + rows.name() + "/rows");
        } else if (command == null || (command.verb().equals("CREATE") && command.isConditional())) {
            return List.of("?" + statement.line() + statement.sql());
        }
        String table = "TABLE " + command.table().name();
        if (command.kind().equals("INDEX")) {
            return List.of(table + "/" + command.rest().name());
        } else if (command.is("ALTER", "TABLE")) {
            return command.rest().afterName().items().stream()
                    .map(action -> "TABLE " + command.rest().name() + "/" + partOf(action))
                    .toList();
        }
        return (command.verb().equals("DROP") ? command.rest().items() : List.of(command.rest()))
                .stream().map(name -> command.kind() + " " + name.name()).toList();
    }

    private static String partOf(TokenRange action) {
        TokenRange name = TableChange.columnOf(action)
                .skip("CONSTRAINT")
                .skip("FOREIGN")
                .skip("UNIQUE")
                .skip("CHECK")
                .skip("KEY")
                .skip("INDEX");
        return action.startsWithAny("ADD", "DROP", "MODIFY", "ALTER") && !name.starts("(")
                ? name.name()
                : "?" + action.text();
    }
}
