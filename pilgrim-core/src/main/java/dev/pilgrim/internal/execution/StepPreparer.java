package dev.pilgrim.internal.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.database.ScriptFacts;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.place.PlaceSettings;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.script.Outline;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.Section;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.status.Entry;
import dev.pilgrim.internal.status.FileFacts;
import dev.pilgrim.internal.status.Problems;
import dev.pilgrim.internal.status.Snapshot;
import dev.pilgrim.internal.text.TextException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns a plan into steps. It splits all that will run, and refuses what cannot, before anything does. */
public final class StepPreparer {
    private final OpenDatabase database;
    private final Session session;

    public StepPreparer(OpenDatabase database) {
        this.database = database;
        this.session = database.session();
    }

    public List<PreparedStep> of(List<Entry> entries, Snapshot status, Goal goal, Set<String> refusedTransaction)
            throws SQLException {
        if (goal.revertsToRedo()) {
            requireSameScriptsAfter(entries, status);
        }
        long order = status.lastOrder();
        List<PreparedStep> steps = new ArrayList<>();
        for (Entry entry : entries) {
            Row row = entry.row();
            try {
                Script script = goal.revertsToRedo() ? scriptToRedo(entry) : scriptOf(entry);
                steps.add(of(
                        script,
                        row,
                        goal.direction(),
                        row == null || entry.isRepeatable() ? ++order : row.order(),
                        refusedTransaction));
            } catch (PilgrimException e) {
                throw new PilgrimException(e.problem() + "\nNothing was run.", e.nextStep(), e.getCause());
            }
        }
        raiseUnsetPlaceholders(steps);
        if (database.configuration().place().naming() == PlaceSettings.Naming.TENANT) {
            for (PreparedStep step : steps) {
                refuseUse(step);
            }
        }
        return steps;
    }

