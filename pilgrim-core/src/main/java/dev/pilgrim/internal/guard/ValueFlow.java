package dev.pilgrim.internal.guard;

import dev.pilgrim.internal.sql.analysis.KnownColumn;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.SetType;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Expression;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Assignment;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.Read;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Query;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Follows, by name, the columns that one section reads and writes. A column that is read and then overwritten with what came of it
 * may get another value in a second run, whichever way the value takes.
 */
final class ValueFlow {
    private static final Set<String> IDEMPOTENT = Set.of(
            "lower upper initcap trim btrim ltrim rtrim coalesce ifnull isnull nvl nullif abs round floor ceil trunc least greatest left right lpad rpad date_trunc"
                    .split(" ", -1));

    private final SchemaTracker schema;
    private final Set<String> read = new HashSet<>();
    private final Set<String> written = new HashSet<>();
    // The names that earlier statements use in any way other than to assign to them, such as in a WHERE or for a
    // variable.
    private final Set<String> usedEarlier = new HashSet<>();
    private final Set<String> used = new HashSet<>();
    private final Set<KnownTable> readTables = new HashSet<>();
    private @Nullable Expression command;
    private final Set<String> computedFrom = new HashSet<>();
    private final Set<KnownTable> computedTables = new HashSet<>();
    private final Map<KnownTable, Set<String>> copiedColumns = new HashMap<>();

    // By the name of a table that the section has filled: the tables that its rows came from, and whether on the way a
    // value was computed.
    private final Map<String, Map<String, Boolean>> origins = new HashMap<>();

    ValueFlow(SchemaTracker schema) {
        this.schema = schema;
    }

    /** Returns the new values that an UPDATE, or a change of type with USING, gives to columns. */
    static List<Assignment> assignmentsOf(Operation operation) {
        if (operation instanceof Alter alter) {
            return alter.actions(SetType.class).stream()
                    .filter(change -> change.using() != null
                            && !change.using().copiedColumn().equals(change.column()))
                    .map(change -> new Assignment(change.column(), Objects.requireNonNull(change.using())))
                    .toList();
        }
        return operation instanceof Update update ? update.assignments() : List.of();
    }

    /** Whether the operation copies all rows of a table, and computes no value. */
    static boolean isPlainCopy(Operation operation) {
        Query query = queryOf(operation);
        return query != null && query.source() != null && query.items().stream().allMatch(ValueFlow::isIdempotent);
    }

    static @Nullable Query queryOf(Operation operation) {
        return operation instanceof Create create && create.definition() instanceof Definition.Table table
                ? table.query()
                : operation instanceof Insert insert ? insert.query() : null;
    }

    /** Records the operation. Returns the columns to which it may give other values in a second run. */
    List<String> follow(Visit visit) {
        Operation operation = visit.operation();
        noteUses(visit);
        Query query = queryOf(operation);
        if (query != null) {
            followQuery(query);
            followOrigins(operation.targets().get(0).name(), query);
            written.addAll(operation instanceof Insert insert ? insert.columns() : List.of());
        }
        List<String> changed = new ArrayList<>();
        for (Assignment assignment : assignmentsOf(operation)) {
            if (!isIdempotent(assignment.value())) {
                origins.getOrDefault(operation.targets().get(0).name(), new HashMap<>())
                        .replaceAll((origin, computed) -> true);
            }
            String column = assignment.column();
            Set<String> others = new HashSet<>(assignment.value().columns());
            // A WHERE usually leaves out the rows that have their new value already.
            boolean isOnAllRows = !(operation instanceof Update update) || update.allRows();
            boolean isDirect = others.remove(column) && isOnAllRows && !isIdempotent(assignment.value());
            boolean isBySubquery =
                    !assignment.value().asColumn().isEmpty() && visit.command().calculatesWith(column);
            String target = operation.targets().get(0).name();
            boolean isFromOwnCopy = written.contains(assignment.value().asColumn())
                    && read.contains(column)
                    && visit.command().columns().stream()
                            .anyMatch(table ->
                                    origins.getOrDefault(table, Map.of()).getOrDefault(target, false));
            if (isDirect
                    || isFromOwnCopy
                    || isBySubquery
                    || usedEarlier.contains(column)
                    || (read.contains(column) && !Collections.disjoint(others, written))) {
                changed.add(column);
            }
            read.addAll(others);
            computedFrom.addAll(isIdempotent(assignment.value()) ? Set.of() : others);
            written.add(column);
        }
        if (operation instanceof Update update
                && update.assignments().isEmpty()
                && readTables.contains(schema.table(update.table()))) {
            // Whole rows are replaced with values from the same table.
            changed.add(RowChange.ROWS);
        }
        return changed;
    }

