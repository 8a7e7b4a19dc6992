package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.history.StopPoint;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.PlanStep;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.JobMode;
import dev.pilgrim.internal.run.execution.PlanRunner;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.StepFailure;
import dev.pilgrim.internal.run.execution.StepPreparer;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Reports the state in which a failed run leaves the database. Under {@code rollback-run} it first reverts what the run
 * has applied, as far as that is safe.
 */
final class FailureHandler {
    private final OpenDatabase database;
    private final HistoryWriter historyWriter;
    private final Supervisor supervisor;
    private final SecretMasker secrets;
    private Map<String, String> olderObjects = Map.of();
    private String obstacle = "Another run has built on it since.";

    FailureHandler(OpenDatabase database, HistoryWriter historyWriter, Supervisor supervisor) {
        this.database = database;
        this.historyWriter = historyWriter;
        this.supervisor = supervisor;
        this.secrets = database.configuration().secrets();
    }

    ScriptFailedException report(StepFailure failure, PlanRunner runner, boolean undoes) {
        if (runner.ranTogether() && failure.isRecorded() && failure.progress().isUntouched()) {
            return failure.report(secrets, "The whole run was rolled back, and the database is as it was before.");
        }
        return undoes && failure.isRecorded() && !runner.done().isEmpty()
                ? undo(failure, runner.done())
                : failure.report(
                        secrets,
                        failure.standing() + earlier(runner.done()) + lostState(failure.step(), runner.done()));
    }

    /** Names, by script id, objects that were there before the run. Those scripts are not reverted, since their DOWN may drop them. */
    FailureHandler sparing(Map<String, String> objects) {
        olderObjects = objects;
        return this;
    }

    /** Names the last script whose settings or temporary objects the failed script would have had under its own tool. */
    private static String lostState(PreparedStep failed, List<PreparedStep> done) {
        return done.stream()
                .filter(step ->
                        failed.script().inTool() != null && step.section().setsState())
                .reduce((earlier, later) -> later)
                .map(
                        step -> "\nThe settings and temporary tables of " + step.id()
                                + " are gone, since each script starts from the same state of the connection. If this script needs them, repeat them in it.")
                .orElse("");
    }

    /** Describes what the run committed before it stopped. */
    static String earlier(List<PreparedStep> done) {
        List<String> applied = ids(done, Direction.UP);
        List<String> reverted = ids(done, Direction.DOWN);
        if (!applied.isEmpty() && !reverted.isEmpty()) {
            List<String> gone =
                    reverted.stream().filter(id -> !applied.contains(id)).toList();
            return "\nBefore that, this run reverted " + ProgressText.count(reverted.size(), "script") + " and applied "
                    + applied.size() + "."
                    + (gone.isEmpty() ? "" : " These stay reverted: " + String.join(", ", gone) + ".");
        }
        return done.isEmpty()
                ? ""
                : "\nBefore that, this run " + (applied.isEmpty() ? "reverted " : "applied ")
                        + ProgressText.count(done.size(), "script") + ", the last being "
                        + done.get(done.size() - 1).id() + ". That stays so.";
    }

    static List<String> ids(List<PreparedStep> steps, Direction direction) {
        List<String> ids = new ArrayList<>();
        for (PreparedStep step : steps) {
            if (step.direction() == direction && step.jobMode() != JobMode.QUEUE) {
                ids.add(step.id());
            }
        }
        return ids;
    }

