package dev.pilgrim.internal.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.settings.Configuration;
import dev.pilgrim.internal.settings.Limits;
import dev.pilgrim.internal.status.Entry;
import dev.pilgrim.internal.status.Snapshot;
import dev.pilgrim.internal.status.Wording;
import dev.pilgrim.internal.supervision.Events;
import dev.pilgrim.internal.supervision.HeldLock;
import dev.pilgrim.internal.supervision.StoppedException;
import dev.pilgrim.internal.supervision.Watchdog;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The part of a run that needs the lock: plan, execute, and plan again whenever an attempt has to be given up. */
public final class PlanRunner {
    private static final Logger LOG = LoggerFactory.getLogger(PlanRunner.class);
    private static final long FIRST_RETRY_MILLIS = 250;
    private static final long LONGEST_RETRY_MILLIS = 10_000;

    private final OpenDatabase database;
    private final Session session;
    private final Configuration configuration;
    private final Goal goal;
    private final Events events;
    private final Watchdog watchdog;
    private final HeldLock lock;
    private final Journal journal;
    private final StepRunner runner;
    private final List<String> done;
    private final Set<String> refusedTransaction = new HashSet<>();
    private final Map<String, Integer> retries = new HashMap<>();
    private @Nullable Set<String> firstPlan;
    private @Nullable StepFailure retried;
    private boolean maySpanRun;
    private boolean beforeRunIsDue;
    private boolean hinted;
    private boolean guarded;

    private PlanRunner(
            OpenDatabase database, Goal goal, Events events, Watchdog watchdog, HeldLock lock, List<String> done) {
        this.database = database;
        this.session = database.session();
        this.configuration = database.configuration();
        this.goal = goal;
        this.events = events;
        this.watchdog = watchdog;
        this.lock = lock;
        this.done = done;
        Supplier<String> runIds = configuration.runIds();
        this.journal = runIds == null ? new Journal(session) : Journal.ofRun(session, runIds.get());
        this.runner = new StepRunner(database, journal, watchdog, events);
        this.maySpanRun = configuration.policy().onFailure() == OnFailure.ROLLBACK_RUN;
    }

    /** Adds each script to {@code done} when it is committed, and returns the run's id. */
    public static String run(OpenDatabase database, Goal goal, Events events, List<String> done) throws SQLException {
        Limits limits = database.configuration().limits();
        database.checkout().prepareForScripts();
        try (Watchdog watchdog = new Watchdog(database.session(), limits, events).start();
                HeldLock lock = new HeldLock(database.session().lock(), limits.lockWait(), watchdog, events)) {
            PlanRunner run = new PlanRunner(database, goal, events, watchdog, lock, done);
            boolean callbacks = goal.direction() == Direction.UP
                    && !database.catalog().callbacks().isEmpty();
            run.beforeRunIsDue = callbacks;
            do {
                lock.acquire();
            } while (!run.attempt());
            if (callbacks) {
                lock.acquire();
                Callbacks.run(database, watchdog, Role.AFTER_RUN);
            }
            return run.journal.run();
        }
    }

    /** Returns whether the run is complete. */
    private boolean attempt() throws SQLException {
        Snapshot status = database.takeOver(journal);
        StepPreparer builder = new StepPreparer(database);
        List<PreparedStep> steps;
        try {
            steps = builder.of(plan(status), status, goal, refusedTransaction);
        } catch (PilgrimException e) {
            // The script cannot be tried again after all, so its failure is what counts.
            throw retried == null ? e : report(retried, false);
        }
        retried = null;
        if (session.lock().endsWithTransaction() && (beforeRunIsDue || !allAtomic(steps))) {
            lock.close();
            session.lock().outlastTransactions();
            return false;
        }
        if (!guarded && goal.direction() == Direction.UP && goal.scope() != Goal.Scope.REDO) {
            guarded = true;
            database.guardFirstRun(status);
        }
        if (beforeRunIsDue) {
            beforeRunIsDue = false;
            Callbacks.check(database);
            Callbacks.run(database, watchdog, Role.BEFORE_RUN);
        }
        // What the repeatable scripts made may go with the tables that are about to be dropped.
        boolean forgets = goal.scope() == Goal.Scope.RESET || (goal.revertsToRedo() && !steps.isEmpty());
        for (Entry entry : forgets ? status.entries() : List.<Entry>of()) {
            Row row = entry.row();
            if (row != null && entry.isRepeatable()) {
                session.write(List.of(journal.replace(row, null)));
            }
        }
        if (steps.isEmpty()) {
            return true;
        }
        if (goal.direction() == Direction.UP && !hinted) {
            hinted = true;
            LOG.info("The id of this run is {}", journal.run());
            warnOfEmpty(steps);
        }
        long bytes = 0;
        for (PreparedStep step : steps) {
            bytes += step.outline().bytes();
        }
        events.planned(steps.size(), bytes);
        database.history().createIfMissing();
        boolean together = maySpanRun && done.isEmpty() && canShareTransaction(steps);
        runner.claim(steps.get(0));
        try {
            for (int i = 0; i < (together ? 1 : steps.size()); i++) {
                if (!runner.stillHas(steps.get(i))) {
                    LOG.info("Another run has taken the migration lock between two scripts");
                    lock.close();
                    return false;
                }
                if (together) {
                    runner.runTogether(steps);
                } else {
                    runner.run(builder.asOfNow(steps.get(i)), i + 1 < steps.size() ? steps.get(i + 1) : null);
                }
                for (PreparedStep step : together ? steps : steps.subList(i, i + 1)) {
                    done.add(step.id());
                }
                runner.reset();
            }
            return true;
        } catch (StepFailure failure) {
            if (!prepareRetry(failure, together)) {
                throw report(failure, together);
            }
            retried = failure;
            return false;
        }
    }

