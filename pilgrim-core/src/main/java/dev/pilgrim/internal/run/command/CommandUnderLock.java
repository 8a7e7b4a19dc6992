package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.history.AttemptTable;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.layout.ChangesetMark;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.ReconcileMode;
import dev.pilgrim.internal.run.execution.DoubtResolver;
import dev.pilgrim.internal.run.execution.ErrorText;
import dev.pilgrim.internal.run.execution.JobMode;
import dev.pilgrim.internal.run.execution.PlanRunner;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.RunHooks;
import dev.pilgrim.internal.run.execution.StepFailure;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.Supervisor;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The part of a {@link MigrateCommand} that holds the lock: the plan, the guards, the hooks and the steps, in that order. */
final class CommandUnderLock {
    private static final Logger LOG = LoggerFactory.getLogger(CommandUnderLock.class);

    private final OpenDatabase database;
    private final Goal goal;
    private final HistoryWriter historyWriter;
    private final Supervisor supervisor;
    private final PlanRunner runner;
    private final RunHooks hooks;
    private final boolean allOrNothing;
    private MigrationStatus status = MigrationStatus.empty();
    private Plan plan = new Plan(List.of(), List.of(), List.of());
    private int doneBeforePlan;
    private Map<String, String> olderObjects = Map.of();

    CommandUnderLock(OpenDatabase database, Goal goal, HistoryWriter historyWriter, Supervisor supervisor) {
        this.database = database;
        this.goal = goal;
        this.historyWriter = historyWriter;
        this.supervisor = supervisor;
        this.runner = new PlanRunner(database, historyWriter, supervisor);
        this.hooks = goal.applies() ? RunHooks.of(database, supervisor.watchdog()) : RunHooks.NONE;
        this.allOrNothing = database.configuration().policy().onFailure() == OnFailure.ROLLBACK_RUN;
    }

    /** Returns the committed steps. The list grows as the run goes on. */
    List<PreparedStep> done() {
        return runner.done();
    }

    /** Returns the scripts with a file whose work is left to the background. */
    List<String> background() {
        Set<String> ids = new LinkedHashSet<>(MigrateCommand.inBackground(status));
        for (PreparedStep step : done()) {
            if (step.jobMode() == JobMode.QUEUE) {
                ids.add(step.id());
            } else {
                ids.remove(step.id());
            }
        }
        return List.copyOf(ids);
    }

    void run() throws SQLException {

        database.externalHistory().actFor(goal.applies() ? ReconcileMode.UP : ReconcileMode.DOWN);
        if (hooks.exist()) {
            supervisor.lock().acquireAcrossCommits();
            database.status().closeDeadRuns(historyWriter);
        }
        if (hooks.prepare() && database.history().read().isEmpty()) {
            new PreflightCheck(database).guardFirstRun(database.status().read());
        }
        hooks.beforeReading();
        try {
            plan();
        } catch (ValidationException e) {
            hooks.afterRefusal(e);
            throw e;
        }
        PreflightCheck.warn(plan);

        try {
            List<PreparedStep> steps = prepare();
            if (goal.direction() == Direction.UP) {
                new PreflightCheck(database).guardFirstRun(status);
                new PreflightCheck(database).guardOldTool(status, plan, goal);
            } else {
                new PreflightCheck(database).guardRevert(steps, goal);
            }
            boolean mayHaveChanged = (hooks.exist() || !steps.isEmpty())
                    && database.externalHistory().createIfMissing();
            mayHaveChanged |= hooks.beforeScripts();
            steps = mayHaveChanged && goal.direction() == Direction.UP ? planAgain() : steps;
            olderObjects = allOrNothing ? new PreflightCheck(database).objectsTakenOver(steps) : olderObjects;
            announce(steps);
            runToTheEnd(steps);
            restoreRepeatables();
            database.externalHistory().afterApplying(FailureHandler.ids(done(), Direction.UP));
        } catch (StepFailure failure) {
            ScriptFailedException report = report(failure);
            if (failure.isRecorded() && keepsAttempts()) {
                ErrorText error = failure.error(database);
                new AttemptTable(database.session())
                        .write(failure.step().id(), failure.step().direction(), error.summary(), error.whole());
            }
            throw report;
        }
        hooks.afterScripts(FailureHandler.ids(done(), Direction.UP).size());
        if (!done().isEmpty() && keepsAttempts()) {
            new AttemptTable(database.session())
                    .clear(
                            done().stream().anyMatch(step -> step.script().role() == ScriptRole.VERSIONED),
                            done().stream().map(PreparedStep::id).toList());
        }
    }

