package dev.pilgrim.internal.run.batch;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.ErrorClass;
import dev.pilgrim.internal.dialect.KeyRange;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.LockLostException;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobPosition;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.run.supervision.Watchdog;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs the batches of one job. Each is one transaction: it locks the job's row, locks a range of the table without waiting,
 * does the work, and stores the position. So any number of workers may take turns, and any may be killed.
 */
public final class BatchRunner {
    public static final String HELD = "the query of `hold-while` holds it back";

    private static final long COUNTED_ROWS = 2_000_000;
    private static final long MILLIS_OF_RATE = 10_000;

    private static final Duration BESIDE_OTHER_WORKER = Duration.ofMillis(200);

    private final Session session;
    private final BatchAccess access;
    private final JobTable jobs;
    private final Script script;
    private final BatchTable table;
    private final Work work;
    private final BatchPace pace;
    private final Watchdog watchdog;
    private @Nullable Job job;
    private long rows;
    private @Nullable SQLException conflict;

    /** What a batch does with its rows. */
    public interface Work {
        /** Whether the work reads the range more than once, and so must not see a row that is inserted meanwhile. */
        boolean hidesNewRows();

        /** Whether the work deletes no row, so that the range must still have all of them afterwards. */
        boolean keepsRows();

        long mostRows();

        void run(KeyRange range) throws Exception;
    }

    public BatchRunner(
            Session session,
            BatchAccess access,
            Script script,
            BatchTable table,
            Work work,
            BatchPace pace,
            Watchdog watchdog) {
        this.session = session;
        this.access = access;
        this.jobs = new JobTable(session);
        this.script = script;
        this.table = table;
        this.work = work;
        this.pace = pace;
        this.watchdog = watchdog;
    }

    /** Returns the job as this worker has last seen it, or null. */
    public @Nullable Job job() {
        return job;
    }

    /** Returns the error with which the last blocked batch has given way. */
    public SQLException conflict() {
        return requireNonNull(conflict);
    }

    /** Tries one batch. No transaction is open afterwards, also after a failure. */
    public Turn next() throws Exception {
        if (watchdog.watch(() -> pace.isHeld(session.sql()))) {
            noteWait(HELD);
            job = jobs.find(script.id(), "");
            return job == null || job.isPaused()
                    ? Turn.STOPPED
                    : job.isDone() ? Turn.DONE : Turn.after(Duration.ofSeconds(1));
        }
        rows = 0;
        try {
            access.begin(work.hidesNewRows());
            Turn turn = inTransaction();
            session.transactions().commit();
            return turn;
        } catch (Throwable failure) {
            try {
                session.transactions().rollback();
            } catch (SQLException lost) {
                failure.addSuppressed(lost);
                session.sql().connection().abort(Runnable::run);
                throw failure;
            }
            conflict = conflictIn(failure);
            if (conflict == null || watchdog.reason() != null) {
                throw failure;
            }
            return giveWay();
        }
    }

