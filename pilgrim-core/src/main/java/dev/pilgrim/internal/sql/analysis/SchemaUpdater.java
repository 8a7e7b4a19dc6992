package dev.pilgrim.internal.sql.analysis;

import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.ChangeDomain;
import dev.pilgrim.internal.sql.parser.AlterAction.SetVolatility;
import dev.pilgrim.internal.sql.parser.BlockParser;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.parser.RoutineBody;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Applies each CREATE, ALTER and DROP to the known schema. {@link TableUpdater} applies changes inside a table. */
final class SchemaUpdater {
    private static final List<ObjectKind> IN_SCHEMA =
            List.of(ObjectKind.TABLE, ObjectKind.FUNCTION, ObjectKind.TYPE, ObjectKind.INDEX, ObjectKind.SEQUENCE);

    private final SchemaTracker schema;
    private final UndoLog log;
    private final Map<String, List<KnownObject>> triggersByName = new HashMap<>();

    SchemaUpdater(SchemaTracker schema) {
        this.schema = schema;
        this.log = schema.log();
    }

    void apply(Operation operation) {
        if (operation instanceof Create create) {
            create(create);
        } else if (operation instanceof Drop drop) {
            drop(drop);
        } else if (operation instanceof Alter alter) {
            alter(alter);
        }
    }

    /**
     * Runs the work on each object that the name may mean. The changes are certain only if there is exactly one such
     * object.
     */
    private void forEach(ObjectKind kind, Name name, Consumer<SchemaTracker.Match> work) {
        List<SchemaTracker.Match> found = schema.find(kind, name);
        if (name.isComputed()) {
            found.forEach(match -> log.perhaps(() -> work.accept(match)));
        } else if (found.isEmpty() && kind.isRelation() && schema.hasCatalog()) {
            return;
        } else {
            log.oneOf(schema.hasCatalog() && !found.isEmpty() ? found : List.of(schema.resolve(kind, name)), work);
        }
    }

    private Namespace<KnownObject> namespaceOf(SchemaTracker.Match match) {
        return schema.namespace(match.object().kind(), match.name().schema());
    }

    private KnownObject.Origin originOf(Name name, Create create) {
        return new KnownObject.Origin(name, create, schema.section(), false);
    }

    private void create(Create create) {
        if (create.definition() instanceof Definition.Index index) {
            forEach(
                    ObjectKind.TABLE,
                    index.table(),
                    table -> new TableUpdater(schema, (KnownTable) table.object(), table.name())
                            .addIndex(create, index));
        } else if (create.definition() instanceof Definition.Trigger trigger) {
            forEach(ObjectKind.TABLE, trigger.table(), table -> {
                KnownObject known = new KnownObject(create.kind(), originOf(create.name(), create), List.of(), log);
                if (create.onExisting() == OnExisting.REPLACE) {
                    dropTrigger(create.name(), List.of((KnownTable) table.object()));
                }
                known.define(List.of(trigger));
                bindWrites(known, trigger.body());
                ((KnownTable) table.object()).triggers().add(known);
                triggersByName
                        .computeIfAbsent(create.name().name(), absent -> new ArrayList<>())
                        .add(known);
            });
        } else if (create.isTemporary()
                && create.onExisting() == OnExisting.SKIP
                && schema.syntax().is(SqlSyntax.Family.OTHER)) {
            // H2 skips the CREATE if a permanent table has the same name.
            log.perhaps(() -> create(create, create.name().in(SchemaTracker.TEMPORARY)));
        } else if (schema.mayBeSkippedForTemporary(create)) {
            log.perhaps(() -> create(create, schema.newName(create.kind(), create.name())));
        } else {
            log.oneOf(
                    create.isTemporary()
                            ? List.of(create.name().in(SchemaTracker.TEMPORARY))
                            : schema.newNames(create.kind(), create.name()),
                    name -> create(create, name));
        }
    }

