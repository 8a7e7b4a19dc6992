package dev.pilgrim.internal.rules;

import dev.pilgrim.internal.effects.Name;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.TokenRange;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps what is known of the schema in step with the statements. It sees each after the rules have. */
public final class Learner {
    private final LintContext context;
    private final KnownSchema known;
    private final ObjectNames names;

    public Learner(LintContext context) {
        this.context = context;
        this.known = context.known();
        this.names = context.names();
    }

    /** It is not certain inside a block, where it may stand under a condition */
    public void learn(SqlStatement statement, boolean isCertain) {
        TokenRange all = TokenRange.of(statement.tokens());
        names.follow(all);
        ObjectCommand command = ObjectCommand.of(all);
        TableChange change = TableChange.of(all, names);
        if (change != null) {
            table(change, isCertain);
        } else if (command != null && command.verb().equals("CREATE")) {
            create(command, statement);
        } else if (command != null && command.is("DROP", "TABLE", "VIEW")) {
            for (TokenRange table : command.rest().items()) {
                known.dropTable(names.of(table));
                names.forgetTemporary(table);
            }
        } else if (command != null && command.is("DROP", "INDEX")) {
            command.rest().items().forEach(index -> known.dropIndex(names.of(index)));
            known.table(names.of(command.table())).noteIndex(command.rest().name(), null);
        } else if (command != null
                && command.is("DROP", "FUNCTION")
                && known.routines(names.of(command.rest())).size() == 1) {
            known.dropRoutine(names.of(command.rest()));
        } else if (command != null
                && command.is("ALTER", "FUNCTION")
                && !all.before("VOLATILE", "STABLE", "IMMUTABLE").equals(all)) {
            known.setVolatility(names.of(command.rest()), all);
        } else if (command != null && command.is("ALTER", "DOMAIN") && !all.has("DROP")) {
            String name = names.of(command.rest());
            known.setDomain(
                    Objects.requireNonNullElse(newNameOf(name, command.rest().afterName(), names), name),
                    known.domain(name),
                    all);
        } else if (all.starts("RENAME", "TABLE")) {
            all.drop(2)
                    .items()
                    .forEach(pair -> known.renameTable(
                            names.of(pair), names.ofNew(pair.afterName().drop(1))));
        }
    }

    private void create(ObjectCommand command, SqlStatement statement) {
        TokenRange rest = command.rest();
        String name = names.ofNew(rest);
        if (command.kind().equals("INDEX")) {
            String table = names.of(command.table());
            List<String> columns = command.table().inParentheses().items().stream()
                    .map(TokenRange::name)
                    .toList();
            name = names.beside(table, rest);
            TokenRange condition = command.table().after("WHERE");
            Set<String> expressions = new HashSet<>(condition == null ? Set.of() : condition.words());
            command.table().inParentheses().items().stream()
                    .filter(part -> part.has("("))
                    .forEach(part -> expressions.addAll(part.words()));
            known.addIndex(name, known.table(table), columns, expressions);
            known.table(table).noteIndex(rest.name(), command.options());
        } else if (command.kind().equals("FUNCTION")) {
            known.addRoutine(name, rest.inParentheses().text(), statement);
        } else if (command.kind().equals("DOMAIN")) {
            known.setDomain(name, known.domain(names.of(rest.afterName().skip("AS"))), rest);
        }
        if (!command.isConditional() && !command.options().has("REPLACE")) {
            context.markNew(command.kind(), name);
        }
    }

    private void table(TableChange change, boolean isCertain) {
        if (change.creates()) {
            // It finds a table that an earlier script has made, with its rows.
            if ((change.command().isConditional() || !isCertain) && known.isMade(change.table())) {
                return;
            }
            start(change);
            known.table(change.table())
                    .setNote(
                            KnownTable.PERHAPS_FOUND,
                            change.command().isConditional()
                                            && !change.command()
                                                    .options()
                                                    .text()
                                                    .contains("temp")
                                    ? "yes"
                                    : "");
        }
        KnownTable table = known.table(change.table());
        change.actions().forEach(action -> alter(change.table(), table, action));
        for (TokenRange column : change.newColumns()) {
            // Only ADD IF NOT EXISTS names one that is there, and leaves it as it is.
            if (!change.creates() && !table.column(column.name()).type().isEmpty()) {
                continue;
            }
            context.markNew("COLUMN", change.table() + "." + column.name());
            table.setColumn(column.name(), KnownColumn.of(column.drop(1), table));
            if (column.has("UNIQUE") || column.has("PRIMARY", "KEY")) {
                table.addIndex(column.name());
            }
            TokenRange check = column.after("CHECK");
            if (check != null) {
                addCheck(change.table(), column.valueOf("CONSTRAINT"), check);
            }
        }
        change.newConstraints().forEach(constraint -> add(change.table(), table, constraint));
    }

    private void start(TableChange change) {
        TokenRange rest = change.command().rest().afterName();
        TokenRange like = rest.starts("LIKE")
                ? rest
                : change.parts().stream()
                        .filter(part -> part.starts("LIKE"))
                        .findFirst()
                        .orElse(null);
        KnownTable pattern = like == null ? null : known.table(names.of(like.drop(1)));
        KnownTable table = known.newTable(change.table());
        context.markNew(table);
        table.setNote(KnownTable.MADE, "yes");
        boolean isComplete = pattern != null
                ? pattern.is(KnownTable.COMPLETE)
                : rest.starts("(") && !rest.has("INHERITS") && !rest.has("SELECT");
        table.setNote(KnownTable.COMPLETE, isComplete ? "yes" : "");
        TokenRange partitioning = rest.after("PARTITION", "BY");
        table.setNote(
                KnownTable.PARTITION_KEY,
                partitioning == null ? "" : partitioning.inParentheses().name());
        options(table, rest);
        if (pattern != null) {
            pattern.columns().forEach(table::setColumn);
        }
    }

