package dev.pilgrim.internal.run.supervision;

import dev.pilgrim.api.Durations;
import dev.pilgrim.internal.dialect.LockInspector;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Timeouts;
import dev.pilgrim.internal.run.settings.ToolCall;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends the running statement when a time limit passes, the run's thread is interrupted or the JVM shuts down. */
public final class Watchdog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);
    private static final long TICK_MILLIS = 100;
    private static final int TICKS_BETWEEN_CANCELS = 5;
    private static final int TICKS_BEFORE_ABORT = 150;
    private static final long SHUTDOWN_GRACE_SECONDS = 30;

    private final Session session;
    private final Timeouts limits;
    private final EventPublisher events;
    private final Thread runner = Thread.currentThread();
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread hook = new Thread("pilgrim-shutdown") {
        @Override
        public void run() {
            stopForShutdown();
        }
    };
    private volatile @Nullable String reason;
    private volatile @Nullable LockWatcher locks;
    private volatile @Nullable Runnable onTick;
    private volatile boolean hasTimedOut;
    private Duration runLimit;
    private Duration scriptLimit = Duration.ZERO;
    private long scriptStart;
    private long statementStart;
    private volatile boolean inStatement;
    private boolean timesStatement;
    private boolean timesEach;
    private boolean interrupted;
    private int ticksSinceCancel;

    public Watchdog(Session session, Timeouts limits, EventPublisher events) {
        this.session = session;
        this.limits = limits;
        this.events = events;
        this.runLimit = limits.run();
    }

    public Watchdog start() {
        try {
            // Adds no shutdown hook inside a ToolCall, which has its own hook.
            if (limits.call() == null) {
                Runtime.getRuntime().addShutdownHook(hook);
            }
        } catch (IllegalStateException shuttingDown) {
            reason = "The process is shutting down.";
        }
        Thread ticker = new Thread("pilgrim-watchdog") {
            @Override
            public void run() {
                watch();
            }
        };
        ticker.setDaemon(true);
        ticker.start();
        return this;
    }

    /** Prepares the connection for scripts, and starts a watchdog that also says when a statement waits for a lock. */
    public static Watchdog over(OpenDatabase database, EventPublisher events) throws SQLException {
        database.borrowed().prepareForScripts();
        Watchdog watchdog =
                new Watchdog(database.session(), database.configuration().limits(), events);
        LockInspector inspector = database.session().lockInspector();
        watchdog.locks =
                inspector == null ? null : new LockWatcher(database.borrowed(), inspector, () -> watchdog.inStatement);
        return watchdog.start();
    }

    /** Names the script, and the statement if it is known, for the log line about a lock. */
    public void about(String script, String statement) {
        LockWatcher watcher = locks;
        if (watcher != null) {
            watcher.about(script, statement);
        }
    }

    /** Limits each wait for a lock, until the connection is reset. */
    public void limitLockWaits(Duration limit) throws SQLException {
        session.connectionState().limitLockWaits(limit);
        LockWatcher watcher = locks;
        if (watcher != null) {
            watcher.expect(limit);
        }
    }

    /** Describes the sessions whose lock a statement has just waited for, or returns null. */
    public @Nullable String blockers() {
        LockWatcher watcher = locks;
        return watcher == null ? null : watcher.blockers();
    }

    /** Has the watchdog's thread do this a few times a second while a statement runs. Null ends that. */
    public void duringStatements(@Nullable Runnable work) {
        onTick = work;
    }

    /** Whether the run has to stop because a script or a statement has passed its time limit. */
    public boolean hasTimedOut() {
        return hasTimedOut;
    }

    /** Makes the run stop. Any thread may call this. */
    public void stop(String why) {
        reason = why;
    }

    private void watch() {
        try {
            while (!closed.await(TICK_MILLIS, TimeUnit.MILLISECONDS)) {
                tick();
                LockWatcher watcher = locks;
                Runnable work = onTick;
                if (watcher != null) {
                    watcher.tick();
                }
                if (work != null && inStatement) {
                    work.run();
                }
                events.tick();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void stopForShutdown() {
        reason = "The process was told to stop.";
        try {
            if (!closed.await(SHUTDOWN_GRACE_SECONDS, TimeUnit.SECONDS)) {
                LOG.warn("The run did not stop in time. {} shows where the database stands.", Phrase.command("status"));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * Cancels the running statement if the run has to stop. Holds the monitor meanwhile, so that a late cancel cannot
     * hit the rollback that follows.
     */
    private synchronized void tick() {
        if (!inStatement || !isDue()) {
            return;
        }
        try {
            if (ticksSinceCancel == TICKS_BEFORE_ABORT) {
                session.sql().connection().abort(Runnable::run);
            } else if (ticksSinceCancel % TICKS_BETWEEN_CANCELS == 0) {
                session.statements().cancel();
            }
        } catch (SQLException | RuntimeException e) {
            LOG.debug("Cancelling the statement failed", e);
        }
        ticksSinceCancel++;
    }

    private boolean isDue() {
        long now = System.nanoTime();
        ToolCall call = limits.call();
        if (reason != null || (call != null && call.isCleaningUp())) {
            return reason != null;
        } else if (call != null && call.reason() != null) {
            reason = call.reason();
        } else if (session.lock().hasExpired()) {
            reason = "The lease on the migration lock could not be extended in time, or was taken over.";
        } else if (runner.isInterrupted()) {
            reason = "The run's thread was interrupted.";
        } else if (!runLimit.isZero() && events.elapsed().compareTo(runLimit) > 0) {
            reason = "The run passed its timeout of " + Durations.format(runLimit) + ".";
        } else if (!scriptLimit.isZero() && now - scriptStart > scriptLimit.toNanos()) {
            hasTimedOut = true;
            reason = "The script passed its timeout of " + Durations.format(scriptLimit) + ".";
        } else if (inStatement
                && timesStatement
                && !limits.statement().isZero()
                && now - (timesEach ? session.sql().runningSince() : statementStart)
                        > limits.statement().toNanos()) {
            hasTimedOut = true;
            reason = "The statement passed its timeout of " + Durations.format(limits.statement()) + ".";
        }
        if (reason != null && call != null) {
            call.noteTimeout(reason);
        }
        return reason != null;
    }

    /** Why the run has to stop, or null. */
    @Nullable
    public String reason() {
        return reason;
    }

    public synchronized void check() throws StoppedException {
        if (isDue()) {
            holdInterrupt();
            throw new StoppedException(String.valueOf(reason));
        }
    }

    /**
     * Clears the thread's interrupt flag until {@link #close}. Drivers and file channels fail on an interrupted thread,
     * and the rollback still needs them.
     */
    private void holdInterrupt() {
        interrupted |= Thread.interrupted();
    }

    public void sleep(long millis) throws StoppedException {
        for (long left = millis; left > 0; left -= TICK_MILLIS) {
            check();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(Math.min(left, TICK_MILLIS)));
        }
        check();
    }

    public synchronized void limitScript(Duration limit) {
        scriptLimit = limit;
        scriptStart = System.nanoTime();
    }

    public synchronized void enterStatement() throws StoppedException {
        check();
        inStatement = true;
        timesStatement = true;
        timesEach = false;
        ticksSinceCancel = 0;
        statementStart = System.nanoTime();
    }

    /** Work that sends Pilgrim's own statements, not those of a script. */
    public interface Work<T> {
        T run() throws SQLException;
    }

    /** Runs the work, and times and cancels each of its statements like a script's statement. */
    public <T> T watch(Work<T> work) throws SQLException {
        session.sql().restartClock();
        synchronized (this) {
            enterStatement();
            timesEach = true;
        }
        try {
            return work.run();
        } catch (SQLException e) {
            throw reason == null ? e : new StoppedException(reason);
        } finally {
            leaveStatement();
        }
    }

    /**
     * Marks the start of Java code, which can be cancelled at any point but has no statement timeout. The code may send
     * statements that the watchdog does not see.
     */
    public synchronized void enterJava() {
        inStatement = true;
        timesStatement = false;
    }

    /** Marks the end of a statement, and returns whether the statement was cancelled. */
    public synchronized boolean leaveStatement() {
        inStatement = false;
        if (reason != null) {
            holdInterrupt();
        }
        return ticksSinceCancel > 0;
    }

    /** Clears the stop reason and the run timeout, so that a stopped run can undo its work. */
    public synchronized void allowCleanUp() {
        reason = null;
        runLimit = Duration.ZERO;
    }

    @Override
    public void close() {
        closed.countDown();
        LockWatcher watcher = locks;
        if (watcher != null) {
            watcher.close();
        }
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            LOG.debug("The run ends during shutdown");
        }
        if (interrupted) {
            runner.interrupt();
        }
    }
}
