package dev.pilgrim.internal.run.settings;

import dev.pilgrim.api.Durations;
import dev.pilgrim.api.PilgrimException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One call of a tool such as rehearse or squash, which may make many runs. The call stops when the run timeout passes,
 * its thread is interrupted or the JVM shuts down. It keeps the JVM alive until it has cleaned up.
 */
public final class ToolCall {
    private static final long SHUTDOWN_GRACE_SECONDS = 30;

    private final Duration limit;
    private final long start = System.nanoTime();
    private final Thread caller = Thread.currentThread();
    private final CountDownLatch ended = new CountDownLatch(1);
    private volatile boolean shutsDown;
    private volatile boolean cleansUp;
    private volatile boolean interrupted;
    private volatile @Nullable String timeout;

    /**
     * Thrown to end the call. It is not a PilgrimException, so that no tool mistakes it for the failure of a script.
     */
    private static final class Stop extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Stop(String reason) {
            super(reason);
        }
    }

    /** Clean-up work for {@link ToolCall#cleanUp}. */
    public interface CleanUp {
        void run() throws SQLException;
    }

    private ToolCall(Duration limit) {
        this.limit = limit;
    }

    public static <T> T run(Configuration configuration, Function<Configuration, T> tool) {
        ToolCall call = new ToolCall(configuration.limits().run());
        Thread hook = new Thread(call::stopForShutdown, "pilgrim-shutdown");
        try {
            Runtime.getRuntime().addShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            call.shutsDown = true;
        }
        try {
            return tool.apply(configuration.with(configuration.limits().within(call)));
        } catch (Stop stop) {
            throw call.report(stop);
        } finally {
            call.end(hook);
        }
    }

    private PilgrimException report(Stop stop) {
        String problem = stop.getMessage() + " The target was only read, and no file was written.";
        if (shutsDown) {
            // Logs the problem here, since the JVM may end before the caller reports it.
            LoggerFactory.getLogger(ToolCall.class).warn("{}", problem);
        }
        PilgrimException failure = new PilgrimException(
                problem, shutsDown || interrupted ? "Run it again." : "Raise that timeout, and run it again.");
        Stream.of(stop.getSuppressed()).forEach(failure::addSuppressed);
        return failure;
    }

    private void stopForShutdown() {
        shutsDown = true;
        try {
            if (!ended.await(SHUTDOWN_GRACE_SECONDS, TimeUnit.SECONDS)) {
                LoggerFactory.getLogger(ToolCall.class)
                        .warn("The command did not stop in time. The next one empties its scratch database.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void end(Thread hook) {
        ended.countDown();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            // The JVM is shutting down. The hook is running, and returns because the latch is released.
        }
        if (interrupted) {
            caller.interrupt();
        }
    }

    /** Returns why the call has to stop, or null. Any thread may call this. */
    public @Nullable String reason() {
        if (cleansUp) {
            return null;
        } else if (shutsDown) {
            return "The process was told to stop.";
        } else if (interrupted || caller.isInterrupted()) {
            return "The thread was interrupted.";
        }
        return !limit.isZero() && System.nanoTime() - start > limit.toNanos()
                ? "The command passed its timeout of " + Durations.format(limit) + "."
                : null;
    }

    /** Throws if the call has to stop. */
    public void check() {
        String reason = reason();
        if (reason != null) {
            holdInterrupt();
            throw new Stop(reason);
        }
    }

    /**
     * Clears the thread's interrupt flag until the call ends. Drivers fail on an interrupted thread, and the clean-up
     * still needs them.
     */
    private void holdInterrupt() {
        if (Thread.interrupted()) {
            interrupted = true;
        }
    }

    public void noteTimeout(String reason) {
        timeout = reason;
    }

    /**
     * Like {@link #check}, but also throws if a statement or a script has passed its timeout. Appends {@code where} to
     * the message of that timeout.
     */
    public void checkTimeout(String where) {
        check();
        if (timeout != null) {
            throw new Stop(timeout + where);
        }
    }

    public boolean isCleaningUp() {
        return cleansUp;
    }

    /** Runs clean-up work, which no timeout, interrupt or shutdown request stops. */
    public void cleanUp(CleanUp work) throws SQLException {
        holdInterrupt();
        cleansUp = true;
        try {
            work.run();
        } finally {
            cleansUp = false;
        }
    }
}
