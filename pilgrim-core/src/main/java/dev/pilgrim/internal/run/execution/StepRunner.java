package dev.pilgrim.internal.run.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.LockLostException;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.StopPoint;
import dev.pilgrim.internal.migration.script.Precondition;
import dev.pilgrim.internal.migration.script.SectionOptions;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.plan.status.JobProgress;
import dev.pilgrim.internal.run.database.ExternalHistory;
import dev.pilgrim.internal.run.database.ExternalRowRemover;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Timeouts;
import dev.pilgrim.internal.run.supervision.EventPublisher;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs steps on a locked connection, and records each outcome. */
final class StepRunner {
    private final OpenDatabase database;
    private final Session session;
    private final HistoryWriter historyWriter;
    private final Watchdog watchdog;
    private final EventPublisher events;
    private final RunHooks hooks;
    private @Nullable ExternalRowRemover removals;
    private @Nullable Job queued;

    StepRunner(OpenDatabase database, HistoryWriter historyWriter, Watchdog watchdog, EventPublisher events) {
        this.database = database;
        this.session = database.session();
        this.historyWriter = historyWriter;
        this.watchdog = watchdog;
        this.events = events;
        this.hooks = RunHooks.of(database, watchdog);
    }

    void use(ExternalRowRemover ofPlan) {
        removals = ofPlan;
    }

    /** Commits the mark that makes a step show as running. */
    void claim(PreparedStep step) throws SQLException {
        session.historyAccess().write(step.recording().claim(historyWriter));
        session.transactions().publish();
    }

    /**
     * Whether this run still holds the lock and its claim on the step, so that no other run has taken over since the
     * last commit.
     */
    boolean stillHas(PreparedStep step) throws SQLException {
        MigrationLock lock = session.lock();
        return !lock.lapsesAtCommit()
                || (lock.isHeld() && database.history().isClaimed(step.rowId(), historyWriter.run()));
    }

    /**
     * Runs a claimed step, and returns whether it has left its work to the background. Its last commit also claims the
     * next step, which saves a commit for each script.
     */
    boolean run(PreparedStep step, @Nullable PreparedStep next, List<HistoryWrite> also) throws StepFailure {
        Duration duration = execute(step, next, step, also, false, true);
        if (queued == null) {
            events.finished(step.subject(), duration);
        } else {
            events.passed(
                    step.subject(),
                    "Queued " + step.id() + " for the background (" + new JobProgress(queued, true).extent() + ")");
        }
        return queued != null;
    }

    /** Runs atomic steps in one transaction. The first step must already be claimed. */
    void runTogether(List<PreparedStep> steps, List<HistoryWrite> withFirst) throws StepFailure {
        List<Duration> durations = new ArrayList<>();
        for (int i = 0; i < steps.size(); i++) {
            boolean last = i == steps.size() - 1;
            durations.add(execute(
                    steps.get(i),
                    last ? null : steps.get(i + 1),
                    steps.get(0),
                    i > 0 ? List.of() : withFirst,
                    i > 0,
                    last));
        }
        for (int i = 0; i < steps.size(); i++) {
            events.finished(steps.get(i).subject(), durations.get(i));
        }
    }

    ScriptHooks hooksAround(PreparedStep step) {
        return step.jobMode() == JobMode.NONE ? hooks.around(step) : ScriptHooks.NONE;
    }

    /** Readies the connection for the next script, after a commit. */
    void reset() throws SQLException {
        if (!session.capabilities().has(Capability.RESETS_IN_TRANSACTION)) {
            session.connectionState().reset();
        }
    }

    private Duration execute(
            PreparedStep step,
            @Nullable PreparedStep next,
            PreparedStep claimed,
            List<HistoryWrite> also,
            boolean begun,
            boolean commits)
            throws StepFailure {
        long start = System.nanoTime();
        StatementSender sender = new StatementSender(database, watchdog, step.id());
        boolean isCode = step.script().isCode();
        ScriptHooks around = hooksAround(step);
        sender.surroundWith(around);
        Execution execution = step.jobMode() != JobMode.NONE
                ? new JobExecution(database, watchdog, events, sender, historyWriter, step)
                : isCode
                        ? new JavaExecution(
                                database, watchdog, historyWriter, step, begun || around.areInside(), !begun && commits)
                        : step.atomic()
                                ? new AtomicExecution(
                                        session, sender, step.transactionMode(), begun || around.areInside())
                                : new PerStatementExecution(database, sender, historyWriter, step);
        boolean committing = false;
        try (SectionReader reader =
                step.script().open(step.direction(), session).toRun()) {
            events.started(step.subject(), reader);
            limit(step);
            boolean runs = isToRun(step);
            if ((around.areInside() || !runs) && !begun) {
                session.transactions().begin();
            }
            if (step.direction() == Direction.DOWN && !step.atomic()) {
                database.history().record(database.externalHistory().beforeRevert(step.id()));
            }
            if (runs) {
                around.before();
                execution.run(reader);
                around.beforeCommit();
            }
            sender.checkLock();
            Duration duration = Duration.ofNanos(System.nanoTime() - start);
            queued = execution.queued();
            List<HistoryWrite> writes = new ArrayList<>(also);
            if (queued == null) {
                writes.addAll(
                        0,
                        step.recording()
                                .finish(
                                        historyWriter,
                                        isCode || step.direction() == Direction.DOWN
                                                ? null
                                                : runs && step.jobMode() == JobMode.NONE
                                                        ? reader.textToStore()
                                                        : step.script().text(),
                                        duration));
                writes.addAll(besideRow(step, runs, duration));
            }
            writes.addAll(execution.lastWrites());
            if (next != null) {
                writes.addAll(next.recording().claim(historyWriter));
            }
            committing = commits;
            if (commits) {
                session.transactions().commitScript(writes);
            } else {
                session.transactions().endScriptInTransaction(writes);
            }
            return duration;
        } catch (Throwable failure) {
            // Any Throwable: going back to auto-commit without a rollback would commit half a script.
            StepFailure recorded = record(step, claimed, execution, sender, failure, committing);
            if (failure instanceof Error error) {
                throw error;
            }
            throw recorded;
        } finally {
            watchdog.limitScript(Duration.ZERO);
        }
    }