    /** What follows would run in that one database, once for each tenant. */
    private void refuseUse(PreparedStep step) {
        if (step.section().setsState()) {
            try (SectionReader reader = step.script().open(step.direction(), session)) {
                for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                    if (statement.tokens().is(0, "USE")
                            && !statement
                                    .tokens()
                                    .unquoted(1)
                                    .equalsIgnoreCase(session.place().database())) {
                        throw new PilgrimException(
                                step.id() + ", line " + statement.line()
                                        + " leaves the tenant's schema with USE, so the rest would run in one database for all tenants. Nothing was run.",
                                "Remove the USE. Apply scripts for a shared database without `schemas`.");
                    }
                }
            }
        }
    }

    private void raiseUnsetPlaceholders(List<PreparedStep> steps) {
        List<String> unset = new ArrayList<>();
        for (PreparedStep step : steps) {
            for (String name : step.section().unsetPlaceholders()) {
                unset.add(step.id() + " holds ${" + name + "}, which stays as it is: no such placeholder is set");
            }
        }
        database.configuration()
                .doubts()
                .raise(
                        unset,
                        "Set the placeholder. If the text is meant, give the script the option placeholders:false, or set the placeholder to its own text.");
    }

    public PreparedStep of(
            Script script, @Nullable Row row, Direction direction, long order, Set<String> refusedTransaction) {
        Outline outline = script.outline(session);
        if (outline.ignoredBecause() != null) {
            throw new PilgrimException(
                    script.id() + " cannot run: " + outline.ignoredBecause() + ".", "Restore the marker.");
        }
        if (direction == Direction.UP
                && !outline.section(direction)
                        .options()
                        .placement()
                        .equals(script.header().placement())) {
            throw new PilgrimException(
                    script.id() + " cannot run: it is unclear which line is its UP marker.",
                    "Remove the marker that is commented out.");
        }
        Section section = outline.section(direction);
        if (section.options().irreversible()) {
            throw new PilgrimException(
                    script.id() + " is marked irreversible"
                            + (script.javaMigration() == null && script.draft() == null ? "" : " or has no way down")
                            + ", and the rollback would reach it.",
                    "Go back no further than that script, or restore a backup.");
        }
        try {
            section.end();
        } catch (TextException e) {
            throw e.in(script.id());
        }
        boolean resumes = row != null && row.state().isFailed() && script.role() != Role.REPEATABLE;
        boolean atomic = section.fitsOneTransaction()
                && (session.hasTransactionalDdl() || (section.onlyData() && !script.isCode()))
                && !resumes
                && !refusedTransaction.contains(script.id());
        PreparedStep step = new PreparedStep(script, outline, direction, row, order, atomic);
        String obstacle = atomic ? null : session.obstacleToSteps(section.setsState());
        if (obstacle != null) {
            throw new PilgrimException(
                    script.id() + " cannot run on this connection: " + obstacle + ".",
                    "Connect to the database directly, or split the script. If the proxy keeps each client on one"
                            + " server connection, set `pooler` to none.");
        }
        if (resumes) {
            Resumption.check(step, session);
        }
        return step;
    }

    /** Once reverted, a script may no longer be pending: a squash may take its place, or it is for another environment. */
    private void requireSameScriptsAfter(List<Entry> reverted, Snapshot status) {
        List<Row> staying = status.entries().stream()
                .filter(entry -> !entry.isRepeatable() && !reverted.contains(entry))
                .map(Entry::row)
                .filter(Objects::nonNull)
                .toList();
        Snapshot after =
                ScriptFacts.of(database.catalog(), database.configuration().sources(), session, staying);
        new Problems().blocked(after).throwIfAny();
        Set<String> counting = after.files().stream().map(FileFacts::script).collect(Collectors.toSet());
        for (Entry entry : reverted) {
            if (entry.file() != null && !counting.contains(entry.script())) {
                throw new PilgrimException(
                        entry.script() + " would not be applied again: "
                                + Objects.requireNonNullElse(
                                        after.leftOutBecause(entry.script()), "a baseline script replaces it")
                                + ". Nothing was run.",
                        "Check the `env` setting, or use down and then up.");
            }
        }
    }

    /** What was applied is what has to be reverted, and the file has to be fit to run after that. */
    private Script scriptToRedo(Entry entry) throws SQLException {
        Script file = database.catalog().find(entry.script());
        if (file == null) {
            throw new PilgrimException(
                    entry.script() + " has no file here, so it could not be applied again.", "Use down instead.");
        }
        of(file, null, Direction.UP, 0, Set.of());
        return entry.state() == ScriptState.DRIFTED ? stored(entry) : file;
    }

    Script scriptOf(Entry entry) throws SQLException {
        Script file = database.catalog().find(entry.script());
        return file != null ? file : stored(entry);
    }

    private Script stored(Entry entry) throws SQLException {
        String text = database.history().text(requireNonNull(entry.row()).script());
        if (text == null && requireNonNull(entry.row()).kind() == RowKind.JAVA) {
            throw new PilgrimException(
                    entry.script() + " is a Java migration, and the class that was applied is not here.",
                    "Roll back with the release that has it. The command line takes classes from --classpath.");
        } else if (text == null) {
            throw new PilgrimException(
                    entry.script()
                            + " has no matching file here, and no text in the history: it was too large for the history or did not fit its encoding, or another tool applied it.",
                    "Roll back with the release that has the file.");
        }
        return Script.stored(
                entry.script(),
                Role.VERSIONED,
                text,
                database.configuration().sources().placeholders());
    }

    /** The step as it can run now: earlier scripts may have made a table that does not roll back. */
    PreparedStep asOfNow(PreparedStep step) throws SQLException {
        if (!step.atomic() || !session.hasTablesWithoutRollback()) {
            return step;
        }
        try (SectionReader reader = step.script().open(step.direction(), session)) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                if (statement.kind() == Kind.DATA && !session.rollsBack(statement)) {
                    return step.inSteps();
                }
            }
        }
        return step;
    }
}