    /** Returns the error of a lock or a deadlock, which Java code may have wrapped. */
    private @Nullable SQLException conflictIn(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLException error
                    && List.of(ErrorClass.LOCK, ErrorClass.CONFLICT)
                            .contains(session.statements().classOf(error))) {
                return error;
            }
        }
        return null;
    }

    private Turn giveWay() throws SQLException {
        if (rows == 0) {
            job = jobs.find(script.id(), "");
            return Turn.after(BESIDE_OTHER_WORKER.plus(pace.rest()));
        }
        pace.afterConflict(rows);
        if (pace.blockedFor().toSeconds() >= 1) {
            noteWait("it needs a lock of " + Objects.requireNonNullElse(watchdog.blockers(), "another transaction"));
        }
        return new Turn(Turn.Outcome.BLOCKED, pace.pauseAfterConflict());
    }

    private void noteWait(String reason) throws SQLException {
        try {
            session.historyAccess().write(List.of(jobs.noteWait(script.id(), reason)));
        } catch (SQLException e) {
            if (conflictIn(e) == null) {
                throw e;
            }
        }
    }

    private Turn inTransaction() throws Exception {
        access.waitForLocks(false);
        Job locked = jobs.find(script.id(), access.forUpdate(false));
        job = locked;
        if (locked == null || !locked.checksum().equals(script.checksum()) || !jobs.fitsHistory(locked)) {
            return Turn.STOPPED;
        } else if (locked.isDone()) {
            return Turn.DONE;
        } else if (locked.isPaused() || !locked.problem().isEmpty()) {
            return Turn.STOPPED;
        }
        // A longer rest than this worker's own is another worker's, or comes from another clock.
        long restLeft = locked.dueAt() - locked.readAt();
        if (restLeft > 0 && restLeft <= pace.rest().toMillis()) {
            return Turn.after(Duration.ofMillis(restLeft));
        }
        rows = pace.rows(locked.position(), work.mostRows());
        boolean isStarted = locked.position().phase() != JobPosition.Phase.QUEUED
                && (locked.hasEffect() || locked.position().keyColumns().equals(table.keySignature()));
        JobPosition next = isStarted ? batch(locked) : watchdog.watch(this::start);
        long dueAt = System.currentTimeMillis() + (isStarted ? pace.rest().toMillis() : 0);
        try {
            session.historyAccess().write(List.of(jobs.advance(locked, isStarted, next, dueAt)));
        } catch (LockLostException e) {
            throw new SQLException(
                    "The code has gone on after an error that ended the batch's transaction. Let it throw such an error.",
                    e);
        }
        job = jobs.find(script.id(), "");
        return next.phase() == JobPosition.Phase.DONE ? Turn.DONE : Turn.after(isStarted ? pace.rest() : Duration.ZERO);
    }

    /** Fixes the last key, so that the work ends although rows are inserted. The server must agree that no row lies beyond it. */
    private JobPosition start() throws SQLException {
        KeyRange all = new KeyRange(access, table, List.of(), List.of());
        List<String> end = all.keyAt(0, true, "");
        if (end.isEmpty()) {
            return JobPosition.queued(0).in(JobPosition.Phase.DONE, 0);
        } else if (!access.isHighest(table, end)) {
            throw unusableKey();
        }
        long count = all.count(COUNTED_ROWS);
        long total = count < COUNTED_ROWS ? count : Math.max(count, access.estimateRows(table));
        return new JobPosition(JobPosition.Phase.STARTED, table.keySignature(), List.of(), end, 0, total, 0, 0, 0);
    }

    private SQLException unusableKey() {
        return new SQLException("The server does not compare the key of " + table.name()
                + " as it sorts it, so batches could miss rows.");
    }

    private JobPosition batch(Job locked) throws Exception {
        JobPosition at = locked.position();
        if (!at.keyColumns().equals(table.keySignature())) {
            throw new SQLException("The key of " + table.name() + " has changed since the first batch, from ("
                    + at.keyColumns() + ") to (" + table.keySignature()
                    + "). Change it back, or start from the top with the repair --rerun.");
        }
        session.historyAccess().write(List.of(jobs.touch(locked)));
        KeyRange rest = new KeyRange(access, table, at.lastKey(), at.endKey());
        long start = System.nanoTime();
        // The query locks each row that it passes. It waits only for a single row, since nobody can then be waiting for
        // this batch.
        boolean waits = rows == 1 && !pace.blockedFor().isZero();
        if (waits) {
            access.waitForLocks(true);
        }
        List<String> bound = watchdog.watch(() -> rest.keyAt(rows - 1, false, access.forUpdate(waits)));
        if (waits) {
            access.waitForLocks(false);
        }
        if (!bound.isEmpty() && bound.equals(at.lastKey())) {
            throw unusableKey();
        }
        List<String> last = bound.isEmpty() ? at.endKey() : bound;
        long count = bound.isEmpty() ? rest.count(rows) : rows;
        KeyRange range = new KeyRange(access, table, at.lastKey(), last);
        work.run(range);
        if (work.keepsRows() && !table.sideEffects().isEmpty() && range.count(count) < count) {
            throw new SQLException("A trigger of " + table.name()
                    + " changes keys or deletes rows, so a later batch could meet a row again.");
        }
        long nanos = System.nanoTime() - start;
        return new JobPosition(
                last.equals(at.endKey()) ? JobPosition.Phase.DONE : JobPosition.Phase.STARTED,
                at.keyColumns(),
                last,
                at.endKey(),
                at.rowsDone() + count,
                at.rowsTotal(),
                pace.afterBatch(rows, nanos),
                rate(locked, count),
                at.workMillis() + TimeUnit.NANOSECONDS.toMillis(nanos));
    }

    /** Returns the rows a second over about the last ten seconds. A time without any worker does not count. */
    private long rate(Job before, long count) {
        long idle = before.readAt() - before.dueAt();
        long millis = Math.max(
                1,
                System.currentTimeMillis()
                        - before.readAt()
                        + pace.rest().toMillis()
                        + (idle > 0 && idle < MILLIS_OF_RATE ? idle : 0));
        double weight = Math.min(
                1, (double) millis / Math.min(MILLIS_OF_RATE, before.position().workMillis() + millis));
        return Math.max(
                1,
                Math.round(weight * 1000 * count / millis
                        + (1 - weight) * before.position().rowsPerSecond()));
    }
}