    /** Returns the writes that follow a finished step's row: its origin, and those to the old tool's table. */
    private List<HistoryWrite> besideRow(PreparedStep step, boolean hasRun, Duration duration) throws SQLException {
        if (step.direction() == Direction.DOWN) {
            return requireNonNull(removals).of(step.id());
        }
        List<HistoryWrite> writes = new ArrayList<>(hasRun ? List.of() : List.of(historyWriter.skipped(step.rowId())));
        ExternalHistory old = database.externalHistory();
        writes.addAll(old.applied(
                step.script(), step.recording().resumesFrom() != null, duration, old.isTouchedBy(step.script())));
        return writes;
    }

    /** Returns false for an UP whose condition is false, and for the DOWN of such a script. */
    private boolean isToRun(PreparedStep step) throws SQLException {
        Precondition precondition = step.precondition();
        if (precondition != null && !PreconditionCheck.passes(precondition, session)) {
            LoggerFactory.getLogger(StepRunner.class)
                    .info("{} is recorded without running, since {} does not hold", step.id(), precondition);
            return false;
        }
        return step.direction() == Direction.UP || !step.recording().wasSkipped();
    }

    private void limit(PreparedStep step) throws SQLException {
        SectionOptions options = step.section().options();
        Timeouts limits = database.configuration().limits();
        watchdog.about(step.id(), "");
        Duration script = Objects.requireNonNullElse(options.timeout(), limits.script());
        watchdog.limitScript(script);
        watchdog.check();
        Duration lockTimeout = step.lockTimeout(database.configuration().limits());
        if (!lockTimeout.isZero()) {
            watchdog.limitLockWaits(lockTimeout);
        }
        Duration longest = !limits.statement().isZero() ? limits.statement() : !script.isZero() ? script : limits.run();
        if (!longest.isZero()) {
            // Sets the server's timeout a second later than the watchdog's, since the watchdog gives the clearer
            // message.
            session.connectionState().limitStatements(longest.plusSeconds(1));
        }
    }

    private StepFailure record(
            PreparedStep step,
            PreparedStep claimed,
            Execution execution,
            StatementSender sender,
            Throwable failure,
            boolean committing) {
        SqlStatement failed = sender.failed();
        String stopReason = watchdog.reason();
        String blockers = watchdog.blockers();
        Progress progress = execution.recorded();
        StepFailure.Aftermath aftermath =
                failure instanceof LockLostException ? StepFailure.Aftermath.LOCK_LOST : StepFailure.Aftermath.RECORDED;
        try {
            progress = execution.abandon(failure);
            session.connectionState().reset();
            SecretMasker secrets = database.configuration().secrets();
            String why = Excerpt.line(
                    (failed == null ? secrets : secrets.and(failed)).mask(StepFailure.why(failure, stopReason)), 500);
            progress = new Progress(
                    progress.done(),
                    progress.resume(),
                    progress.stopChecksum(),
                    failed == null
                            ? new StopPoint("it stopped", why)
                            : new StopPoint("it stopped at " + failed, sender.excerpt(failed) + " [" + why + "]"));
            release(claimed, progress);
        } catch (LockLostException takenOver) {
            aftermath = StepFailure.Aftermath.LOCK_LOST;
        } catch (SQLException | RuntimeException e) {
            failure.addSuppressed(e);
            progress = execution.recorded();
            aftermath = committing
                    ? StepFailure.Aftermath.CONNECTION_LOST_IN_COMMIT
                    : StepFailure.Aftermath.CONNECTION_LOST;
            abortConnection(failure);
        }
        if (aftermath != StepFailure.Aftermath.RECORDED) {
            LoggerFactory.getLogger(StepRunner.class).warn("Lost the migration lock during {}", step.id());
        }
        return new StepFailure(step, failed, failure, stopReason, progress, aftermath)
                .explained(session, blockers, execution.left());
    }

    /** Aborts the connection after a failed rollback. Any further statement could commit the open transaction. */
    private void abortConnection(Throwable failure) {
        try {
            session.sql().connection().abort(Runnable::run);
            session.sql().connection().close();
        } catch (SQLException | RuntimeException e) {
            failure.addSuppressed(e);
        }
    }

    private void release(PreparedStep step, Progress progress) throws SQLException {
        HistoryRow row = database.history().find(step.rowId());
        if (row == null || !row.isRunning()) {
            throw new LockLostException();
        }
        session.historyAccess().write(List.of(historyWriter.release(row.with(row.state(), progress))));
    }
}
