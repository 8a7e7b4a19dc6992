package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.guard.RowChange.ROWS;
import static dev.pilgrim.internal.guard.RowChange.changesOf;
import static dev.pilgrim.internal.guard.RowChange.leftBy;
import static dev.pilgrim.internal.guard.RowChange.tableOf;
import static dev.pilgrim.internal.guard.RowChange.walkerOn;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.RepeatedWriteDetector.Adds;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.analysis.BuiltInFunctions;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
import dev.pilgrim.internal.sql.analysis.Visit;
import dev.pilgrim.internal.sql.parser.AlterAction;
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
final class RepeatedWorkFinder {

    /** How sure it is that a change is repeated. */
    enum Certainty {
        EMPTY_DOWN,
        OTHER_DOWN,
        /** The DOWN may prevent the repeat without naming the table, through a cascade or a trigger. */
        LIKELY,
        POSSIBLE
    }

    /** A change that is repeated, with the message for the user. */
    record Repeat(Certainty certainty, String message) {}

    private final Session session;
    private final ScriptWalker walker;
    private final SchemaTracker schema;
    // By script id: the changes that are still in the database.
    private final Map<String, Set<RowChange>> left = new HashMap<>();
    private final List<Repeat> repeats = new ArrayList<>();
    // The catalog is asked about these after the walk, since a visitor cannot throw an SQLException.
    private final Map<Insert, String> skippingInserts = new LinkedHashMap<>();
    private final Set<String> writingDowns = new HashSet<>();
    private boolean downDrops;
    private boolean downRebuilds;
    private boolean downAddsColumns;
    private boolean downRenames;

    private RepeatedWorkFinder(Session session) {
        this.session = session;
        walker = walkerOn(session);
        schema = walker.schema();
    }

    /** Analyses the scripts as they were applied ({@code reverted}) and as they would be applied {@code again}. */
    static List<Repeat> find(List<Script> reverted, List<Script> again, Session session) throws SQLException {
        RepeatedWorkFinder finder = new RepeatedWorkFinder(session);
        finder.revert(reverted);
        for (Script script : again) {
            if (reverted.stream()
                    .anyMatch(old ->
                            old.id().equals(script.id()) && !old.checksum().equals(script.checksum()))) {
                finder.findOrphans(script);
            }
            finder.apply(
                    script,
                    reverted.stream().anyMatch(old -> old.id().equals(script.id()) && finder.hasEmptyDown(old)));
        }
        finder.checkSkippingInserts();
        reverted.forEach(finder::findCall);
        return finder.repeats;
    }

    private void revert(List<Script> scripts) {
        scripts.forEach(script -> left.put(script.id(), leftBy(script, script, session)));
        ValueFlow flow = new ValueFlow(schema);
        walker.walk(scripts, Direction.DOWN, (script, visit) -> {
            Operation operation = visit.operation();
            flow.follow(visit);
            downRebuilds |= flow.dropsCopiedTable(operation);
            clear(operation, flow);
            if ((operation instanceof Write || schema.isOpaque(operation) || ValueFlow.queryOf(operation) != null)
                    && !ValueFlow.isPlainCopy(operation)) {
                writingDowns.add(script.id());
            }
            downAddsColumns |= operation instanceof Alter alter
                    && !alter.actions(AddColumn.class).isEmpty();
            downRenames |= operation instanceof Alter alter
                    && !alter.actions(AlterAction.Rename.class).isEmpty();
            downDrops |= operation instanceof Drop drop && (drop.kind() == ObjectKind.TABLE || drop.cascades());
        });
    }