    private void create(Create create, Name name) {
        Namespace<KnownObject> names = schema.namespace(create.kind(), name.schema());
        Namespace.Meaning<KnownObject> before = names.get(name.name());
        boolean replaces = create.onExisting() == OnExisting.REPLACE;
        List<KnownObject> known = before.objects().stream()
                .filter(object -> !object.origin().isAssumed())
                .toList();
        if (!known.isEmpty() && (create.kind().isRoutine() || (replaces && create.kind() != ObjectKind.TABLE))) {
            // Keeps the same object, so that existing references see the new definition.
            known.forEach(object -> define(object, create));
            names.bind(name.name(), known);
            return;
        }
        // The statement fails or is skipped if the name is taken, so the old object stays. Without a catalog, a plain
        // CREATE is assumed to succeed, since Java code may have dropped the old object.
        List<KnownObject> staying = replaces || (create.onExisting() == OnExisting.FAIL && !schema.hasCatalog())
                ? List.of()
                : before.objects();
        if (staying.isEmpty() || before.mayBeAbsent() || name.isComputed()) {
            KnownObject object = create.definition() instanceof Definition.Table table
                    ? TableUpdater.create(schema, create.kind(), originOf(name, create), table)
                    : create.kind().isRelation()
                            ? new KnownTable(create.kind(), originOf(name, create), false, log)
                            : new KnownObject(create.kind(), originOf(name, create), List.of(), log);
            define(object, create);
            names.bind(name.name(), UndoLog.union(staying, List.of(object)));
        }
    }

    private void define(KnownObject object, Create create) {
        Definition definition = create.definition();
        if (definition instanceof Definition.Routine routine) {
            List<Definition.Routine> overloads = new ArrayList<>(object.definitions(Definition.Routine.class));
            overloads.removeIf(other ->
                    create.onExisting() != OnExisting.SKIP && other.signature().equals(routine.signature()));
            overloads.add(routine);
            object.define(overloads);
            bindWrites(object, routine.body());
        } else if (definition instanceof Definition.View view && object instanceof KnownTable table) {
            table.sources()
                    .set(view.tables().stream()
                            .flatMap(source -> schema.tables(source).stream())
                            .toList());
            table.sources().get().forEach(source -> source.dependents().add(table));
            object.define(List.of(view));
        } else if (definition instanceof Definition.Domain domain) {
            KnownObject base = schema.resolve(ObjectKind.TYPE, domain.base()).object();
            base.dependents().add(object);
            object.define(UndoLog.union(base.definitions(Definition.Domain.class), List.of(domain)));
        }
    }

    /**
     * Resolves the tables that the code writes to. PostgreSQL resolves the names in a rule or an unquoted body when the
     * code is defined.
     */
    private void bindWrites(KnownObject owner, RoutineBody code) {
        if (schema.syntax().is(SqlSyntax.Family.POSTGRES) && !code.isQuoted()) {
            BlockParser.parse(code.tokens(), schema.syntax(), false).commands().stream()
                    .flatMap(command -> command.operations().stream())
                    .filter(Write.class::isInstance)
                    .map(Write.class::cast)
                    .forEach(write -> owner.boundWrites().put(write, schema.tables(write.table())));
        }
    }

    private void drop(Drop drop) {
        Name table = drop.table();
        if (drop.kind().isAny(ObjectKind.TRIGGER, ObjectKind.RULE)) {
            dropTrigger(drop.name(), table == null ? null : schema.tables(table));
            return;
        } else if (drop.kind() == ObjectKind.INDEX && table != null) {
            forEach(
                    ObjectKind.TABLE,
                    table,
                    match -> new TableUpdater(schema, (KnownTable) match.object(), match.name())
                            .dropConstraint(schema.syntax().partName(drop.name().name(), true)));
            return;
        } else if (schema.isSchema(drop.kind()) && !drop.name().isComputed()) {
            IN_SCHEMA.forEach(kind -> schema.allIn(kind, drop.name().name())
                    .forEach(match -> namespaceOf(match).unbind(match.name().name())));
        }
        List<SchemaTracker.Match> found =
                schema.find(drop.kind(), drop.isTemporary() ? drop.name().in(SchemaTracker.TEMPORARY) : drop.name());
        boolean isSure = !drop.name().isComputed()
                && found.stream().map(SchemaTracker.Match::name).distinct().count() == 1;
        for (SchemaTracker.Match match : found) {
            // MySQL's DROP TABLE IF EXISTS leaves a view of that name.
            if (isSure && !(drop.kind() == ObjectKind.TABLE && match.object().kind() == ObjectKind.VIEW)) {
                drop(drop, match);
            } else {
                log.perhaps(() -> drop(drop, match));
            }
        }
    }

