package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.AddConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.Attach;
import dev.pilgrim.internal.sql.parser.AlterAction.Detach;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.DropConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.Inherit;
import dev.pilgrim.internal.sql.parser.AlterAction.RedefineColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.RenameConstraint;
import dev.pilgrim.internal.sql.parser.AlterAction.SetDefault;
import dev.pilgrim.internal.sql.parser.AlterAction.SetOptions;
import dev.pilgrim.internal.sql.parser.AlterAction.SetRequired;
import dev.pilgrim.internal.sql.parser.AlterAction.SetType;
import dev.pilgrim.internal.sql.parser.AlterAction.ValidateConstraint;
import dev.pilgrim.internal.sql.parser.ColumnDefinition;
import dev.pilgrim.internal.sql.parser.ColumnType;
import dev.pilgrim.internal.sql.parser.Constraint;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies a definition, or the actions of an ALTER, to the columns and constraints of one table. */
record TableUpdater(SchemaTracker schema, KnownTable table, Name name) {
    static KnownTable create(
            SchemaTracker schema, ObjectKind kind, KnownObject.Origin origin, Definition.Table definition) {
        List<KnownTable> patterns = Stream.concat(definition.parents().stream(), Stream.ofNullable(definition.like()))
                .map(schema::table)
                .toList();
        Query query = definition.query();
        List<String> selected = query == null ? List.of() : columnsOf(query, schema);
        boolean isComplete =
                patterns.stream().allMatch(KnownTable::isComplete) && (query == null || !selected.isEmpty());
        KnownTable table = new KnownTable(kind, origin, isComplete, schema.log());
        TableUpdater updater = new TableUpdater(schema, table, origin.name());
        table.setOptions(definition.options());
        table.setParents(patterns.subList(0, definition.parents().size()));
        patterns.forEach(pattern -> pattern.columnNames()
                .forEach(column -> updater.addColumn(
                        column, pattern.column(column).definition().withoutConstraints())));
        definition.columns().forEach(column -> updater.addColumn(column.name(), column));
        // Except on MySQL, a column list before the query renames the query's first columns.
        int renamed = schema.syntax().is(SqlSyntax.Family.MYSQL)
                ? 0
                : definition.columns().size();
        selected.stream().skip(renamed).forEach(column -> updater.addColumn(column, ColumnDefinition.named(column)));
        definition.constraints().forEach(updater::addConstraint);
        patterns.forEach(pattern -> pattern.columnNames()
                .forEach(column -> pattern.column(column).sameTyped().add(table.column(column))));
        List<String> names = table.columnNames();
        for (ColumnCopy copy : query == null ? List.<ColumnCopy>of() : ColumnCopy.in(query, schema)) {
            if (copy.position() < names.size()) {
                copy.from().sameTyped().add(table.column(names.get(copy.position())));
            }
        }
        return table;
    }

    /** Returns the names of a query's result columns, or an empty list if any name is unknown. */
    private static List<String> columnsOf(Query query, SchemaTracker schema) {
        List<String> names = new ArrayList<>();
        for (Query.Item item : query.items()) {
            if (!item.name().equals("*")) {
                names.add(item.name().isEmpty() ? item.value().text() : item.name());
            } else if (item.isOfSource()
                    && query.source() != null
                    && schema.table(query.source()).isComplete()) {
                names.addAll(schema.table(query.source()).columnNames());
            } else {
                return List.of();
            }
        }
        return names;
    }