    private void apply(Script script, boolean hasEmptyDown) {
        Set<RowChange> changes = left.getOrDefault(script.id(), new HashSet<>());
        String cause = script.id() + (hasEmptyDown ? " has an empty DOWN" : " has a DOWN that leaves the rows");
        RepeatedWriteDetector repeated = new RepeatedWriteDetector();
        ValueFlow flow = new ValueFlow(schema);
        walker.walk(script, Direction.UP, visit -> {
            Operation operation = visit.operation();
            clear(operation, flow);
            if (operation instanceof Create create
                    && create.kind() == ObjectKind.TABLE
                    && create.onExisting() != OnExisting.SKIP) {
                changes.removeIf(change -> change.table().equals(schema.newName(ObjectKind.TABLE, create.name())));
            }
            Adds adds = repeated.follow(visit);
            List<String> columns = adds == Adds.YES ? List.of(ROWS) : RepeatedWriteDetector.changedAgain(operation);
            List<String> flowing = flow.follow(visit);
            List<RowChange> perhaps = changesOf(operation, adds == Adds.PERHAPS ? List.of(ROWS) : flowing, schema);
            if (changes.removeAll(changesOf(operation, columns, schema))) {
                boolean mayBeUndone = !writingDowns.isEmpty() || downRebuilds || (downDrops && columns.contains(ROWS));
                repeats.add(new Repeat(
                        hasEmptyDown ? Certainty.EMPTY_DOWN : mayBeUndone ? Certainty.LIKELY : Certainty.OTHER_DOWN,
                        describe(cause, visit, hasEmptyDown || !mayBeUndone ? "would" : "may")));
            } else if (changes.removeAll(perhaps)
                    || ((flow.dropsAnInput(operation)
                                    || flow.refillsFromItself(operation)
                                    || (flow.renamesAnInput(operation) && !downRenames))
                            && !writingDowns.contains(script.id())
                            && !downAddsColumns)) {
                repeats.add(new Repeat(Certainty.POSSIBLE, describe(cause, visit, "may")));
            } else if (operation instanceof Insert insert
                    && adds == Adds.WITHOUT_KEY
                    && changes.contains(new RowChange(tableOf(insert, schema), ROWS))) {
                skippingInserts.put(insert, describe(cause, visit, "may") + ": it gives no unique key a fixed value");
            }
        });
    }

    /** Records the changes that stay although the edited script no longer makes them. Another script may make them now. */
    private void findOrphans(Script edited) {
        Set<RowChange> orphans = new HashSet<>(left.getOrDefault(edited.id(), Set.of()));
        orphans.removeAll(RowChange.madeBy(edited, Direction.UP, session));
        orphans.forEach(change -> repeats.add(new Repeat(Certainty.POSSIBLE, change.asOrphanOf(edited))));
    }

    private void checkSkippingInserts() throws SQLException {
        for (Map.Entry<Insert, String> insert : skippingInserts.entrySet()) {
            if (UniqueKeyCheck.fillsNoKey(insert.getKey(), session)) {
                repeats.add(new Repeat(Certainty.POSSIBLE, insert.getValue()));
            }
        }
    }

    /** Records the script's first routine call as a possible repeat, since the script does not show what the routine does. */
    private void findCall(Script script) {
        boolean isEmpty = hasEmptyDown(script);
        if (script.isCode() || writingDowns.contains(script.id())) {
            return;
        }
        List<Integer> lines = new ArrayList<>();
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
        if (!lines.isEmpty()) {
            repeats.add(new Repeat(
                    Certainty.POSSIBLE,
                    script.id() + (isEmpty ? " has an empty DOWN" : " has a DOWN that changes no rows")
                            + ", so the call in line " + lines.get(0) + " would be made a second time"));
        }
    }

    private boolean hasEmptyDown(Script script) {
        return !script.isCode()
                && script.outline(session).section(Direction.DOWN).statements() == 0;
    }

    private String describe(String cause, Visit visit, String verb) {
        return cause + ", so line " + visit.line() + " " + verb + " change "
                + Excerpt.line(tableOf(visit.operation(), schema).toString(), 200) + " a second time";
    }

    /** Forgets the changes whose whole table or column the operation removes. A DELETE of some rows counts only for its own script. */
    private void clear(Operation operation, ValueFlow flow) {
        if (operation instanceof Drop drop && schema.isSchema(drop.kind())) {
            left.values().forEach(Set::clear);
        } else if ((operation instanceof Delete delete && delete.allRows())
                || operation instanceof Truncate
                || (operation instanceof Drop drop
                        && drop.kind() == ObjectKind.TABLE
                        && !flow.dropsCopiedTable(drop))) {
            Name table = tableOf(operation, schema);
            left.values()
                    .forEach(
                            changes -> changes.removeIf(change -> change.table().equals(table)));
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
