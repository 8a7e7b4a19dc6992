package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the objects that a section drops or renames. What is there again at its end, with its rows, is spared. */
public final class RemovalRules implements Rules {
    private final List<Removal> removals = new ArrayList<>();
    private final Set<String> created = new HashSet<>();
    private final Copies copies = new Copies();

    /** @param table the one that had the name, if it is about a table's rows */
    private record Removal(
            Rule rule,
            SqlStatement statement,
            String kind,
            String name,
            @Nullable KnownTable table) {}

    @Override
    public void check(SqlStatement statement, LintContext context) {
        TokenRange all = TokenRange.of(statement.tokens());
        ObjectNames names = context.names();
        ObjectCommand command = ObjectCommand.of(all);
        copies.follow(all, context);
        if (all.starts("RENAME", "TABLE")) {
            all.drop(2)
                    .items()
                    .forEach(pair -> rename(
                            "TABLE",
                            names.of(pair),
                            names.ofNew(pair.afterName().drop(1)),
                            statement,
                            context));
        } else if (all.starts("DROP", "ALL", "OBJECTS")) {
            context.report(CommonHazards.DROP_SCHEMA, statement, "the whole database");
        } else if (all.starts("DROP", "OWNED")) {
            context.report(
                    CommonHazards.DROP_SCHEMA,
                    statement,
                    "all that " + all.drop(3).name() + " owns");
        } else if (command == null || List.of("INDEX", "TRIGGER", "POLICY").contains(command.kind())) {
            return;
        } else if (command.verb().equals("DROP")) {
            command.rest().items().forEach(item -> drop(command, names.of(item), statement, context));
        } else if (command.verb().equals("CREATE")) {
            String name = names.ofNew(command.rest());
            if (command.kind().equals("TABLE") && command.options().has("REPLACE")) {
                drop(command, name, statement, context);
            }
            created.add(label(command.kind(), name));
        } else {
            String name = names.of(command.rest());
            TokenRange rest = command.rest().afterName();
            for (TokenRange action :
                    (rest.starts("(") ? rest.drop(rest.tokens().after(rest.from()) - rest.from()) : rest).items()) {
                String newName = Learner.newNameOf(name, action, names);
                if (newName != null) {
                    rename(command.kind(), name, newName, statement, context);
                } else if (command.kind().equals("VIEW") && action.starts("RENAME")) {
                    context.reportIf(
                            isLive("VIEW", name, context),
                            CommonHazards.RENAME,
                            statement,
                            name + "." + TableChange.columnOf(action).name());
                }
            }
        }
    }

    /** For code that reads it, a view can stand in for a table. */
    private static String label(String kind, String name) {
        return (kind.equals("VIEW") ? "TABLE" : kind) + " " + name;
    }

    private static boolean isLive(String kind, String name, LintContext context) {
        return !context.isNew(kind, name) && (!List.of("TABLE", "VIEW").contains(kind) || context.isLive(name));
    }

    private void rename(String kind, String from, String to, SqlStatement statement, LintContext context) {
        created.add(label(kind, to));
        if (isLive(kind, from, context)) {
            removals.add(new Removal(CommonHazards.RENAME, statement, kind, from, null));
        }
        if (kind.equals("TABLE")) {
            copies.rename(context.known().table(from), from);
        } else if (!isLive(kind, from, context)) {
            context.markNew(kind, to);
        }
        created.remove(label(kind, from));
    }

    private void drop(ObjectCommand command, String name, SqlStatement statement, LintContext context) {
        String kind = command.kind();
        created.remove(label(kind, name));
        if (command.is("DROP", "SCHEMA", "DATABASE")) {
            context.report(CommonHazards.DROP_SCHEMA, statement, name);
        } else if (!(kind.equals("TABLE") ? context.mayHoldOldRows(name) : isLive(kind, name, context))
                || command.options().has("TEMPORARY")) {
            return;
        } else if (kind.equals("TABLE")) {
            removals.add(new Removal(
                    CommonHazards.DROP_TABLE,
                    statement,
                    kind,
                    name,
                    context.known().table(name)));
        } else if (command.rest().has("CASCADE")) {
            context.report(CommonHazards.DROP_CASCADE, statement, name);
        } else {
            removals.add(new Removal(
                    kind.equals("VIEW") ? CommonHazards.DROP_VIEW : CommonHazards.DROP_OBJECT,
                    statement,
                    kind,
                    name,
                    null));
        }
    }

    @Override
    public void end(LintContext context) {
        for (Removal removal : removals) {
            KnownTable table = removal.table();
            if (table == null
                    ? !created.contains(label(removal.kind(), removal.name()))
                    : !copies.judgeRebuild(table, removal.name(), removal.statement(), context)) {
                context.report(removal.rule(), removal.statement(), removal.name());
            }
        }
    }
}
