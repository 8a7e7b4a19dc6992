package dev.pilgrim.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.Detach;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.EmptyPartition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Assignment;
import dev.pilgrim.internal.sql.parser.Operation.Comment;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A change that a script makes to the rows of a table: new values in a column, or new rows if the column is {@link #ROWS}. */
public record RowChange(Name table, String column) {
    static final String ROWS = "";

    /** Returns the changes to rows that the UP of {@code applied} makes, and the DOWN of {@code withDown} does not touch. */
    public static Set<RowChange> leftBy(Script applied, Script withDown, Session session) {
        // The value has the column or the table that a DOWN must touch. Each stays the same object through a rename.
        Map<RowChange, Set<Object>> changes = new HashMap<>();
        ScriptWalker walker = walkerOn(session);
        SchemaTracker schema = walker.schema();
        walker.walk(applied, Direction.UP, visit -> {
            Operation operation = visit.operation();
            for (RowChange change : changesOf(operation, schema)) {
                KnownTable table = schema.table(change.table());
                // A change to some rows may go with those rows, so a DELETE touches it. A change to all rows stays, and
                // so does what an upsert adds to rows that were there.
                boolean isOnSomeRows = operation instanceof Update update
                        && !update.allRows()
                        && (visit.command().tokens().starts("UPDATE")
                                || !RepeatedWriteDetector.changedAgain(update).contains(change.column()));
                changes.put(
                        change,
                        change.column().equals(ROWS)
                                ? Set.of(table)
                                : isOnSomeRows
                                        ? Set.of(table, table.column(change.column()))
                                        : Set.of(table.column(change.column())));
            }
        });
        changes.keySet().removeIf(change -> withDown.isCode() || SchemaTracker.isTemporary(change.table()));
        ValueFlow flow = new ValueFlow(schema);
        walker.walk(withDown, Direction.DOWN, visit -> {
            flow.follow(visit);
            Set<Object> touched = touchedBy(visit, schema, flow);
            changes.values().removeIf(objects -> !Collections.disjoint(objects, touched));
        });
        return new HashSet<>(changes.keySet());
    }

    /** Returns the columns whose values an operation may restore, and the tables whose new rows it may remove. */
    private static Set<Object> touchedBy(Visit visit, SchemaTracker schema, ValueFlow flow) {
        Operation operation = visit.operation();
        Set<Object> touched = new HashSet<>();
        List<Name> wholeTables = List.of();
        if (operation instanceof Update update && !update.assignments().isEmpty()) {
            KnownTable table = schema.table(update.table());
            update.assignments().forEach(assignment -> touched.add(table.column(assignment.column())));
        } else if (operation instanceof Drop drop && flow.dropsCopiedTable(drop)) {
            touched.addAll(flow.columnsLeftOut(schema.table(drop.name())));
        } else if (operation instanceof Delete delete && !delete.allRows()) {
            touched.add(schema.table(delete.table()));
        } else if (operation instanceof Alter alter && alter.kind().isRelation()) {
            KnownTable table = schema.table(alter.name());
            ValueFlow.assignmentsOf(alter).forEach(assignment -> touched.add(table.column(assignment.column())));
            for (AlterAction action : alter.actions()) {
                if (action instanceof DropColumn drop) {
                    touched.add(table.column(drop.column()));
                } else if (action instanceof EmptyPartition
                        || action instanceof Detach
                        || action instanceof AlterAction.Unknown) {
                    wholeTables = alter.targets();
                }
            }
        } else if (schema.isOpaque(operation)) {
            wholeTables = visit.command().names();
        } else if ((operation instanceof Write && !(operation instanceof Insert))
                || (operation instanceof OnObject object
                        && object.kind() == ObjectKind.TABLE
                        && !(operation instanceof Comment))) {
            wholeTables = operation.targets();
        }
        for (Name name : wholeTables) {
            touched.add(schema.table(name));
            touched.addAll(schema.table(name).parents());
            touched.addAll(schema.table(name).allColumns());
        }
        return touched;
    }

    /** Returns the changes to rows that one section makes. */
    public static Set<RowChange> madeBy(Script script, Direction direction, Session session) {
        Set<RowChange> changes = new LinkedHashSet<>();
        ScriptWalker walker = walkerOn(session);
        walker.walk(script, direction, visit -> changes.addAll(changesOf(visit.operation(), walker.schema())));
        return changes;
    }

    /** Returns the tables and the columns that a section creates, or that it drops. A table has the column {@link #ROWS}. */
    public static Set<RowChange> objectsOf(Script script, Direction direction, boolean isDropped, Session session) {
        Set<RowChange> objects = new LinkedHashSet<>();
        ScriptWalker walker = walkerOn(session);
        walker.walk(script, direction, visit -> {
            Operation operation = visit.operation();
            if ((isDropped ? operation instanceof Drop : operation instanceof Operation.Create)
                    && ((OnObject) operation).kind() == ObjectKind.TABLE) {
                objects.add(new RowChange(tableOf(operation, walker.schema()), ROWS));
            } else if (operation instanceof Alter alter) {
                objects.addAll(changesOf(
                        alter,
                        isDropped
                                ? alter.actions(DropColumn.class).stream()
                                        .map(DropColumn::column)
                                        .toList()
                                : alter.actions(AlterAction.AddColumn.class).stream()
                                        .map(add -> add.definition().name())
                                        .toList(),
                        walker.schema()));
            }
        });
        return objects;
    }

    /** Whether the table has rows and, unless this is about its rows, the column. */
    public boolean holdsValues(Session session) throws SQLException {
        Inventory inventory = session.inventory();
        String schema = table.isQualified()
                ? inventory.schemaNamed(table.schema())
                : session.location().schema();
        for (Map.Entry<String, List<String>> found : schema == null
                ? Set.<Map.Entry<String, List<String>>>of()
                : inventory.tables(schema).entrySet()) {
            if (found.getKey().equalsIgnoreCase(table.name())
                    && (!isOfColumn() || found.getValue().stream().anyMatch(column::equalsIgnoreCase))) {
                return inventory.mayHaveRows(requireNonNull(schema), found.getKey());
            }
        }
        return false;
    }

    /** Returns the warning for a change that stays although the edited script no longer makes it. */
    public String asOrphanOf(Script edited) {
        return edited.id() + " no longer changes " + this
                + ", and its DOWN leaves that change. If it has moved to another script, it would be made a second time";
    }

    public boolean isOfColumn() {
        return !column.equals(ROWS);
    }

    @Override
    public String toString() {
        return Excerpt.line(isOfColumn() ? table + "." + column : table.toString(), 200);
    }

    private static List<RowChange> changesOf(Operation operation, SchemaTracker schema) {
        return changesOf(
                operation,
                operation instanceof Insert
                        ? List.of(ROWS)
                        : ValueFlow.assignmentsOf(operation).stream()
                                .map(Assignment::column)
                                .toList(),
                schema);
    }

    static List<RowChange> changesOf(Operation operation, List<String> columns, SchemaTracker schema) {
        return columns.stream()
                .map(column -> new RowChange(tableOf(operation, schema), column))
                .toList();
    }

    static Name tableOf(Operation operation, SchemaTracker schema) {
        return schema.resolve(ObjectKind.TABLE, operation.targets().get(0)).name();
    }

    static ScriptWalker walkerOn(Session session) {
        return new ScriptWalker(
                session, ExistingSchema.unknown(session.location().schema()));
    }
}