    private List<Entry> plan(Snapshot status) {
        Plan plan = database.plan(status, goal.after(done.size()));
        Set<String> ids = new HashSet<>();
        for (Entry entry : plan.entries()) {
            ids.add(entry.script());
        }
        if (firstPlan == null) {
            firstPlan = ids;
            for (String warning : plan.warnings()) {
                LOG.warn("{}", warning);
            }
        } else if (goal.direction() == Direction.DOWN && !firstPlan.containsAll(ids)) {
            throw new PilgrimException(
                    "Another run has changed the history while this rollback was under way. It has reverted "
                            + Wording.count(done.size(), "script") + ".",
                    "Look at `pilgrim status`, and run again if there is more to revert.");
        }
        return plan.entries();
    }

    private static void warnOfEmpty(List<PreparedStep> steps) {
        for (PreparedStep step : steps) {
            if (step.section().statements() == 0 && step.script().javaMigration() == null) {
                LOG.warn(
                        "The UP of {} is empty. Once it is applied, an edit counts as drift, and needs `pilgrim redo`",
                        step.id());
            }
        }
    }

    private static boolean allAtomic(List<PreparedStep> steps) {
        for (PreparedStep step : steps) {
            if (!step.atomic()) {
                return false;
            }
        }
        return true;
    }

    private boolean canShareTransaction(List<PreparedStep> steps) throws SQLException {
        for (PreparedStep step : steps) {
            boolean needsReset = step.section().setsState()
                    || step.script().isCode()
                    || !step.lockTimeout(configuration.limits()).isZero();
            if (needsReset && !session.resetsInTransaction()) {
                return false;
            }
        }
        return steps.size() > 1 && allAtomic(steps) && !session.hasTablesWithoutRollback();
    }

    private boolean prepareRetry(StepFailure failure, boolean together) throws SQLException {
        SQLException error = failure.repeatableError();
        PreparedStep step = failure.step();
        if (error == null) {
            return false;
        }
        boolean refused = step.atomic() && !step.script().isCode() && session.refusesTransaction(error);
        int retry = retries.getOrDefault(step.id(), 0) + 1;
        if (!refused
                && !(session.isLockTimeout(error)
                        && !step.lockTimeout(configuration.limits()).isZero()
                        && retry <= configuration.limits().lockRetries())) {
            return false;
        }
        if (session.lock().endsWithTransaction()) {
            lock.close();
        }
        if (refused) {
            LOG.info(
                    "{} was rolled back, and runs again {}: a statement refuses the transaction",
                    step.id(),
                    together ? "by itself" : "in steps");
            maySpanRun = false;
            if (!together) {
                refusedTransaction.add(step.id());
            }
            return true;
        }
        retries.put(step.id(), retry);
        long pause = Math.min(FIRST_RETRY_MILLIS << Math.min(retry - 1, 16), LONGEST_RETRY_MILLIS);
        LOG.warn(
                "{} timed out on a table lock; retry {} of {} in {}ms",
                step.id(),
                retry,
                configuration.limits().lockRetries(),
                pause);
        try {
            watchdog.sleep(pause);
            return true;
        } catch (StoppedException noTimeLeft) {
            return false;
        }
    }

    private ScriptFailedException report(StepFailure failure, boolean together) {
        if (together && failure.isRecorded() && failure.progress().isUntouched()) {
            return failure.report(
                    configuration.secrets(), "The whole run was rolled back, and the database is as it was before.");
        }
        boolean undoes = configuration.policy().onFailure() == OnFailure.ROLLBACK_RUN && !done.isEmpty();
        if (undoes && failure.isRecorded() && goal.direction() == Direction.UP) {
            watchdog.allowCleanUp();
            return new Undo(database, journal, runner, done).after(failure);
        }
        return failure.report(configuration.secrets(), failure.standing() + Wording.earlier(done, goal.direction()));
    }
}