    /** Returns false on a scratch database, whose failures nobody looks for later. */
    private boolean keepsAttempts() {
        return !historyWriter.run().startsWith(Configuration.REPLAY_RUN);
    }

    private void plan() throws SQLException {
        status = database.status().readUnderLock(historyWriter);
        if (DoubtResolver.resolve(database, status, historyWriter)) {
            status = database.status().readUnderLock(historyWriter);
        }
        plan = new PreflightCheck(database).planToRun(status, goal);
    }

    private ScriptFailedException report(StepFailure failure) {
        ScriptFailedException report = new FailureHandler(database, historyWriter, supervisor)
                .sparing(olderObjects)
                .report(failure, runner, allOrNothing && goal.direction() == Direction.UP);
        if (!failure.isRecorded()) {
            return report;
        }
        try {
            database.status().catchUp(historyWriter);
            noteLostObjects();
        } catch (SQLException | PilgrimException e) {
            report.addSuppressed(e);
        }
        try {
            if (hooks.exist()) {
                hooks.afterFailure(report, failure.step().script());
                database.status().catchUp(historyWriter);
            }
            database.externalHistory().afterFailure();
        } catch (SQLException | PilgrimException e) {
            report.addSuppressed(e);
        }
        return report;
    }

    private void runToTheEnd(List<PreparedStep> first) throws SQLException, StepFailure {
        List<PreparedStep> steps = first;
        do {
            if (!steps.isEmpty() && steps.get(0).script().role() == ScriptRole.REPEATABLE) {
                hooks.beforeRepeatables();
            }
            int end = stretch(steps);
            List<HistoryRow> forgotten = done().size() == doneBeforePlan ? plan.forgotten() : List.of();
            if (runner.run(steps.subList(0, end), forgotten, allOrNothing) == PlanRunner.Outcome.READ_AGAIN) {
                supervisor.lock().acquire();
                takeUpAgain();
                steps = prepare();
            } else if (steps.subList(0, end).stream().anyMatch(this::mayChangePlan)) {
                database.externalHistory().actFor(ReconcileMode.AFTER_SCRIPT);
                steps = planAgain();
            } else {
                steps = steps.subList(end, steps.size());
            }
        } while (!steps.isEmpty());
    }

    /**
     * Returns how many steps can run before the old tool's table has to be read again, or before the hooks that precede
     * the repeatable scripts.
     */
    private int stretch(List<PreparedStep> steps) {
        for (int i = 1; i < steps.size(); i++) {
            boolean startsRepeatables = steps.get(i).script().role() == ScriptRole.REPEATABLE
                    && steps.get(i - 1).script().role() == ScriptRole.VERSIONED;
            if ((!allOrNothing && mayChangePlan(steps.get(i - 1)))
                    || (startsRepeatables && hooks.comeBeforeRepeatables())) {
                return i;
            }
        }
        return steps.size();
    }

    /**
     * Whether the step may change the plan through the old tool's table. A script may delete a row to have another script run
     * again, or add a row to have it skipped.
     */
    private boolean mayChangePlan(PreparedStep step) {
        return goal.direction() == Direction.UP
                && step.script().role() == ScriptRole.VERSIONED
                && !database.catalog().isFixed()
                && database.externalHistory().isTouchedBy(step.script());
    }