    private void drop(Drop drop, SchemaTracker.Match match) {
        KnownObject object = match.object();
        List<Definition.Routine> overloads = object.definitions(Definition.Routine.class);
        if (overloads.size() > 1) {
            // Overloads are compared only by parameter count, so an overload is removed only if no other one matches.
            List<Definition.Routine> others = overloads.stream()
                    .filter(routine -> routine.parameters().size() != drop.parameters())
                    .toList();
            object.define(others.size() == overloads.size() - 1 ? others : overloads);
        } else if (drop.kind() == ObjectKind.TABLE
                || object.kind() != ObjectKind.TABLE
                || object.origin().isAssumed()) {
            namespaceOf(match).unbind(match.name().name());
            if (object instanceof KnownConstraint index) {
                index.set(KnownConstraint.State.ABSENT);
            }
            log.perhaps(() -> dropDependents(object, new HashSet<>()));
        }
    }

    private void dropDependents(KnownObject object, Set<KnownObject> seen) {
        for (KnownObject dependent : seen.add(object) ? object.dependents() : List.<KnownObject>of()) {
            schema.namesOf(dependent)
                    .forEach(name ->
                            schema.namespace(dependent.kind(), name.schema()).unbind(name.name()));
            dropDependents(dependent, seen);
        }
    }

    /** Drops a trigger or a rule. {@code tables} is null if the statement names no table. */
    private void dropTrigger(Name name, @Nullable List<KnownTable> tables) {
        List<KnownObject> named = triggersByName.getOrDefault(name.name(), List.of()).stream()
                .filter(trigger -> !trigger.definitions(Definition.class).isEmpty()
                        && (tables == null
                                || tables.stream()
                                        .anyMatch(table -> table.triggers().contains(trigger))))
                .toList();
        log.oneOf(named, trigger -> trigger.define(List.of()));
    }

    private void alter(Alter alter) {
        if (alter.kind().isAny(ObjectKind.TRIGGER, ObjectKind.RULE)
                && !alter.actions(AlterAction.Rename.class).isEmpty()) {
            // A renamed trigger counts as present from here on, since a DROP of its old name no longer removes it.
            triggersByName.remove(alter.name().name());
        }
        forEach(alter.kind(), alter.name(), match -> {
            if (match.object() instanceof KnownTable table) {
                new TableUpdater(schema, table, match.name()).alter(alter.actions());
            }
            for (AlterAction action : alter.actions()) {
                Name to = schema.nameAfter(match.name(), action);
                if (to != null
                        && alter.ifExists()
                        && schema.hasCatalog()
                        && namespaceOf(match).get(match.name().name()).mayBeAbsent()) {
                    log.perhaps(() -> rename(match, to));
                } else if (to != null) {
                    rename(match, to);
                } else if (action instanceof ChangeDomain domain) {
                    match.object()
                            .define(UndoLog.union(
                                    match.object().definitions(Definition.Domain.class), List.of(domain.change())));
                } else if (action instanceof SetVolatility change) {
                    match.object()
                            .define(match.object().definitions(Definition.Routine.class).stream()
                                    .map(routine -> routine.withVolatility(change.isVolatile()))
                                    .toList());
                }
            }
        });
    }

    private void rename(SchemaTracker.Match match, Name to) {
        KnownObject object = match.object();
        if (schema.isSchema(object.kind())) {
            IN_SCHEMA.forEach(kind -> schema.allIn(kind, match.name().name())
                    .forEach(inside -> rename(inside, inside.name().in(schema.canonical(to.name())))));
        }
        namespaceOf(match).unbind(match.name().name());
        Namespace<KnownObject> names = schema.namespace(object.kind(), to.schema());
        // Keeps any object that already has the new name, since the statement would then fail.
        names.bind(
                to.name(), UndoLog.union(List.of(object), names.get(to.name()).objects()));
        object.names().add(to);
    }
}
