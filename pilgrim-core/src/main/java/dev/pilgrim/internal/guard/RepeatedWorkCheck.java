package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.analysis.BuiltInFunctions;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.KnownTable;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.Detach;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.EmptyPartition;
import dev.pilgrim.internal.sql.parser.AlterAction.OnColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.SetType;
import dev.pilgrim.internal.sql.parser.Definition;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Assignment;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Comment;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.OnObject;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds data changes that would be applied twice, because a DOWN section does not undo them. */
public final class RepeatedWorkCheck {
    private static final String ROWS = "";

    private final List<String> withEmptyDown = new ArrayList<>();
    private final List<String> withOtherDown = new ArrayList<>();
    // Repeats that a DOWN may prevent without naming the table, through a cascade or a trigger.
    private final List<String> likely = new ArrayList<>();
    private final List<String> possible = new ArrayList<>();
    private boolean downWrites;
    private boolean downDrops;
    private boolean downAddsColumns;
    private final int steps;

    /** New values in a column, or new rows if the column is "". */
    public record Change(Name table, String column) {}

    /** Analyses the scripts as they were applied ({@code reverted}) and as they would be applied {@code again}. */
    public RepeatedWorkCheck(List<Script> reverted, List<Script> again, Session session) throws SQLException {
        ScriptWalker walker = walkerOn(session);
        SchemaTracker schema = walker.schema();
        steps = reverted.size();
        Map<Insert, String> skippingInserts = new LinkedHashMap<>();
        Map<String, Set<Change>> left = new HashMap<>();
        reverted.forEach(script -> left.put(script.id(), leftBy(script, script, session)));
        walker.walk(reverted, Direction.DOWN, (script, visit) -> {
            clear(left, visit.operation(), schema);
            downWrites |= writes(visit.operation(), schema);
            downAddsColumns |= visit.operation() instanceof Alter alter
                    && !alter.actions(AddColumn.class).isEmpty();
            downDrops |= visit.operation() instanceof Drop drop && (drop.kind() == ObjectKind.TABLE || drop.cascades());
        });
        for (Script script : again) {
            Set<Change> changes = left.getOrDefault(script.id(), new HashSet<>());
            boolean isEmpty =
                    reverted.stream().anyMatch(old -> old.id().equals(script.id()) && hasEmptyDown(old, session));
            String cause = script.id() + (isEmpty ? " has an empty DOWN" : " has a DOWN that leaves the rows");
            RepeatedWriteDetector repeated = new RepeatedWriteDetector();
            walker.walk(script, Direction.UP, visit -> {
                Operation operation = visit.operation();
                clear(left, operation, schema);
                if (operation instanceof Create create
                        && create.kind() == ObjectKind.TABLE
                        && create.onExisting() != OnExisting.SKIP) {
                    changes.removeIf(change -> change.table().equals(schema.newName(ObjectKind.TABLE, create.name())));
                }
                List<String> columns =
                        repeated.addsAgain(visit) ? List.of(ROWS) : RepeatedWriteDetector.changedAgain(operation);
                List<Change> perhaps = changesOf(operation, repeated.perhapsChangedAgain(visit), schema);
                if (changes.removeAll(changesOf(operation, columns, schema))) {
                    boolean mayBeUndone = downWrites || (downDrops && columns.contains(ROWS));
                    (isEmpty ? withEmptyDown : mayBeUndone ? likely : withOtherDown)
                            .add(describe(
                                    cause,
                                    visit,
                                    isEmpty || !downWrites ? "would" : "may",
                                    tableOf(operation, schema)));
                } else if (changes.removeAll(perhaps)
                        || (repeated.dropsAnInput(operation, schema) && !downWrites && !downAddsColumns)) {
                    possible.add(describe(cause, visit, "may", tableOf(operation, schema)));
                } else if (operation instanceof Insert insert
                        && insert.maySkip()
                        && changes.contains(new Change(tableOf(insert, schema), ROWS))) {
                    skippingInserts.put(
                            insert,
                            describe(cause, visit, "may", tableOf(insert, schema)) + ": it fills no unique key");
                }
            });
        }
        for (Map.Entry<Insert, String> insert : skippingInserts.entrySet()) {
            if (UniqueKeyCheck.fillsNoKey(insert.getKey(), session)) {
                possible.add(insert.getValue());
            }
        }
        reverted.stream()
                .filter(script -> hasEmptyDown(script, session) || (!script.isCode() && !downWrites))
                .forEach(script -> findCall(script, session));
    }