    /**
     * Applies the actions of one ALTER. Renames refer to the names from before the ALTER, so that two columns can swap
     * names.
     */
    void alter(List<AlterAction> actions) {
        List<Runnable> later = new ArrayList<>();
        for (AlterAction action : actions) {
            if (action instanceof DropConstraint drop) {
                dropConstraint(drop.kind() == Constraint.Kind.PRIMARY_KEY ? "primary" : drop.name());
            } else if (action instanceof DropColumn drop) {
                table.columnsNamed(drop.column())
                        .forEach(column -> column.constraints()
                                .filter(key -> key.columns().size() < 2
                                        || !schema.syntax().is(SqlSyntax.Family.MYSQL))
                                .toList()
                                .forEach(key -> key.set(KnownConstraint.State.ABSENT)));
                unbind(drop.column());
            } else if (action instanceof RenameColumn rename) {
                later.add(rename(rename.column(), rename.to()));
            } else if (action instanceof RedefineColumn change) {
                later.add(rename(change.column(), change.definition().name()));
            }
        }
        later.forEach(Runnable::run);
        actions.forEach(this::apply);
    }

    private void unbind(String column) {
        for (String each : table.columns().matching(column)) {
            if (each.contains(Name.UNKNOWN) || column.contains(Name.UNKNOWN)) {
                schema.log().perhaps(() -> table.columns().unbind(each));
            } else {
                table.columns().unbind(each);
            }
        }
    }

    /** Unbinds the old name, and returns a task that binds the new name. */
    private Runnable rename(String from, String to) {
        List<KnownColumn> known = table.columnsNamed(from);
        if (known.isEmpty() && table.isComplete()) {
            return () -> {};
        }
        List<KnownColumn> columns = known.isEmpty() ? List.of(table.column(from)) : known;
        unbind(from);
        return () -> table.columns()
                .bind(to, UndoLog.union(columns, table.columns().get(to).objects()));
    }

    private void apply(AlterAction action) {
        if (action instanceof AddColumn add) {
            addColumn(add.definition().name(), add.definition());
        } else if (action instanceof RedefineColumn change) {
            KnownColumn column = table.column(change.definition().name());
            if (change.definition().after() != null) {
                column.position().set(table.positionAfter(change.definition().after()));
            }
            define(column, change.definition());
        } else if (action instanceof SetType change) {
            redefine(change.column(), old -> old.withType(change.type()));
            table.columnsNamed(change.column()).forEach(column -> noteType(column, change.type()));
        } else if (action instanceof SetRequired change) {
            redefine(change.column(), old -> old.withRequired(change.isRequired()));
        } else if (action instanceof SetDefault change) {
            redefine(change.column(), old -> old.withDefault(change.value()));
        } else if (action instanceof AddConstraint add) {
            addConstraint(add.constraint());
        } else if (action instanceof ValidateConstraint validate) {
            Optional.ofNullable(table.constraint(validate.name()))
                    .ifPresent(constraint -> constraint.set(KnownConstraint.State.VALID));
        } else if (action instanceof RenameConstraint rename) {
            table.constraintNames().set(rename.to(), table.constraintNames().get(rename.name()));
            table.constraintNames().unbind(rename.name());
        } else if (action instanceof SetOptions change) {
            table.setOptions(change.options().over(table.options()));
            for (String column : change.convertsColumns() ? table.columnNames() : List.<String>of()) {
                redefine(
                        column,
                        old -> old.withType(old.type()
                                .withCharset(
                                        change.options().charset(),
                                        change.options().collation())));
            }
        } else if (action instanceof Attach attach) {
            UndoLog.union(List.of(schema.table(attach.partition())), schema.tables(attach.partition()))
                    .forEach(partition -> partition.setParents(UndoLog.union(partition.parents(), List.of(table))));
        } else if (action instanceof Detach detach) {
            schema.log().oneOf(schema.tables(detach.partition()), partition -> partition.setParents(List.of()));
        } else if (action instanceof Inherit inherit) {
            table.setParents(UndoLog.union(table.parents(), schema.tables(inherit.parent())));
        }
    }

    private void redefine(String name, UnaryOperator<ColumnDefinition> change) {
        KnownColumn column = table.column(name);
        column.redefine(change.apply(column.definition()));
    }