    private void noteUses(Visit visit) {
        if (!visit.command().equals(command)) {
            command = visit.command();
            usedEarlier.addAll(used);
            used.clear();
        }
        if (visit.operation() instanceof Read table) {
            readTables.add(schema.table(table.table()));
            used.addAll(visit.command().columns());
        } else if (queryOf(visit.operation()) != null) {
            // What goes into a table is followed column by column.
            used.clear();
        } else if (visit.operation() instanceof Update) {
            used.addAll(visit.command().condition().columns());
        }
    }

    private void followQuery(Query query) {
        Name source = query.source();
        for (Query.Item item : query.items()) {
            Set<String> columns = item.value().columns();
            read.addAll(columns);
            if (!isIdempotent(item) || !columns.contains(item.name())) {
                written.add(item.name());
            }
            if (!isIdempotent(item)) {
                query.tables().forEach(table -> computedTables.add(schema.table(table)));
            }
            if (source != null) {
                copiedColumns
                        .computeIfAbsent(schema.table(source), absent -> new HashSet<>())
                        .addAll(item.name().equals("*") ? Set.of("*") : columns);
            }
        }
    }

    private void followOrigins(String target, Query query) {
        boolean computes = !query.items().stream().allMatch(ValueFlow::isIdempotent);
        Map<String, Boolean> sources = new HashMap<>();
        for (Name table : query.tables()) {
            origins.getOrDefault(table.name(), Map.of())
                    .forEach((origin, computed) -> sources.merge(origin, computed || computes, Boolean::logicalOr));
            if (!table.name().equals(target)) {
                sources.merge(table.name(), computes, Boolean::logicalOr);
            }
        }
        origins.computeIfAbsent(target, absent -> new HashMap<>()).putAll(sources);
    }

    /** Whether the operation, which {@link #follow} has seen, fills a table with values computed from a copy of that table. */
    boolean refillsFromItself(Operation operation) {
        String target =
                queryOf(operation) == null ? "" : operation.targets().get(0).name();
        return origins.getOrDefault(target, Map.of()).getOrDefault(target, false);
    }

    /** Whether the operation drops an older table or column from which the section has computed new values. */
    boolean dropsAnInput(Operation operation) {
        if (operation instanceof Alter alter) {
            return alter.actions(DropColumn.class).stream()
                    .anyMatch(drop -> computedFrom.contains(drop.column())
                            && !schema.isNew(schema.table(alter.name()).column(drop.column())));
        }
        KnownTable table = droppedBy(operation);
        return table != null && !schema.isNew(table) && computedTables.contains(table);
    }

    /** Whether the operation renames an older table from which the section has computed new values, as a swap does. */
    boolean renamesAnInput(Operation operation) {
        return operation instanceof Alter alter
                && alter.kind() == ObjectKind.TABLE
                && !alter.actions(AlterAction.Rename.class).isEmpty()
                && !schema.isNew(schema.table(alter.name()))
                && computedTables.contains(schema.table(alter.name()));
    }

    /** Whether the operation drops a table whose rows the section has copied, as a rebuild does. The rows are then still there. */
    boolean dropsCopiedTable(Operation operation) {
        return copiedColumns.containsKey(droppedBy(operation));
    }

    /** Returns the columns that a rebuild of the table has left out. */
    List<KnownColumn> columnsLeftOut(KnownTable table) {
        Set<String> copied = copiedColumns.getOrDefault(table, Set.of());
        return table.columnNames().stream()
                .filter(column -> !copied.contains("*") && !copied.contains(column))
                .map(table::column)
                .toList();
    }

    private @Nullable KnownTable droppedBy(Operation operation) {
        return operation instanceof Drop drop && drop.kind() == ObjectKind.TABLE ? schema.table(drop.name()) : null;
    }

    private static boolean isIdempotent(Query.Item item) {
        return item.name().equals("*") || isIdempotent(item.value());
    }

    static boolean callsOnlyIdempotentFunctions(Expression value) {
        return value.functions().stream()
                .allMatch(function -> IDEMPOTENT.contains(function.name().toLowerCase(Locale.ROOT)));
    }

    private static boolean isIdempotent(Expression value) {
        return callsOnlyIdempotentFunctions(value)
                && value.columns().stream().noneMatch(value::buildsOn)
                && !value.shiftsTimeZone()
                && !value.tokens().has("CASE");
    }
}
