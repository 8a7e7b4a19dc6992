package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.analysis.KnownColumn;
import dev.pilgrim.internal.sql.analysis.KnownObject;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.UndoLog;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Setting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the other tables and columns that a DROP or a DELETE cascades to. Existing dependencies come from the catalog,
 * and new dependencies from the scripts.
 */
final class CascadeResolver {
    private final SchemaTracker schema;
    private final CatalogSchema catalog;
    private final Map<KnownColumn, UndoLog.Tracked<Boolean>> hasNewType = new HashMap<>();
    private @Nullable Boolean checksKeys;

    CascadeResolver(SchemaTracker schema, CatalogSchema catalog) {
        this.schema = schema;
        this.catalog = catalog;
    }

    void follow(Setting setting) {
        if (setting.name().equals("foreign_keys") && !setting.value().isEmpty()) {
            checksKeys = !setting.isOff();
        }
    }

    void endOfConnection() {
        checksKeys = null;
    }

    /** Records that a column no longer depends on the type that the catalog lists for the column. */
    void retype(List<KnownColumn> columns) {
        columns.forEach(column -> hasNewType(column).set(columns.size() == 1));
    }

    private UndoLog.Tracked<Boolean> hasNewType(KnownColumn column) {
        return hasNewType.computeIfAbsent(column, absent -> schema.log().track(false, Boolean::logicalAnd));
    }

    private static <T> Set<T> closure(Collection<T> start, Function<T, Collection<? extends T>> next) {
        Set<T> all = new LinkedHashSet<>(start);
        for (Deque<T> open = new ArrayDeque<>(all); !open.isEmpty(); ) {
            next.apply(open.pop()).stream().filter(all::add).forEach(open::push);
        }
        return all;
    }

    Set<KnownTable> withPartitions(Collection<KnownTable> tables) {
        return closure(tables, KnownTable::partitions);
    }

    /**
     * Adds the tables' partitions, and the parents that scripts create. Rows copied into a parent may be in any of its
     * partitions.
     */
    Set<KnownTable> sharingRows(Collection<KnownTable> tables) {
        return closure(
                withPartitions(tables),
                table -> table.parents().stream()
                        .filter(parent -> !parent.origin().isInCatalog())
                        .toList());
    }

    Collection<KnownTable> droppedWith(List<KnownTable> tables) {
        return !tables.isEmpty() && catalog.ask(server -> server.dropDeletesRows(checksKeys))
                ? withReferring(tables, true)
                : tables;
    }

    /**
     * Adds the partitions, and the tables whose foreign keys reference these tables, directly or indirectly. A delete follows only keys
     * with an ON DELETE action that changes rows; TRUNCATE CASCADE follows all keys.
     */
    Set<KnownTable> withReferring(List<KnownTable> tables, boolean isDelete) {
        return closure(tables, table -> {
            List<KnownTable> referring = new ArrayList<>(table.partitions());
            table.referringKeys().stream()
                    .filter(key -> !isDelete
                            || requireNonNull(key.definition().reference()).followsDeletes())
                    .forEach(key -> referring.add(key.table()));
            if (table.origin().isInCatalog()
                    && table.kind() == ObjectKind.TABLE
                    && (!isDelete || catalog.mayHaveRows(table))) {
                CatalogSchema.StoredName name = catalog.storedNameOf(table);
                catalog.ask(server -> server.tablesReferringTo(name.schema(), name.table(), isDelete))
                        .forEach(child -> tableOf(child).forEach(referring::add));
            }
            return referring;
        });
    }

    /** Returns the columns that an inheriting table has added. A copy of the parent lacks them, but they go with the parent's rows. */
    Stream<KnownColumn> ownColumnsOfChildren(KnownTable parent) {
        if (!parent.origin().isInCatalog() || parent.kind() != ObjectKind.TABLE) {
            return Stream.empty();
        }
        CatalogSchema.StoredName name = catalog.storedNameOf(parent);
        return catalog.ask(server -> server.ownColumnsOfChildren(name.schema(), name.table())).stream()
                .flatMap(this::columnOf);
    }

    private Stream<KnownColumn> columnOf(List<String> row) {
        return tableOf(row).flatMap(table -> Stream.ofNullable(table.inCatalog(row.get(2))));
    }

    private Stream<KnownTable> tableOf(List<String> row) {
        return Stream.ofNullable(schema.inCatalog(catalog.nameOf(row.get(0), row.get(1))));
    }

    /** The columns that depend on a type, a schema or another object. */
    List<KnownColumn> columnsDroppedWith(ObjectKind kind, Name name) {
        Set<KnownObject> objects = new HashSet<>();
        (schema.isSchema(kind)
                        ? schema.allIn(ObjectKind.TYPE, name.name())
                        : schema.find(kind == ObjectKind.EXTENSION ? ObjectKind.TYPE : kind, name))
                .forEach(match -> objects.add(match.object()));
        Set<String> storedNames =
                new LinkedHashSet<>(objects.isEmpty() || !kind.isInSchema() ? List.of(name.name()) : List.of());
        objects.stream()
                .filter(object -> kind.isInSchema() && object.origin().creation() == null)
                .forEach(object -> storedNames.add(object.origin().name().name()));
        List<KnownColumn> columns = new ArrayList<>();
        for (String stored : storedNames) {
            for (List<String> row : catalog.ask(server -> server.columnsDroppedWith(kind, stored))) {
                columnOf(row).forEach(columns::add);
            }
        }
        // A column whose type a script changed is not dropped, but a copy made before the change is.
        Set<KnownColumn> dependent = closure(columns, KnownColumn::sameTyped);
        dependent.removeIf(column -> hasNewType(column).get());
        dependent.addAll(closure(
                closure(objects, KnownObject::dependents).stream()
                        .flatMap(type -> type.typedColumns().stream())
                        .toList(),
                KnownColumn::sameTyped));
        return List.copyOf(dependent);
    }
}
