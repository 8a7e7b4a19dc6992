package dev.pilgrim.internal.run.supervision;

import dev.pilgrim.internal.dialect.LockInspector;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks, from a second connection, whether a slow statement waits for a lock, and logs who holds it. */
final class LockWatcher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LockWatcher.class);
    private static final long USUAL_MILLIS = 250;
    private static final long NANOS_BETWEEN_LOG_LINES = TimeUnit.SECONDS.toNanos(10);
    private static final long NANOS_OF_NEWS = TimeUnit.SECONDS.toNanos(2);
    private static final long NANOS_UNTIL_IDLE = TimeUnit.SECONDS.toNanos(5);

    private final BorrowedConnection borrowed;
    private final LockInspector inspector;
    private final BooleanSupplier isInStatement;
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile String script = "The run";
    private volatile String statement = "";
    private volatile long millis = USUAL_MILLIS;
    private volatile @Nullable String blockers;
    private volatile long seenAt;
    private @Nullable Thread thread;
    private long loggedAt = System.nanoTime() - NANOS_BETWEEN_LOG_LINES;

    LockWatcher(BorrowedConnection borrowed, LockInspector inspector, BooleanSupplier isInStatement) {
        this.borrowed = borrowed;
        this.inspector = inspector;
        this.isInStatement = isInStatement;
    }

    void about(String id, String sql) {
        script = id;
        statement = sql;
    }

    /** Looks often enough to see a wait that ends after this time. */
    void expect(Duration lockTimeout) {
        millis = Math.max(10, Math.min(USUAL_MILLIS, lockTimeout.toMillis() / 4));
        if (millis < USUAL_MILLIS) {
            start();
        }
    }

    /** Starts the thread once a statement is slow, so that a quick run needs no second connection. */
    void tick() {
        if (isSlow(2)) {
            start();
        }
    }

    private boolean isSlow(int looks) {
        return isInStatement.getAsBoolean()
                && System.nanoTime() - borrowed.session().sql().runningSince()
                        >= TimeUnit.MILLISECONDS.toNanos(looks * millis);
    }

    private synchronized void start() {
        if (thread == null && closed.getCount() > 0) {
            thread = new Thread(this::watch, "pilgrim-lock-watcher");
            thread.setDaemon(true);
            thread.start();
        }
    }

    /** Returns whom a statement has waited for a moment ago, or null. */
    @Nullable
    String blockers() {
        return System.nanoTime() - seenAt < NANOS_OF_NEWS ? blockers : null;
    }

    private void watch() {
        try {
            while (!closed.await(millis, TimeUnit.MILLISECONDS)) {
                if (isSlow(1) && !watchWhileSlow()) {
                    return;
                }
            }
        } catch (SQLException | RuntimeException e) {
            LOG.debug("Cannot look for locks: {}", e.getClass().getName());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns false if there is no second connection to be had. */
    private boolean watchWhileSlow() throws SQLException, InterruptedException {
        try (Connection connection = borrowed.connectBeside()) {
            if (connection == null) {
                return false;
            }
            long slowAt = System.nanoTime();
            // Without auto-commit the server would show the same sessions again, so such a connection goes back at
            // once.
            do {
                if (isSlow(1)) {
                    slowAt = System.nanoTime();
                    look(new Sql(connection));
                }
            } while (connection.getAutoCommit()
                    && System.nanoTime() - slowAt < NANOS_UNTIL_IDLE
                    && !closed.await(millis, TimeUnit.MILLISECONDS));
            return true;
        }
    }

    private void look(Sql other) throws SQLException {
        String found = inspector.blockers(other, statement);
        if (found == null) {
            return;
        }
        blockers = found;
        seenAt = System.nanoTime();
        if (seenAt - loggedAt >= NANOS_BETWEEN_LOG_LINES) {
            loggedAt = seenAt;
            LOG.warn("{} waits for a lock of {}", script, found);
        }
    }

    @Override
    public void close() {
        closed.countDown();
    }
}
