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
 * One call of a tool, which may make many runs. It stops when the run's timeout passes, its thread is interrupted or the JVM shuts
 * down. It keeps the JVM alive until it has cleaned up.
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

    /** Ends the call. It is no PilgrimException, so that no tool takes it for a failure of a script. */
    private static final class Stop extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Stop(String reason) {
            super(reason);
        }
    }

    /** Work that puts things back. */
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
            // The JVM may end before the caller has reported it.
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
            // The hook is running, and ends now.
        }
        if (interrupted) {
            caller.interrupt();
        }
    }

    /** Why it has to stop, or null. May be asked from any thread. */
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

    /** Ends the call if it has to stop. */
    public void check() {
        String reason = reason();
        if (reason != null) {
            holdInterrupt();
            throw new Stop(reason);
        }
    }

    /** Drivers fail on an interrupted thread, and the clean-up still needs them. */
    private void holdInterrupt() {
        if (Thread.interrupted()) {
            interrupted = true;
        }
    }

    public void noteTimeout(String reason) {
        timeout = reason;
    }

    /** Ends the call also if a statement or a script has passed its timeout. The text is added to the reason. */
    public void checkTimeout(String where) {
        check();
        if (timeout != null) {
            throw new Stop(timeout + where);
        }
    }

    public boolean isCleaningUp() {
        return cleansUp;
    }

    /** Nothing stops this work. */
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