    private static ScriptWalker walkerOn(Session session) {
        return new ScriptWalker(
                session, ExistingSchema.unknown(session.location().schema()));
    }

    private static boolean hasEmptyDown(Script script, Session session) {
        return !script.isCode()
                && script.outline(session).section(Direction.DOWN).statements() == 0;
    }

    private static Name tableOf(Operation operation, SchemaTracker schema) {
        return schema.resolve(ObjectKind.TABLE, operation.targets().get(0)).name();
    }

    private static String describe(String cause, Visit visit, String verb, Name table) {
        return cause + ", so line " + visit.line() + " " + verb + " change " + Excerpt.line(table.toString(), 200)
                + " a second time";
    }

    private static List<Change> changesOf(Operation operation, List<String> columns, SchemaTracker schema) {
        return columns.stream()
                .map(column -> new Change(tableOf(operation, schema), column))
                .toList();
    }

    private static boolean writes(Operation operation, SchemaTracker schema) {
        return operation instanceof Write
                || schema.isOpaque(operation)
                || (operation instanceof Create create
                        && create.definition() instanceof Definition.Table table
                        && table.query() != null);
    }

    /** Returns the changes to rows that the UP of {@code applied} makes, and the DOWN of {@code withDown} does not touch. */
    public static Set<Change> leftBy(Script applied, Script withDown, Session session) {
        // The value has the column or the table that a DOWN must touch. Each stays the same object through a rename.
        Map<Change, Set<Object>> changes = new HashMap<>();
        ScriptWalker walker = walkerOn(session);
        SchemaTracker schema = walker.schema();
        walker.walk(applied, Direction.UP, visit -> {
            Operation operation = visit.operation();
            List<String> columns = operation instanceof Insert
                    ? List.of(ROWS)
                    : operation instanceof Update update
                            ? update.assignments().stream()
                                    .map(Assignment::column)
                                    .toList()
                            : RepeatedWriteDetector.changedAgain(operation);
            for (Change change : changesOf(operation, columns, schema)) {
                KnownTable table = schema.table(change.table());
                // A change to some rows may go with those rows, so a DELETE touches it. A change to all rows stays.
                boolean isOnSomeRows = operation instanceof Update update && !update.allRows();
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
        walker.walk(withDown, Direction.DOWN, visit -> {
            Set<Object> touched = touchedBy(visit, schema);
            changes.values().removeIf(objects -> !Collections.disjoint(objects, touched));
        });
        return new HashSet<>(changes.keySet());
    }

    /** Returns the columns whose values an operation may restore, and the tables whose new rows it may remove. */
    private static Set<Object> touchedBy(Visit visit, SchemaTracker schema) {
        Operation operation = visit.operation();
        Set<Object> touched = new HashSet<>();
        List<Name> wholeTables = List.of();
        if (operation instanceof Update update && !update.assignments().isEmpty()) {
            KnownTable table = schema.table(update.table());
            update.assignments().forEach(assignment -> touched.add(table.column(assignment.column())));
        } else if (operation instanceof Delete delete && !delete.allRows()) {
            touched.add(schema.table(delete.table()));
        } else if (operation instanceof Alter alter && alter.kind().isRelation()) {
            for (AlterAction action : alter.actions()) {
                if (action instanceof DropColumn
                        || (action instanceof SetType change
                                && change.using() != null
                                && !change.using().copiedColumn().equals(change.column()))) {
                    touched.add(schema.table(alter.name()).column(((OnColumn) action).column()));
                } else if (action instanceof EmptyPartition
                        || action instanceof Detach
                        || action instanceof AlterAction.Unknown) {
                    wholeTables = alter.targets();
                }
            }
        } else if (schema.isOpaque(operation)) {
            wholeTables = visit.command().names();
        } else if (operation instanceof Write
                || (operation instanceof OnObject object
                        && object.kind() == ObjectKind.TABLE
                        && !(operation instanceof Comment))) {
            wholeTables = operation.targets();
        }
        for (Name name : wholeTables) {
            touched.add(schema.table(name));
            touched.addAll(schema.table(name).allColumns());
        }
        return touched;
    }

    /**
     * Records the script's first routine call as a possible repeat, since the script does not show what the routine
     * does.
     */
    private void findCall(Script script, Session session) {
        List<Integer> lines = new ArrayList<>();
        boolean isEmpty = hasEmptyDown(script, session);
        walkerOn(session).walk(script, Direction.UP, visit -> {
            if (visit.operation() instanceof Call call
                    && call.form() != Call.Form.IN_EXPRESSION
                    // A string argument most likely names an object that the DOWN drops.
                    && (isEmpty || visit.command().strings().isEmpty())
                    && (call.routine().name().equals("nextval")
                            || !BuiltInFunctions.leavesTables(call.routine().name()))) {
                lines.add(visit.line());
            }
        });
        lines.stream()
                .limit(1)
                .forEach(line ->
                        possible.add(script.id() + (isEmpty ? " has an empty DOWN" : " has a DOWN that changes no rows")
                                + ", so the call in line " + line + " would be made a second time"));
    }

    public void refuseRedo(WarningPolicy warnings) {
        refuse(
                false,
                warnings,
                Phrase.of(
                        "Undo that work by hand, then run ",
                        steps > 1 ? Phrase.command("down", "--steps", String.valueOf(steps)) : Phrase.command("down"),
                        " and ",
                        Phrase.command("up"),
                        "."));
    }

    /**
     * Refuses to reapply an edited script if work would certainly or likely be repeated. The user can fix this, since
     * the edit loop accepts a DOWN written after the script was applied.
     */
    public void refuseEdit(WarningPolicy warnings) {
        refuse(true, warnings, "Write a DOWN that undoes what was applied. It is then used.");
    }

    private void refuse(boolean alsoIfLikely, WarningPolicy warnings, CharSequence advice) {
        List<String> certain = new ArrayList<>(withEmptyDown);
        certain.addAll(withOtherDown);
        (alsoIfLikely ? certain : possible).addAll(likely);
        if (!certain.isEmpty()) {
            throw NOTHING_RUN.invalid(certain, advice);
        }
        warnings.raise(
                possible, "Check those rows. If the work was repeated, correct them, and write a DOWN that undoes it.");
    }

    /**
     * Warns that applying the scripts again would repeat work. Only a warning, since {@code down} repeats nothing
     * itself and is the alternative to a refused {@code redo}.
     */
    public void warnOfDown(WarningPolicy warnings) {
        Phrase advice = Phrase.of(
                "Before the script is applied again, undo that work by hand, or record the script with ",
                Phrase.command("baseline", "ID"),
                ".");
        warnings.raise(withEmptyDown, advice);
        warnings.mention(withOtherDown, advice);
    }

    /** Forgets the changes whose rows or columns the operation removes. */
    private static void clear(Map<String, Set<Change>> left, Operation operation, SchemaTracker schema) {
        if (operation instanceof Drop drop && schema.isSchema(drop.kind())) {
            left.values().forEach(Set::clear);
        } else if (operation instanceof Delete
                || operation instanceof Truncate
                || (operation instanceof Drop drop && drop.kind() == ObjectKind.TABLE)) {
            Name table = tableOf(operation, schema);
            boolean isWhole = !(operation instanceof Delete delete) || delete.allRows();
            left.values()
                    .forEach(
                            changes -> changes.removeIf(change -> change.table().equals(table)
                                    && (isWhole || change.column().equals(ROWS))));
        } else if (operation instanceof Alter alter) {
            List<Change> dropped = changesOf(
                    alter,
                    alter.actions(DropColumn.class).stream()
                            .map(DropColumn::column)
                            .toList(),
                    schema);
            left.values().forEach(changes -> changes.removeAll(dropped));
        }
    }
}
