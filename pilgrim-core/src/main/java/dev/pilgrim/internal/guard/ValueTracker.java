package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.sql.analysis.ColumnCopy;
import dev.pilgrim.internal.sql.analysis.KnownColumn;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.UndoLog;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Assignment;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Query;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tracks the existing values of the database's columns while scripts copy them into other columns. */
final class ValueTracker {
    private final SchemaTracker schema;
    private final CatalogSchema catalog;
    private final Map<KnownColumn, Set<KnownColumn>> copiedFrom = new HashMap<>();
    // For each catalog column: the columns that may hold its values, and whether each certainly holds all of them.
    private final Map<KnownColumn, Map<KnownColumn, UndoLog.Tracked<Boolean>>> holders = new HashMap<>();
    private List<ColumnCopy> selected = List.of();

    ValueTracker(SchemaTracker schema, CatalogSchema catalog) {
        this.schema = schema;
        this.catalog = catalog;
    }

    /** Returns the catalog columns whose values this column may hold. */
    private List<KnownColumn> originsOf(KnownColumn column) {
        return Stream.concat(
                        Stream.of(column).filter(KnownColumn::isInCatalog),
                        copiedFrom.getOrDefault(column, Set.of()).stream())
                .toList();
    }

    private Map<KnownColumn, UndoLog.Tracked<Boolean>> holdersOf(KnownColumn origin) {
        return holders.computeIfAbsent(
                origin, absent -> new HashMap<>(Map.of(origin, schema.log().track(true, Boolean::logicalAnd))));
    }

    private UndoLog.Tracked<Boolean> holds(KnownColumn column, KnownColumn origin) {
        return holdersOf(origin).computeIfAbsent(column, absent -> schema.log().track(false, Boolean::logicalAnd));
    }

    private long countHolders(KnownColumn origin) {
        return holdersOf(origin).values().stream().filter(UndoLog.Tracked::get).count();
    }

    /** Records that these columns lose values. Returns the catalog columns that may have no complete copy left. */
    List<KnownColumn> erase(Collection<KnownColumn> columns) {
        columns.forEach(column ->
                originsOf(column).forEach(origin -> holds(column, origin).set(false)));
        return columns.stream()
                .flatMap(column -> originsOf(column).stream())
                .filter(origin -> countHolders(origin) == 0)
                .toList();
    }

    /**
     * Records an UPDATE of a column. The column stops counting as a copy, unless it is the only holder of the values:
     * then the new values count as the old values.
     */
    void overwrite(KnownColumn column) {
        originsOf(column).stream()
                .filter(origin -> countHolders(origin) > 1)
                .forEach(origin -> holds(column, origin).set(false));
    }

    /** Whether a conversion of the column to this type may round existing values. */
    boolean isRounded(KnownColumn column, String type) {
        return originsOf(column).stream().anyMatch(origin -> catalog.isRounded(origin, type));
    }

    /** Records the copies that an UPDATE makes between columns of one table. */
    void copy(Update update) {
        List<KnownTable> tables = schema.tables(update.table());
        for (Assignment assignment :
                update.allRows() && tables.size() == 1 && !update.table().isComputed()
                        ? update.assignments()
                        : List.<Assignment>of()) {
            List<KnownColumn> from =
                    tables.get(0).columnsNamed(assignment.value().copiedColumn());
            if (from.size() == 1) {
                copy(
                        from.get(0),
                        tables.get(0).columnsNamed(assignment.column()),
                        assignment.value().castTypes());
            }
        }
    }

    void copy(Insert insert, Query query) {
        List<KnownTable> targets = schema.tables(insert.table());
        if (targets.size() == 1
                && !insert.maySkip()
                && !insert.table().isComputed()
                && (!insert.columns().isEmpty() || targets.get(0).hasCertainColumns())) {
            copy(
                    ColumnCopy.in(query, schema),
                    targets.get(0),
                    insert.columns().isEmpty() ? targets.get(0).columnNames() : insert.columns());
        }
    }

    /**
     * Reads the query of a CREATE TABLE AS before the table is created, since the new table may hide the name of its
     * source.
     */
    void select(Query query) {
        selected = ColumnCopy.in(query, schema);
    }

    /** Records that the new table holds the columns read by {@link #select}. */
    void copySelected(KnownTable target, boolean isByName) {
        copy(selected, target, isByName ? null : target.columnNames());
    }

    /**
     * Records copies into the target. {@code names} lists the target's columns in query order, or is null to match
     * columns by name.
     */
    private void copy(List<ColumnCopy> copies, KnownTable target, @Nullable List<String> names) {
        for (ColumnCopy copy :
                target.kind() != ObjectKind.TABLE || target.options().mayDiscardRows()
                        ? List.<ColumnCopy>of()
                        : copies) {
            if (names == null || copy.position() < names.size()) {
                copy(
                        copy.from(),
                        target.columnsNamed(names == null ? copy.name() : names.get(copy.position())),
                        copy.casts());
            }
        }
    }

    private void copy(KnownColumn from, List<KnownColumn> targets, List<String> casts) {
        for (KnownColumn origin : targets.size() == 1 ? originsOf(from) : List.<KnownColumn>of()) {
            if (holds(from, origin).get()
                    && catalog.showsAllRows(from.table())
                    && !catalog.precisionOf(origin).isRoundedBy(catalog.precisionOf(targets.get(0)))
                    && casts.stream().noneMatch(type -> catalog.isRounded(origin, type))) {
                copiedFrom
                        .computeIfAbsent(targets.get(0), absent -> new LinkedHashSet<>())
                        .add(origin);
                holds(targets.get(0), origin).set(true);
            }
        }
    }
}