    private ScriptFailedException undo(StepFailure failure, List<PreparedStep> done) {
        supervisor.watchdog().allowCleanUp();
        // A job that an earlier run has queued is that run's.
        List<String> applied = done.stream()
                .filter(step -> step.direction() == Direction.UP
                        && (step.job() == null || step.recording().wasPending()))
                .map(PreparedStep::id)
                .toList();
        obstacle = failure.job() == null ? obstacle : "The finished batches may depend on it.";
        PlanRunner runner = new PlanRunner(database, historyWriter, supervisor);
        try {
            revert(applied, failure, runner);
        } catch (StepFailure e) {
            obstacle = e.what(secrets) + "\n" + e.standing();
        } catch (PilgrimException e) {
            obstacle = e.problem();
        } catch (SQLException e) {
            obstacle = OpenDatabase.failure(database.configuration(), e).problem();
        }
        List<String> undone = ids(runner.done(), Direction.DOWN);
        List<String> left = ids(
                done.stream()
                        .filter(step -> step.script().role() == ScriptRole.VERSIONED && !undone.contains(step.id()))
                        .toList(),
                Direction.UP);
        List<String> repeatables = applied.stream()
                .filter(id -> !left.contains(id) && !undone.contains(id))
                .toList();
        boolean partial = !failure.progress().isUntouched();
        String state = failure.standing()
                + (partial ? " That part could not be undone: its DOWN is written for the whole script." : "")
                + (undone.isEmpty() ? "" : "\nUndone by their DOWN sections: " + String.join(", ", undone) + ".")
                + (left.isEmpty() ? "" : "\nNot undone: " + String.join(", ", left) + ". " + obstacle)
                + (repeatables.isEmpty()
                        ? ""
                        : "\nNothing reverts a repeatable script, so these stay: " + String.join(", ", repeatables)
                                + ".");
        return (partial && !undone.isEmpty() ? failure.blocked() : failure).report(secrets, state);
    }

    private void revert(List<String> applied, StepFailure failure, PlanRunner runner) throws SQLException, StepFailure {
        MigrationStatus status = database.status().readUnderLock(historyWriter);
        Plan plan = Plan.toUndo(status, applied, failure.step().id());
        List<PreparedStep> steps = asFarAsPossible(plan);
        if (steps.isEmpty()) {
            return;
        }
        if (!PreparedStep.allAtomic(steps)
                && supervisor.lock().acquireAcrossCommits()
                && plan.rest(0, status, database.status().readUnderLock(historyWriter)) == null) {
            return;
        }
        StatusEntry failed = status.find(failure.step().id());
        HistoryRow partial =
                failed == null || failed.state() != ScriptState.FAILED || failed.role() != ScriptRole.VERSIONED
                        ? null
                        : failed.row();
        if (partial != null) {
            // Blocks the failed script from resuming, since its finished part may depend on the scripts about to be
            // reverted.
            database.session()
                    .historyAccess()
                    .write(List.of(historyWriter.replace(
                            partial,
                            partial.with(partial.state(), failure.blocked().progress()))));
        }
        for (HistoryRow row : status.repeatables().rows()) {
            if (applied.contains(row.script())) {
                // Marks the repeatable script so that the next run applies it again. Reverting the scripts before it
                // may drop its objects.
                Progress unknown = new Progress(
                        Checkpoint.START, ResumeMode.BLOCKED, null, StopPoint.at("the scripts before it were undone"));
                database.session()
                        .historyAccess()
                        .write(List.of(historyWriter.replace(
                                row,
                                row.with(row.notes().whileTrying(row.checksum()).afterFailure(true), unknown))));
            }
        }
        if (runner.run(steps, plan.forgotten(), false) == PlanRunner.Outcome.READ_AGAIN) {
            obstacle = "Its DOWN could not run at the first try.";
        }
    }

    /**
     * Prepares the DOWN steps up to the first that cannot run or is empty. A script with an empty DOWN would count as
     * reverted while its work stays, and the next run would repeat that work.
     */
    private List<PreparedStep> asFarAsPossible(Plan plan) throws SQLException {
        List<PreparedStep> steps = new ArrayList<>();
        for (PlanStep step : plan.steps()) {
            try {
                PreparedStep down = new StepPreparer(database).prepare(step, Set.of());
                Script script = down.script();
                if (down.section().statements() == 0
                        && (down.job() == null || down.job().hasEffect())
                        && !script.isCode()
                        && script.outline(database.session())
                                        .section(Direction.UP)
                                        .statements()
                                > 0) {
                    obstacle = "The DOWN of " + step.script() + " is empty, so its work would stay.";
                    break;
                }
                if (olderObjects.containsKey(step.script())) {
                    obstacle = "The DOWN of " + step.script() + " may drop "
                            + Excerpt.line(olderObjects.get(step.script()), 200)
                            + ", which was there before this run.";
                    break;
                }
                steps.add(down);
            } catch (PilgrimException e) {
                obstacle = e.problem();
                break;
            }
        }
        return steps;
    }
}
