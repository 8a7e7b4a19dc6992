package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.run.database.ExternalRowRemover;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.Supervisor;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs the steps of a plan in their order, under the lock: each by itself, or all in one transaction. */
public final class PlanRunner {
    private final OpenDatabase database;
    private final Session session;
    private final HistoryWriter historyWriter;
    private final Supervisor supervisor;
    private final StepPreparer preparer;
    private final StepRunner runner;
    private final RetryPolicy retries;
    private final List<PreparedStep> done = new ArrayList<>();
    private @Nullable StepFailure retried;
    private boolean together;

    /** How a call of {@link PlanRunner#run} has ended, unless it has failed. */
    public enum Outcome {
        FINISHED,
        /**
         * A step has to be retried, or another run has held the lock. The caller must read the history again before it
         * runs the remaining steps.
         */
        READ_AGAIN
    }

    public PlanRunner(OpenDatabase database, HistoryWriter historyWriter, Supervisor supervisor) {
        this.database = database;
        this.session = database.session();
        this.historyWriter = historyWriter;
        this.supervisor = supervisor;
        this.preparer = new StepPreparer(database);
        this.runner = new StepRunner(database, historyWriter, supervisor.watchdog(), supervisor.events());
        this.retries = new RetryPolicy(session, database.configuration().limits(), supervisor);
    }

    /** The steps that are committed. */
    public List<PreparedStep> done() {
        return done;
    }

    /** Whether the last steps shared one transaction. */
    public boolean ranTogether() {
        return together;
    }

    /**
     * Prepares the plan's steps, and refuses a step that cannot run. During a retry, throws the step's original failure
     * instead of the refusal.
     */
    public List<PreparedStep> prepare(Plan plan) throws SQLException, StepFailure {
        try {
            return preparer.prepare(plan, retries.refusedTransaction());
        } catch (PilgrimException e) {
            if (retried != null) {
                throw retried;
            }
            throw e;
        }
    }

    /**
     * Runs the steps, and deletes the {@code forgotten} rows. The deletion commits with the first step if that step is
     * atomic, and otherwise before it.
     */
    public Outcome run(List<PreparedStep> steps, List<HistoryRow> forgotten, boolean allOrNothing)
            throws SQLException, StepFailure {
        List<HistoryWrite> forgetting = new ArrayList<>();
        ExternalRowRemover removals = removalsOf(database, steps, forgotten).prepared();
        runner.use(removals);
        for (HistoryRow row : forgotten) {
            forgetting.addAll(removals.of(row.script()));
            forgetting.add(historyWriter.replace(row, null));
        }
        together = allOrNothing && done.isEmpty() && !retries.anyRefusedTransaction() && canShareTransaction(steps);
        if (!forgetting.isEmpty()
                && (steps.isEmpty() || !preparer.asOfNow(steps.get(0)).atomic())) {
            session.historyAccess().write(forgetting);
            forgetting.clear();
        }
        if (steps.isEmpty()) {
            return Outcome.FINISHED;
        }
        announce(steps);
        database.history().createIfMissing();
        for (PreparedStep step : steps) {
            if (step.job() != null) {
                new JobScheduler(database).dropOutdated(step);
            }
        }
        runner.claim(steps.get(0));
        retried = null;
        try {
            return (together ? runTogether(steps, forgetting) : runEach(steps, forgetting))
                    ? Outcome.FINISHED
                    : Outcome.READ_AGAIN;
        } catch (StepFailure failure) {
            if (!retries.await(failure, together)) {
                failure.lookAhead(session);
                throw failure;
            }
            retried = failure;
            return Outcome.READ_AGAIN;
        }
    }

    public static ExternalRowRemover removalsOf(
            OpenDatabase database, List<PreparedStep> steps, List<HistoryRow> forgotten) throws SQLException {
        List<String> ids = new ArrayList<>();
        for (HistoryRow row : forgotten) {
            ids.add(row.script());
        }
        for (PreparedStep step : steps) {
            if (step.direction() == Direction.DOWN && step.jobMode() != JobMode.CANCEL) {
                ids.add(step.id());
            }
        }
        return database.externalHistory().removals(ids);
    }

    private void announce(List<PreparedStep> steps) {
        long bytes = 0;
        for (PreparedStep step : steps) {
            bytes += step.bytes();
        }
        supervisor.events().planned(steps.size(), bytes);
    }

    private boolean runEach(List<PreparedStep> steps, List<HistoryWrite> forgetting) throws SQLException, StepFailure {
        for (int i = 0; i < steps.size(); i++) {
            if (!stillHas(steps.get(i))) {
                return false;
            }
            PreparedStep step = steps.get(i);
            PreparedStep next = i + 1 < steps.size() ? steps.get(i + 1) : null;
            if (step.jobMode() == JobMode.CANCEL) {
                new JobScheduler(database).cancel(step);
                supervisor.events().passed(step.subject(), "Took back the unfinished " + step.id());
                done.add(step);
                if (next != null) {
                    runner.claim(next);
                }
                continue;
            }
            step = preparer.asOfNow(step.jobMode() == JobMode.NONE ? step : new JobScheduler(database).schedule(step));
            boolean isQueued = runner.run(step, next, i == 0 ? forgetting : List.of());
            done.add(steps.get(i).as(isQueued ? JobMode.QUEUE : JobMode.NONE));
            runner.reset();
            runner.hooksAround(step).afterCommit();
        }
        return true;
    }

    private boolean runTogether(List<PreparedStep> steps, List<HistoryWrite> forgetting)
            throws SQLException, StepFailure {
        if (!stillHas(steps.get(0))) {
            return false;
        }
        runner.runTogether(steps, forgetting);
        done.addAll(steps);
        runner.reset();
        return true;
    }

    private boolean stillHas(PreparedStep step) throws SQLException {
        if (runner.stillHas(step)) {
            return true;
        }
        LoggerFactory.getLogger(PlanRunner.class).info("Another run has taken the migration lock between two scripts");
        supervisor.lock().close();
        return false;
    }

    private boolean canShareTransaction(List<PreparedStep> steps) throws SQLException {
        for (PreparedStep step : steps) {
            boolean needsReset = step.section().setsState()
                    || runner.hooksAround(step).areInside()
                    || step.script().isCode()
                    || !step.lockTimeout(database.configuration().limits()).isZero();
            if (runner.hooksAround(step).areOutside()
                    || (needsReset && !session.capabilities().has(Capability.RESETS_IN_TRANSACTION))) {
                return false;
            }
        }
        return steps.size() > 1
                && PreparedStep.allAtomic(steps)
                && !session.transactions().hasTablesWithoutRollback();
    }
}