    /** Reads the history and plans the rest of the run again. No script runs twice in one run. */
    private List<PreparedStep> planAgain() throws SQLException, StepFailure {
        if (done().size() >= goal.steps()) {
            return List.of();
        } else if (database.session().lock().lapsesAtCommit()
                && !database.session().lock().isHeld()) {
            supervisor.lock().close();
            supervisor.lock().acquire();
        }
        status = database.status().readUnderLock(historyWriter);
        Set<String> ran = Set.copyOf(FailureHandler.ids(done(), Direction.UP));
        try {
            plan = new PreflightCheck(database)
                    .planToRun(status, goal.after(done().size()))
                    .without(ran);
        } catch (ValidationException e) {
            throw done().isEmpty() ? e : Failure.of(e).after(FailureHandler.earlier(done()), e);
        }
        doneBeforePlan = done().size();
        return prepare();
    }

    /**
     * Reruns the repeatable scripts whose objects another script has dropped, or leaves them to the next up. The loss
     * shows only after that script has run.
     */
    private void restoreRepeatables() throws SQLException, StepFailure {
        if (!goal.appliesAll()) {
            noteLostObjects();
            return;
        }
        if (done().isEmpty()
                || (status.repeatables().entries().isEmpty()
                        && !database.catalog().isFixed())
                || !database.session().lock().isHeld()) {
            return;
        }
        status = database.status().readUnderLock(historyWriter);
        if (!LostObjectFinder.mayBeIn(status)) {
            return;
        }
        // Holds the lock across commits, since reading the database catalog needs a transaction of its own.
        if (supervisor.lock().acquireAcrossCommits()) {
            status = database.status().readUnderLock(historyWriter);
        }
        plan = Plan.toRepeat(LostObjectFinder.repeatablesWith(database, status), status);
        doneBeforePlan = done().size();
        runToTheEnd(prepare());
    }

    private void noteLostObjects() throws SQLException {
        if (!done().isEmpty()
                && !status.repeatables().rows().isEmpty()
                && !database.catalog().isFixed()
                && database.session().lock().isHeld()) {
            supervisor.lock().acquireAcrossCommits();
            LostObjectFinder.leaveToNextRun(database, historyWriter);
        }
    }

    private List<PreparedStep> prepare() throws SQLException, StepFailure {
        List<PreparedStep> steps = runner.prepare(plan);
        if (!PreparedStep.allAtomic(steps) && supervisor.lock().acquireAcrossCommits()) {
            takeUpAgain();
            return runner.prepare(plan);
        }
        return steps;
    }

    /**
     * Reads the history again, and continues with the rest of the plan. If another run has changed the history while
     * the lock was briefly free, an up plans what is still due, and a rollback fails.
     */
    private void takeUpAgain() throws SQLException {
        MigrationStatus now = database.status().readUnderLock(historyWriter);
        Plan rest = plan.rest(done().size() - doneBeforePlan, status, now);
        if (rest == null && goal.direction() == Direction.DOWN) {
            throw UNSTATED.failure(
                    "Another run has changed the history while this rollback was under way. It has reverted "
                            + ProgressText.count(
                                    FailureHandler.ids(done(), Direction.DOWN).size(), "script") + ".",
                    Phrase.of("Look at ", Phrase.command("status"), ", and run again if there is more to revert."));
        }
        plan = rest != null ? rest : new PreflightCheck(database).planToRun(now, goal.after(done().size()));
        status = now;
        doneBeforePlan = done().size();
    }

    private void announce(List<PreparedStep> steps) {
        if (goal.applies() && !steps.isEmpty()) {
            LOG.info("The id of this run is {}", historyWriter.run());
        }

        for (PreparedStep step : steps) {
            if (step.direction() == Direction.UP
                    && step.script().inTool() == null
                    && step.section().statements() == 0
                    && step.script().javaMigration() == null
                    && ChangesetMark.of(step.script().origin()) == null) {
                LOG.warn(
                        "The UP of {} is empty. Once it is applied, an edit counts as drift, and needs {}",
                        step.id(),
                        Phrase.command("redo"));
            }
        }
    }
}