    /** Adds a column unless the name is certainly taken. In that case the ADD fails or is skipped. */
    private void addColumn(String name, ColumnDefinition definition) {
        Namespace.Meaning<KnownColumn> before = table.columns().get(name);
        if (before.mayBeAbsent()) {
            KnownColumn column = table.newColumn(definition, schema.section());
            List<KnownColumn> staying = before.objects().stream()
                    .filter(other -> schema.hasCatalog()
                            || !other.definition().type().text().isEmpty())
                    .toList();
            table.columns().bind(name, UndoLog.union(staying, List.of(column)));
            define(column, definition);
        }
    }

    private void define(KnownColumn column, ColumnDefinition definition) {
        column.redefine(definition.withType(definition.type().inTable(table.options())));
        noteType(column, definition.type());
        definition.constraints().forEach(this::addConstraint);
    }

    private void noteType(KnownColumn column, ColumnType type) {
        if (!type.name().isEmpty() && schema.hasCatalog()) {
            schema.resolve(ObjectKind.TYPE, type.name()).object().typedColumns().add(column);
        }
    }

    void addIndex(Create create, Definition.Index index) {
        KnownConstraint known = add(index.key(), create);
        Name own = known.origin().name();
        schema.namespace(ObjectKind.INDEX, own.schema()).bind(own.name(), List.of(known));
    }

    private void addConstraint(Constraint constraint) {
        Name index = constraint.index();
        KnownConstraint known = add(constraint, null);
        List<KnownColumn> columns = index != null
                        && schema.resolve(ObjectKind.INDEX, index.in(name.schema()))
                                        .object()
                                instanceof KnownConstraint built
                ? built.columns()
                : known.columns();
        if (constraint.kind() == Constraint.Kind.PRIMARY_KEY) {
            columns.forEach(column -> column.redefine(column.definition().withRequired(true)));
        }
        Constraint.Reference reference = constraint.reference();
        if (reference != null) {
            schema.tables(reference.table())
                    .forEach(parent -> parent.referringKeys().add(known));
        }
    }

    private KnownConstraint add(Constraint constraint, @Nullable Create creation) {
        String own = constraint.name().isEmpty() ? defaultName(constraint) : constraint.name();
        Name full = Name.of(
                name.schema(),
                creation == null || creation.name().isEmpty()
                        ? own
                        : creation.name().name());
        KnownConstraint known = new KnownConstraint(
                table, constraint, new KnownObject.Origin(full, creation, schema.section(), false), schema.log());
        table.add(own, known);
        return known;
    }

    /**
     * Returns the default name of an unnamed constraint or index, by MySQL's rules on MySQL and PostgreSQL's elsewhere.
     */
    private String defaultName(Constraint constraint) {
        Expression condition = constraint.condition();
        List<String> columns = constraint.kind() == Constraint.Kind.CHECK && condition != null
                ? condition.columns().stream()
                        .filter(column -> !table.columnsNamed(column).isEmpty())
                        .toList()
                : constraint.parts().stream().map(Constraint.Part::column).toList();
        String stem = schema.syntax().is(SqlSyntax.Family.MYSQL)
                ? constraint.kind() == Constraint.Kind.PRIMARY_KEY ? "primary" : constraint.firstColumn()
                : name.name()
                        + switch (constraint.kind()) {
                            case PRIMARY_KEY -> "_pkey";
                            case CHECK -> (columns.size() == 1 ? "_" + columns.get(0) : "") + "_check";
                            case UNIQUE -> "_" + String.join("_", columns) + "_key";
                            case FOREIGN_KEY -> "_" + String.join("_", columns) + "_fkey";
                            default -> "_" + String.join("_", columns) + "_idx";
                        };
        String free = stem;
        for (int number = 1; table.constraint(free) != null; number++) {
            free = schema.syntax().is(SqlSyntax.Family.MYSQL) ? stem + "_" + (number + 1) : stem + number;
        }
        return free;
    }

    void dropConstraint(String constraint) {
        Optional.ofNullable(table.constraint(constraint)).ifPresent(known -> known.set(KnownConstraint.State.ABSENT));
    }
}
