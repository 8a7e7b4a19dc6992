package dev.pilgrim.internal.command;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.execution.Callbacks;
import dev.pilgrim.internal.execution.DoubtResolver;
import dev.pilgrim.internal.execution.PlanRunner;
import dev.pilgrim.internal.execution.PreparedStep;
import dev.pilgrim.internal.execution.StepFailure;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.status.Snapshot;
import dev.pilgrim.internal.status.Wording;
import dev.pilgrim.internal.supervision.Supervisor;
import java.sql.SQLException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The part of a {@link MigrateCommand} that holds the lock: the plan, the guards, the callbacks and the steps, in that order. */
final class CommandUnderLock {
    private static final Logger LOG = LoggerFactory.getLogger(CommandUnderLock.class);

    private final OpenDatabase database;
    private final Goal goal;
    private final Journal journal;
    private final Supervisor supervisor;
    private final PlanRunner runner;
    private final boolean allOrNothing;
    private Snapshot status = Snapshot.empty();
    private Plan plan = new Plan(List.of(), List.of(), List.of());
    private int doneBeforePlan;

    CommandUnderLock(OpenDatabase database, Goal goal, Journal journal, Supervisor supervisor) {
        this.database = database;
        this.goal = goal;
        this.journal = journal;
        this.supervisor = supervisor;
        this.runner = new PlanRunner(database, journal, supervisor);
        this.allOrNothing = database.configuration().policy().onFailure() == OnFailure.ROLLBACK_RUN;
    }

    /** It grows as steps are committed. */
    List<PreparedStep> done() {
        return runner.done();
    }

    void run() throws SQLException {
        boolean hasCallbacks = goal.applies() && !database.catalog().callbacks().isEmpty();
        if (hasCallbacks) {
            supervisor.lock().acquireAcrossCommits();
        }
        status = database.status().readUnderLock(journal);
        if (DoubtResolver.resolve(database, status, journal)) {
            status = database.status().readUnderLock(journal);
        }
        plan = new Preflight(database).plan(status, goal);
        Preflight.warn(plan);
        try {
            List<PreparedStep> steps = prepare();
            if (goal.direction() == Direction.UP) {
                new Preflight(database).guardFirstRun(status);
            } else {
                new Preflight(database).guardRevert(steps, goal);
            }
            if (hasCallbacks) {
                Callbacks.check(database);
                Callbacks.run(database, supervisor.watchdog(), Role.BEFORE_RUN);
            }
            announce(steps);
            runToTheEnd(steps);
            restoreRepeatables();
        } catch (StepFailure failure) {
            ScriptFailedException report = new FailedRun(database, journal, supervisor)
                    .report(failure, runner, allOrNothing && goal.direction() == Direction.UP);
            try {
                if (failure.isRecorded()) {
                    noteLostObjects();
                }
            } catch (SQLException | PilgrimException e) {
                report.addSuppressed(e);
            }
            throw report;
        }
        if (hasCallbacks) {
            Callbacks.run(database, supervisor.watchdog(), Role.AFTER_RUN);
        }
    }

    private void runToTheEnd(List<PreparedStep> first) throws SQLException, StepFailure {
        List<PreparedStep> steps = first;
        while (runner.run(steps, plan.forgotten(), allOrNothing) == PlanRunner.Outcome.READ_AGAIN) {
            supervisor.lock().acquire();
            takeUpAgain();
            steps = prepare();
        }
    }

    /** A script may have dropped what a repeatable one had made. That shows only once it has run. */
    private void restoreRepeatables() throws SQLException, StepFailure {
        if (!goal.equals(Goal.up(null))) {
            noteLostObjects();
            return;
        }
        if (done().isEmpty()
                || (status.repeatables().entries().isEmpty()
                        && !database.catalog().isFixed())
                || !database.session().lock().isHeld()) {
            return;
        }
        status = database.status().readUnderLock(journal);
        if (!LostObjects.mayBeIn(status)) {
            return;
        }
        // Reading the catalog takes a transaction of its own.
        if (supervisor.lock().acquireAcrossCommits()) {
            status = database.status().readUnderLock(journal);
        }
        plan = Plan.toRepeat(LostObjects.repeatablesWith(database, status), status);
        doneBeforePlan = done().size();
        runToTheEnd(prepare());
    }

    private void noteLostObjects() throws SQLException {
        if (!done().isEmpty()
                && !status.repeatables().rows().isEmpty()
                && !database.catalog().isFixed()
                && database.session().lock().isHeld()) {
            supervisor.lock().acquireAcrossCommits();
            LostObjects.leaveToNextRun(database, journal);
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

    /** Only where the lock was free for a moment can another run have come between. An up then does what is still due. */
    private void takeUpAgain() throws SQLException {
        Snapshot now = database.status().readUnderLock(journal);
        Plan rest = plan.rest(done().size() - doneBeforePlan, status, now);
        if (rest == null && goal.direction() == Direction.DOWN) {
            throw new PilgrimException(
                    "Another run has changed the history while this rollback was under way. It has reverted "
                            + Wording.count(
                                    FailedRun.ids(done(), Direction.DOWN).size(), "script") + ".",
                    "Look at `pilgrim status`, and run again if there is more to revert.");
        }
        plan = rest != null ? rest : new Preflight(database).plan(now, goal.after(done().size()));
        status = now;
        doneBeforePlan = done().size();
    }

    private void announce(List<PreparedStep> steps) {
        if (goal.applies() && !steps.isEmpty()) {
            LOG.info("The id of this run is {}", journal.run());
        }
        for (PreparedStep step : steps) {
            if (step.direction() == Direction.UP
                    && step.section().statements() == 0
                    && step.script().javaMigration() == null) {
                LOG.warn(
                        "The UP of {} is empty. Once it is applied, an edit counts as drift, and needs `pilgrim redo`",
                        step.id());
            }
        }
    }
}
