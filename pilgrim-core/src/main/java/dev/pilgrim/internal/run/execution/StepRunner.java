package dev.pilgrim.internal.run.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.LockLostException;
import dev.pilgrim.internal.dialect.common.jdbc.Write;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.Stop;
import dev.pilgrim.internal.migration.script.Options;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.run.database.OldHistory;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.Removals;
import dev.pilgrim.internal.run.settings.Limits;
import dev.pilgrim.internal.run.supervision.Events;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.Secrets;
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
    private final Journal journal;
    private final Watchdog watchdog;
    private final Events events;
    private final Callbacks callbacks;
    private @Nullable Removals removals;

    StepRunner(OpenDatabase database, Journal journal, Watchdog watchdog, Events events) {
        this.database = database;
        this.session = database.session();
        this.journal = journal;
        this.watchdog = watchdog;
        this.events = events;
        this.callbacks = new Callbacks(database, watchdog);
    }

    void use(Removals ofPlan) {
        removals = ofPlan;
    }

    /** Commits the mark that makes a step show as running. */
    void claim(PreparedStep step) throws SQLException {
        session.historyAccess().write(step.recording().claim(journal));
        session.transactions().publish();
    }

    /** Whether no other run has come between the last commit and now. */
    boolean stillHas(PreparedStep step) throws SQLException {
        MigrationLock lock = session.lock();
        return !lock.lapsesAtCommit() || (lock.isHeld() && database.history().isClaimed(step.rowId(), journal.run()));
    }

    /** Runs a claimed step. Its last commit also claims the next one, which saves a commit for each script. */
    void run(PreparedStep step, @Nullable PreparedStep next, List<Write> also) throws StepFailure {
        events.finished(step.subject(), execute(step, next, step, also, false, true));
    }

    /** Runs atomic steps in one transaction. The first is claimed. */
    void runTogether(List<PreparedStep> steps, List<Write> withFirst) throws StepFailure {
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

    ScriptCallbacks callbacksAround(PreparedStep step) {
        return new ScriptCallbacks(callbacks, step);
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
            List<Write> also,
            boolean begun,
            boolean commits)
            throws StepFailure {
        long start = System.nanoTime();
        Sender sender = new Sender(database, watchdog, step.id());
        boolean isCode = step.script().isCode();
        ScriptCallbacks around = callbacksAround(step);
        sender.surroundWith(around);
        Execution execution = isCode
                ? new JavaExecution(database, watchdog, journal, step, begun || around.areInside(), !begun && commits)
                : step.atomic()
                        ? new AtomicExecution(session, sender, step.delivery(), begun || around.areInside())
                        : new PerStatementExecution(database, sender, journal, step);
        boolean committing = false;
        try (SectionReader reader =
                step.script().open(step.direction(), session).toRun()) {
            events.started(step.subject(), reader);
            limit(step);
            if (around.areInside() && !begun) {
                session.transactions().begin();
            }
            around.before();
            execution.run(reader);
            around.beforeCommit();
            sender.checkLock();
            Duration duration = Duration.ofNanos(System.nanoTime() - start);
            List<Write> writes = new ArrayList<>(step.recording()
                    .finish(
                            journal,
                            isCode || step.direction() == Direction.DOWN ? null : reader.textToStore(),
                            duration));

            writes.addAll(also);
            OldHistory old = database.oldHistory();
            writes.addAll(
                    step.direction() == Direction.DOWN
                            ? requireNonNull(removals).of(step.id())
                            : old.applied(
                                    step.script(),
                                    journal,
                                    step.recording().resumesFrom() != null,
                                    duration,
                                    old.isTouchedBy(step.script())));
            if (next != null) {
                writes.addAll(next.recording().claim(journal));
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

    private void limit(PreparedStep step) throws SQLException {
        Options options = step.section().options();
        Limits limits = database.configuration().limits();
        Duration script = Objects.requireNonNullElse(options.timeout(), limits.script());
        watchdog.limitScript(script);
        watchdog.check();
        Duration lockTimeout = step.lockTimeout(database.configuration().limits());
        if (!lockTimeout.isZero()) {
            session.connectionState().limitLockWaits(lockTimeout);
        }
        Duration longest = !limits.statement().isZero() ? limits.statement() : !script.isZero() ? script : limits.run();
        if (!longest.isZero()) {
            // A little later than the watchdog, whose reason is the clearer one.
            session.connectionState().limitStatements(longest.plusSeconds(1));
        }
    }

    private StepFailure record(
            PreparedStep step,
            PreparedStep claimed,
            Execution execution,
            Sender sender,
            Throwable failure,
            boolean committing) {
        SqlStatement failed = sender.failed();
        String stopReason = watchdog.reason();
        Progress progress = execution.recorded();
        StepFailure.Aftermath aftermath =
                failure instanceof LockLostException ? StepFailure.Aftermath.LOCK_LOST : StepFailure.Aftermath.RECORDED;
        try {
            progress = execution.abandon(failure);
            session.connectionState().reset();
            Secrets secrets = database.configuration().secrets();
            String why = Excerpt.line(
                    (failed == null ? secrets : secrets.and(failed)).mask(StepFailure.why(failure, stopReason)), 500);
            progress = new Progress(
                    progress.done(),
                    progress.resume(),
                    progress.stopChecksum(),
                    failed == null
                            ? new Stop("it stopped", why)
                            : new Stop("it stopped at " + failed, sender.excerpt(failed) + " [" + why + "]"));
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
        return new StepFailure(step, failed, failure, stopReason, progress, aftermath);
    }

    /** After a rollback that failed, nothing else may be sent: it could commit what is open. */
    private void abortConnection(Throwable failure) {
        try {
            session.sql().connection().abort(Runnable::run);
            session.sql().connection().close();
        } catch (SQLException | RuntimeException e) {
            failure.addSuppressed(e);
        }
    }

    private void release(PreparedStep step, Progress progress) throws SQLException {
        Row row = database.history().find(step.rowId());
        if (row == null || !row.isRunning()) {
            throw new LockLostException();
        }
        session.historyAccess().write(List.of(journal.release(row.with(row.state(), progress))));
    }
}
