package dev.pilgrim.internal.run.background;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.ErrorClass;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobPosition.Phase;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.run.batch.BatchPace;
import dev.pilgrim.internal.run.batch.BatchRunner;
import dev.pilgrim.internal.run.batch.Turn;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.JobFailures;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.StatementSender;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Runs the one statement of a background script. Its connection holds a lock of its own, which ends with the connection. So
 * the next worker knows that the statement has ended, and asks the catalog what became of it.
 */
final class LongStatement {
    private static final Duration BESIDE_OTHER_WORKER = Duration.ofSeconds(2);
    private static final long SECONDS_BETWEEN_SIGNS = 5;

    private final OpenDatabase database;
    private final Session session;
    private final Watchdog watchdog;
    private final JobTable jobs;
    private final PreparedStep step;
    private final List<SqlStatement> statements;
    private final SqlStatement statement;
    private final StatementSender sender;

    /** The database must be opened with {@link OpenDatabase#forJobLock}, beside the history at this location. */
    LongStatement(OpenDatabase database, SchemaLocation history, Watchdog watchdog, PreparedStep step) {
        this.database = database;
        this.session = database.session();
        this.watchdog = watchdog;
        this.jobs = new JobTable(session, history);
        this.step = step;
        this.statements = JobScript.of(step.script(), session).statements();
        this.statement = statements.get(statements.size() - 1);
        this.sender = new StatementSender(database, watchdog, step.id());
    }

    @Nullable
    SqlStatement failed() {
        return sender.failed();
    }

    @Nullable
    Job job() throws SQLException {
        return jobs.find(step.id(), "");
    }

    Turn run(BatchPace pace) throws SQLException {
        session.lock().holdAcrossCommits();
        if (!session.lock().tryAcquire()) {
            return Turn.after(BESIDE_OTHER_WORKER);
        }
        try {
            Job job = job();
            if (job == null || !job.checksum().equals(step.script().checksum()) || !jobs.fitsHistory(job)) {
                return Turn.STOPPED;
            } else if (job.isDone() || job.isPaused() || !job.problem().isEmpty()) {
                return job.isDone() ? Turn.DONE : Turn.STOPPED;
            } else if (watchdog.watch(() -> pace.isHeld(session.sql()))) {
                write(jobs.noteWait(step.id(), BatchRunner.HELD));
                return Turn.after(Duration.ofSeconds(1));
            }
            return run(job);
        } catch (SQLException e) {
            // A time limit would end the next try too.
            JobFailures.note(
                    database,
                    jobs,
                    step.id(),
                    watchdog.hasTimedOut() ? new SQLException(watchdog.reason()) : e,
                    sender.failed(),
                    watchdog.reason() != null && !watchdog.hasTimedOut());
            throw e;
        } finally {
            try {
                session.lock().release();
            } catch (SQLException lost) {
                LoggerFactory.getLogger(LongStatement.class).debug("The lock goes with its connection", lost);
            }
        }
    }

    private Turn run(Job job) throws SQLException {
        Duration lockTimeout = step.lockTimeout(database.configuration().limits());
        if (!lockTimeout.isZero()) {
            watchdog.limitLockWaits(lockTimeout);
        }
        CountDownLatch ended = new CountDownLatch(1);
        Thread signs = new Thread(() -> showSignsOfLife(ended), "pilgrim-background-signs");
        signs.setDaemon(true);
        signs.start();
        try {
            boolean mayWrap = step.section().options().transaction()
                    && session.transactions().rollsBack(statement);
            return mayWrap && job.position().phase() != Phase.UNCERTAIN && inTransaction(job)
                    ? Turn.DONE
                    : alone(requireNonNull(job()));
        } finally {
            ended.countDown();
        }
    }

    /** Returns false if the statement refuses the transaction. */
    private boolean inTransaction(Job queued) throws SQLException {
        Job job = moveTo(queued, Phase.STARTED, 0);
        long start = System.nanoTime();
        session.transactions().begin();
        try {
            for (SqlStatement each : statements) {
                sender.send(each);
            }
            session.transactions()
                    .commitScript(List.of(jobs.advance(
                            job,
                            false,
                            job.position().in(Phase.DONE, millisSince(start)),
                            System.currentTimeMillis())));
            return true;
        } catch (SQLException | RuntimeException | Error e) {
            session.transactions().rollback();
            moveTo(job, Phase.QUEUED, 0);
            if (e instanceof SQLException error
                    && session.statements().classify(error) == StatementRunner.Failure.IN_TRANSACTION) {
                return false;
            }
            throw e;
        }
    }

    private Turn alone(Job before) throws SQLException {
        for (SqlStatement setting : statements.subList(0, statements.size() - 1)) {
            sender.send(setting);
        }
        Boolean isThere = session.statements().showsEffectOf(statement);
        if (before.position().phase() == Phase.STARTED && Boolean.TRUE.equals(isThere)) {
            moveTo(before, Phase.DONE, 0);
            return Turn.DONE;
        } else if (before.position().phase() == Phase.UNCERTAIN
                && !session.statements().mendsItself(statement)) {
            throw new InDoubtException();
        }
        Job job = moveTo(before, Boolean.FALSE.equals(isThere) ? Phase.STARTED : Phase.UNCERTAIN, 0);
        long start = System.nanoTime();
        try {
            sender.send(statement);
        } catch (SQLException e) {
            // The server has answered, so the statement has no effect. Only code may have committed a part.
            if (!statement.has(StatementTrait.OPAQUE)
                    && statement.kind() != StatementKind.DATA
                    && session.statements().classOf(e) != ErrorClass.CONNECTION) {
                try {
                    moveTo(job, session.statements().mendsItself(statement) ? Phase.STARTED : Phase.QUEUED, 0);
                } catch (SQLException lost) {
                    e.addSuppressed(lost);
                }
            }
            throw e;
        }
        moveTo(job, Phase.DONE, millisSince(start));
        return Turn.DONE;
    }

    private static long millisSince(long start) {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    }

    private Job moveTo(Job job, Phase phase, long millis) throws SQLException {
        write(jobs.advance(job, false, job.position().in(phase, millis), System.currentTimeMillis()));
        return requireNonNull(job());
    }

    private void write(HistoryWrite write) throws SQLException {
        session.historyAccess().write(List.of(write));
    }

    /** Writes to the job every few seconds, through another connection, so that the status shows the statement as running. */
    private void showSignsOfLife(CountDownLatch ended) {
        try {
            while (!ended.await(SECONDS_BETWEEN_SIGNS, TimeUnit.SECONDS)) {
                String blockers = watchdog.blockers();
                HistoryWrite sign = jobs.noteWait(step.id(), blockers == null ? "" : "it needs a lock of " + blockers);
                try (Connection other = database.borrowed().connectBeside()) {
                    if (other == null) {
                        return;
                    }
                    new Sql(other).update(sign.sql(), sign.values().toArray());
                    if (!other.getAutoCommit()) {
                        other.commit();
                    }
                } catch (SQLException | RuntimeException e) {
                    LoggerFactory.getLogger(LongStatement.class)
                            .debug(
                                    "Cannot show that the statement is running: {}",
                                    e.getClass().getName());
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Says that an earlier worker has sent the statement, and nothing shows what became of it. */
    static final class InDoubtException extends SQLException {
        private static final long serialVersionUID = 1L;

        InDoubtException() {
            super("Its statement was cut off, and the catalog cannot show whether it took effect.");
        }
    }
}
