package dev.pilgrim.internal.run.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.plan.status.JobProgress;
import dev.pilgrim.internal.run.batch.BatchPace;
import dev.pilgrim.internal.run.batch.BatchRunner;
import dev.pilgrim.internal.run.batch.Turn;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.EventPublisher;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.SqlStatement;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The batches of one script on one connection. It reports their progress, and records a failure in the job. */
public final class Batches {
    private final OpenDatabase database;
    private final Session session;
    private final Watchdog watchdog;
    private final EventPublisher events;
    private final StatementSender sender;
    private final JobScript script;
    private final BatchPace pace;
    private @Nullable BatchRunner runner;

    public Batches(OpenDatabase database, Watchdog watchdog, EventPublisher events, JobScript script, BatchPace pace) {
        this(
                database,
                watchdog,
                events,
                new StatementSender(database, watchdog, script.script().id()),
                script,
                pace);
    }

    Batches(
            OpenDatabase database,
            Watchdog watchdog,
            EventPublisher events,
            StatementSender sender,
            JobScript script,
            BatchPace pace) {
        this.database = database;
        this.session = database.session();
        this.watchdog = watchdog;
        this.events = events;
        this.sender = sender;
        this.script = script;
        this.pace = pace;
    }

    /** Returns the job as it was last seen, or null. */
    public @Nullable Job job() {
        return runner == null ? null : runner.job();
    }

    /** The statement that has failed, or null. */
    public @Nullable SqlStatement failed() {
        return sender.failed();
    }

    /** Tries one batch. */
    public Turn next() throws Exception {
        sender.clearFailure();
        watchdog.about(script.script().id(), "");
        try {
            if (runner == null) {
                BatchAccess access = requireNonNull(session.batches());
                runner = new BatchRunner(
                        session,
                        access,
                        script.script(),
                        script.requireTable(access, true),
                        new BatchWork(database, watchdog, sender, script),
                        pace,
                        watchdog);
            }
            Turn turn = runner.next();
            Job job = runner.job();
            if (job != null) {
                events.progressed(new JobProgress(job, true));
            }
            return turn;
        } catch (Exception e) {
            JobFailures.note(
                    database,
                    new JobTable(session),
                    script.script().id(),
                    e,
                    sender.failed(),
                    watchdog.reason() != null);
            throw e;
        }
    }

    /**
     * Runs batches until the job is done or stopped, or the time is over. Returns the last turn.
     *
     * @param lockTimeout how long the batches may be blocked without a break, or zero for no limit
     */
    public Turn run(@Nullable Duration time, Duration lockTimeout) throws Exception {
        long start = System.nanoTime();
        while (true) {
            Turn turn = next();
            if (turn.outcome() == Turn.Outcome.DONE
                    || turn.outcome() == Turn.Outcome.STOPPED
                    || (time != null && System.nanoTime() - start + turn.pause().toNanos() > time.toNanos())) {
                return turn;
            } else if (turn.outcome() == Turn.Outcome.BLOCKED
                    && !lockTimeout.isZero()
                    && pace.blockedFor().compareTo(lockTimeout) > 0) {
                throw requireNonNull(runner).conflict();
            }
            watchdog.sleep(turn.pause().toMillis());
        }
    }
}
