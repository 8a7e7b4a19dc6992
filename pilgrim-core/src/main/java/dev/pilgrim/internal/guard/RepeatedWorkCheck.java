package dev.pilgrim.internal.guard;

import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.ScriptWalker;
import dev.pilgrim.internal.sql.analysis.BuiltInFunctions;
import dev.pilgrim.internal.sql.analysis.ExistingSchema;
import dev.pilgrim.internal.sql.analysis.SchemaTracker;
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
import dev.pilgrim.internal.sql.parser.Operation.Update;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds data changes that would be applied twice, because a DOWN section does not undo them. */
public final class RepeatedWorkCheck {
    private final List<String> certain = new ArrayList<>();
    // Repeats where the DOWN does not name the table, but may reach the table through a cascade or a trigger.
    private final List<String> likely = new ArrayList<>();
    private final List<String> possible = new ArrayList<>();

    /** Analyses the scripts as they were applied ({@code reverted}) and as they would be applied {@code again}. */
    public RepeatedWorkCheck(List<Script> reverted, List<Script> again, Session session) {
        ScriptWalker walker = walkerOn(session);
        SchemaTracker schema = walker.schema();
        Map<String, Set<Name>> written = new HashMap<>();
        reverted.forEach(script -> written.put(script.id(), leftBy(script, script, session)));
        walker.walk(reverted, Direction.DOWN, (script, visit) -> clear(written, visit.operation(), schema));
        for (Script script : again) {
            Set<Name> tables = written.getOrDefault(script.id(), new HashSet<>());
            boolean stays =
                    reverted.stream().anyMatch(old -> old.id().equals(script.id()) && hasEmptyDown(old, session));
            RepeatedWriteDetector repeated = new RepeatedWriteDetector();
            walker.walk(script, Direction.UP, visit -> {
                Operation operation = visit.operation();
                clear(written, operation, schema);
                if (operation instanceof Create create
                        && create.kind() == ObjectKind.TABLE
                        && create.onExisting() != OnExisting.SKIP) {
                    tables.remove(schema.newName(ObjectKind.TABLE, create.name()));
                } else if ((repeated.addsAgain(visit) || RepeatedWriteDetector.changesAgain(operation))
                        && tables.remove(tableOf(operation, schema))) {
                    (stays ? certain : likely)
                            .add(script.id() + (stays ? " has an empty DOWN" : " has a DOWN that leaves the rows")
                                    + ", so line " + visit.line() + " would change "
                                    + Excerpt.line(tableOf(operation, schema).toString(), 200) + " a second time");
                }
            });
        }
        reverted.stream().filter(script -> hasEmptyDown(script, session)).forEach(script -> findCall(script, session));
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

    /** Returns the tables whose rows the UP of {@code applied} changes, and the DOWN of {@code withDown} does not. */
    public static Set<Name> leftBy(Script applied, Script withDown, Session session) {
        Set<Name> tables = new HashSet<>();
        ScriptWalker walker = walkerOn(session);
        SchemaTracker schema = walker.schema();
        walker.walk(applied, Direction.UP, visit -> {
            Operation operation = visit.operation();
            if ((operation instanceof Insert
                            || operation instanceof Update
                            || RepeatedWriteDetector.changesAgain(operation))
                    && !withDown.isCode()) {
                tables.add(tableOf(operation, schema));
            }
        });
        tables.removeIf(SchemaTracker::isTemporary);
        walker.walk(withDown, Direction.DOWN, visit -> {
            List<Name> named = schema.isOpaque(visit.operation())
                    ? visit.command().names()
                    : visit.operation().targets();
            named.forEach(
                    name -> tables.remove(schema.resolve(ObjectKind.TABLE, name).name()));
        });
        return tables;
    }

    /**
     * Records the script's first routine call as a possible repeat, since the script does not show what the routine
     * does.
     */
    private void findCall(Script script, Session session) {
        List<Integer> lines = new ArrayList<>();
        walkerOn(session).walk(script, Direction.UP, visit -> {
            if (visit.operation() instanceof Call call
                    && call.form() != Call.Form.IN_EXPRESSION
                    && (call.routine().name().equals("nextval")
                            || !BuiltInFunctions.leavesTables(call.routine().name()))) {
                lines.add(visit.line());
            }
        });
        lines.stream()
                .limit(1)
                .forEach(line -> possible.add(script.id() + " has an empty DOWN, so the call in line " + line
                        + " would be made a second time"));
    }

    public void refuseRedo(WarningPolicy warnings) {
        possible.addAll(likely);
        refuse(
                warnings,
                Phrase.of(
                        "Undo that work by hand, then run ",
                        Phrase.command("down"),
                        " and ",
                        Phrase.command("up"),
                        "."));
    }

    /**
     * Refuses to reapply an edited script if work would certainly or likely be repeated. The user can fix this, since
     * the edit loop accepts a DOWN written after the script was applied.
     */
    public void refuseEdit(WarningPolicy warnings) {
        certain.addAll(likely);
        refuse(warnings, "Write a DOWN that undoes what was applied. It is then used.");
    }

    private void refuse(WarningPolicy warnings, CharSequence advice) {
        if (!certain.isEmpty()) {
            throw NOTHING_RUN.invalid(certain, advice);
        }
        warnings.raise(possible, advice);
    }

    /**
     * Warns that applying the scripts again would repeat work. Only a warning, since {@code down} repeats nothing
     * itself and is the alternative to a refused {@code redo}.
     */
    public void warnOfDown(WarningPolicy warnings) {
        warnings.raise(
                certain,
                Phrase.of(
                        "Before the script is applied again, undo that work by hand, or record the script with ",
                        Phrase.command("baseline", "ID"),
                        "."));
    }

    private static void clear(Map<String, Set<Name>> written, Operation operation, SchemaTracker schema) {
        if (operation instanceof Drop drop && schema.isSchema(drop.kind())) {
            written.values().forEach(Set::clear);
        } else if (operation instanceof Delete
                || operation instanceof Truncate
                || (operation instanceof Drop drop && drop.kind() == ObjectKind.TABLE)
                || (operation instanceof Alter alter
                        && !alter.actions(DropColumn.class).isEmpty())) {
            Name table = tableOf(operation, schema);
            written.values().forEach(tables -> tables.remove(table));
        }
    }
}
