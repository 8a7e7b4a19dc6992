package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.guard.RowChange.ROWS;
import static dev.pilgrim.internal.guard.RowChange.changesOf;
import static dev.pilgrim.internal.guard.RowChange.leftBy;
import static dev.pilgrim.internal.guard.RowChange.tableOf;
import static dev.pilgrim.internal.guard.RowChange.walkerOn;
import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.analysis.BuiltInFunctions;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction.AddColumn;
import dev.pilgrim.internal.sql.parser.AlterAction.DropColumn;
import dev.pilgrim.internal.sql.parser.Name;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation;
import dev.pilgrim.internal.sql.parser.Operation.Alter;
import dev.pilgrim.internal.sql.parser.Operation.Call;
import dev.pilgrim.internal.sql.parser.Operation.Create;
import dev.pilgrim.internal.sql.parser.Operation.Delete;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Operation.Insert;
import dev.pilgrim.internal.sql.parser.Operation.OnExisting;
import dev.pilgrim.internal.sql.parser.Operation.Truncate;
import dev.pilgrim.internal.sql.parser.Operation.Write;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds data changes that would be applied twice, because a DOWN section does not undo them. */
public final class RepeatedWorkCheck {

    private final List<String> withEmptyDown = new ArrayList<>();
    private final List<String> withOtherDown = new ArrayList<>();
    // Repeats that a DOWN may prevent without naming the table, through a cascade or a trigger.
    private final List<String> likely = new ArrayList<>();
    private final List<String> possible = new ArrayList<>();
    private boolean downWrites;
    private boolean downDrops;
    private boolean downRebuilds;
    private boolean downAddsColumns;
    private final int steps;

    /** Analyses the scripts as they were applied ({@code reverted}) and as they would be applied {@code again}. */
    public RepeatedWorkCheck(List<Script> reverted, List<Script> again, Session session) throws SQLException {
        ScriptWalker walker = walkerOn(session);
        SchemaTracker schema = walker.schema();
        steps = reverted.size();
        Map<Insert, String> skippingInserts = new LinkedHashMap<>();
        Map<String, Set<RowChange>> left = new HashMap<>();
        reverted.forEach(script -> left.put(script.id(), leftBy(script, script, session)));
        ValueFlow inDowns = new ValueFlow(schema);
        walker.walk(reverted, Direction.DOWN, (script, visit) -> {
            inDowns.follow(visit);
            downRebuilds |= inDowns.dropsCopiedTable(visit.operation());
            clear(left, visit.operation(), schema, inDowns);
            downWrites |= writes(visit.operation(), schema);
            downAddsColumns |= visit.operation() instanceof Alter alter
                    && !alter.actions(AddColumn.class).isEmpty();
            downDrops |= visit.operation() instanceof Drop drop && (drop.kind() == ObjectKind.TABLE || drop.cascades());
        });
        for (Script script : again) {
            Set<RowChange> changes = left.getOrDefault(script.id(), new HashSet<>());
            boolean isEmpty =
                    reverted.stream().anyMatch(old -> old.id().equals(script.id()) && hasEmptyDown(old, session));
            String cause = script.id() + (isEmpty ? " has an empty DOWN" : " has a DOWN that leaves the rows");
            RepeatedWriteDetector repeated = new RepeatedWriteDetector();
            ValueFlow flow = new ValueFlow(schema);
            walker.walk(script, Direction.UP, visit -> {
                Operation operation = visit.operation();
                clear(left, operation, schema, flow);
                if (operation instanceof Create create
                        && create.kind() == ObjectKind.TABLE
                        && create.onExisting() != OnExisting.SKIP) {
                    changes.removeIf(change -> change.table().equals(schema.newName(ObjectKind.TABLE, create.name())));
                }
                List<String> columns =
                        repeated.addsAgain(visit) ? List.of(ROWS) : RepeatedWriteDetector.changedAgain(operation);
                List<RowChange> perhaps = changesOf(operation, flow.follow(visit), schema);
                if (changes.removeAll(changesOf(operation, columns, schema))) {
                    boolean mayBeUndone = downWrites || downRebuilds || (downDrops && columns.contains(ROWS));
                    (isEmpty ? withEmptyDown : mayBeUndone ? likely : withOtherDown)
                            .add(describe(
                                    cause,
                                    visit,
                                    isEmpty || !downWrites ? "would" : "may",
                                    tableOf(operation, schema)));
                } else if (changes.removeAll(perhaps)
                        || (flow.dropsAnInput(operation) && !downWrites && !downAddsColumns)) {
                    possible.add(describe(cause, visit, "may", tableOf(operation, schema)));
                } else if (operation instanceof Insert insert
                        && insert.maySkip()
                        && changes.contains(new RowChange(tableOf(insert, schema), ROWS))) {
                    skippingInserts.put(
                            insert,
                            describe(cause, visit, "may", tableOf(insert, schema))
                                    + ": it gives no unique key a fixed value");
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

    private static boolean hasEmptyDown(Script script, Session session) {
        return !script.isCode()
                && script.outline(session).section(Direction.DOWN).statements() == 0;
    }

    private static String describe(String cause, Visit visit, String verb, Name table) {
        return cause + ", so line " + visit.line() + " " + verb + " change " + Excerpt.line(table.toString(), 200)
                + " a second time";
    }

    private static boolean writes(Operation operation, SchemaTracker schema) {
        return (operation instanceof Write || schema.isOpaque(operation) || ValueFlow.queryOf(operation) != null)
                && !ValueFlow.isPlainCopy(operation);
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
        warnings.raise(possible, "If that work must not run twice, write a DOWN that undoes it, and check those rows.");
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
    private static void clear(
            Map<String, Set<RowChange>> left, Operation operation, SchemaTracker schema, ValueFlow flow) {
        if (operation instanceof Drop drop && schema.isSchema(drop.kind())) {
            left.values().forEach(Set::clear);
        } else if (operation instanceof Delete
                || operation instanceof Truncate
                || (operation instanceof Drop drop
                        && drop.kind() == ObjectKind.TABLE
                        && !flow.dropsCopiedTable(drop))) {
            Name table = tableOf(operation, schema);
            boolean isWhole = !(operation instanceof Delete delete) || delete.allRows();
            left.values()
                    .forEach(
                            changes -> changes.removeIf(change -> change.table().equals(table)
                                    && (isWhole || change.column().equals(ROWS))));
        } else if (operation instanceof Alter alter) {
            List<RowChange> dropped = changesOf(
                    alter,
                    alter.actions(DropColumn.class).stream()
                            .map(DropColumn::column)
                            .toList(),
                    schema);
            left.values().forEach(changes -> changes.removeAll(dropped));
        }
    }
}