    private static void options(KnownTable table, TokenRange options) {
        table.setNote(KnownTable.CHARSET, options.charset());
        table.setNote(KnownTable.COLLATION, options.valueOf("COLLATE"));
        table.setNote(KnownTable.ENGINE, options.valueOf("ENGINE"));
    }

    private void add(String tableName, KnownTable table, TokenRange constraint) {
        if (constraint.starts("CHECK")) {
            boolean isNamed = constraint.tokens().is(constraint.from() - 2, "CONSTRAINT");
            addCheck(
                    tableName,
                    isNamed ? Name.plain(constraint.tokens(), constraint.from() - 1) : "",
                    constraint.drop(1));
        } else if (constraint.startsWithAny("FULLTEXT", "SPATIAL")) {
            TokenRange name = constraint.drop(1).skip("KEY").skip("INDEX");
            table.noteIndex(name.skip("(").name(), constraint);
        } else if (constraint.startsWithAny("UNIQUE", "PRIMARY", "KEY", "INDEX") && constraint.has("(")) {
            table.addIndex(constraint.inParentheses().name());
            for (TokenRange column :
                    constraint.starts("PRIMARY") ? constraint.inParentheses().items() : List.<TokenRange>of()) {
                table.setColumn(column.name(), table.column(column.name()).required(true));
            }
        }
    }

    /** One without a name gets the name that PostgreSQL gives it. */
    private void addCheck(String tableName, String given, TokenRange definition) {
        KnownTable table = known.table(tableName);
        List<String> columns = definition.inParentheses().words().stream()
                .filter(table.columns()::containsKey)
                .toList();
        String name = !given.isEmpty()
                ? given
                : tableName.substring(tableName.lastIndexOf('.') + 1)
                        + (columns.size() == 1 ? "_" + columns.get(0) : "") + "_check";
        String stem = name;
        for (int number = 1; given.isEmpty() && table.check(name) != null; number++) {
            name = stem + number;
        }
        String expression = definition.inParentheses().text();
        Set<String> required = definition.inParentheses().words().contains("or")
                ? Set.of()
                : Stream.of(expression.replaceAll("[()] ?", "").split(" and "))
                        .map(String::strip)
                        .filter(term -> term.matches("\\S+ is not null"))
                        .map(term -> term.split(" ", 2)[0])
                        .collect(Collectors.toSet());
        table.setCheck(
                name,
                new KnownTable.Check(definition.inParentheses().words(), required, !definition.has("NOT", "VALID")));
    }

    private void alter(String name, KnownTable table, TokenRange action) {
        TokenRange column = TableChange.columnOf(action);
        TokenRange rest = column.drop(1);
        KnownColumn before = table.column(column.name());
        String newName = newNameOf(name, action, names);
        if (newName != null) {
            known.renameTable(name, newName);
        } else if (action.drop(1).starts("CONSTRAINT") && action.startsWithAny("VALIDATE", "DROP")) {
            String constraint = action.drop(2).skip("IF", "EXISTS").name();
            KnownTable.Check check = table.check(constraint);
            table.setCheck(
                    constraint,
                    check == null || action.starts("DROP")
                            ? null
                            : new KnownTable.Check(check.words(), check.required(), true));
        } else if (action.starts("DROP") && action.drop(1).startsWithAny("INDEX", "KEY") && !rest.isEmpty()) {
            table.noteIndex(rest.skip("IF", "EXISTS").name(), null);
        } else if (action.starts("ATTACH", "PARTITION") && context.isLive(names.of(action.drop(2)))) {
            context.markLive(table);
        } else if (action.startsWithAny("MODIFY", "CHANGE")) {
            TokenRange definition = action.starts("CHANGE") ? rest : column;
            table.renameColumn(column.name(), definition.name());
            table.setColumn(definition.name(), KnownColumn.of(definition.drop(1), table));
        } else if (action.starts("CONVERT", "TO")) {
            options(table, action);
            Map.copyOf(table.columns())
                    .forEach((each, old) ->
                            table.setColumn(each, old.withCharset(action.charset(), action.valueOf("COLLATE"))));
        } else if (!action.startsWithAny("ADD", "DROP", "ALTER", "RENAME")) {
            options(table, action);
        } else if (action.starts("ADD") || !TableChange.isColumn(action.drop(1))) {
            return;
        } else if (action.starts("DROP")) {
            table.dropColumn(column.name());
        } else if (action.starts("RENAME")) {
            table.renameColumn(column.name(), rest.drop(1).name());
        } else if (rest.skip("SET", "DATA").starts("TYPE")) {
            table.setColumn(
                    column.name(),
                    before.withType(TableChange.typeOf(rest.skip("SET", "DATA").drop(1)))
                            .withCharset(rest.charset(), rest.valueOf("COLLATE")));
        } else if (rest.drop(1).starts("NOT", "NULL")) {
            table.setColumn(column.name(), before.required(rest.starts("SET")));
        }
    }

    /** The name that an action of an ALTER gives the whole object, or null. */
    static @Nullable String newNameOf(String object, TokenRange action, ObjectNames names) {
        if (action.starts("SET", "SCHEMA")) {
            return names.movedTo(action.drop(2), object);
        }
        TokenRange name = action.drop(1).skip("TO").skip("AS");
        return action.starts("RENAME") && name.afterName().isEmpty() ? names.beside(object, name) : null;
    }
}
