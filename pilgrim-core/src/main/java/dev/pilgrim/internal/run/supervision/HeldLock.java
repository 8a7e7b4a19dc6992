package dev.pilgrim.internal.run.supervision;

import dev.pilgrim.api.Durations;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Waits for the migration lock by polling, with no transaction open between the tries. */
public final class HeldLock implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HeldLock.class);
    private static final long LONGEST_PAUSE_MILLIS = 250;
    private static final Duration BETWEEN_LOG_LINES = Duration.ofSeconds(30);

    private final MigrationLock lock;
    private final Duration limit;
    private final Watchdog watchdog;
    private final EventPublisher events;
    private boolean held;

    public HeldLock(MigrationLock lock, Duration limit, Watchdog watchdog, EventPublisher events) {
        this.lock = lock;
        this.limit = limit;
        this.watchdog = watchdog;
        this.events = events;
    }

    public void acquire() throws SQLException {
        if (held) {
            return;
        }
        long start = System.nanoTime();
        Duration nextLogLine = Duration.ZERO;
        watchdog.check();
        for (long pause = 10; !lock.tryAcquire(); pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
            Duration waited = Duration.ofNanos(System.nanoTime() - start);
            if (waited.compareTo(limit) >= 0) {
                throw new PilgrimException(
                        "The migration lock is held by " + holder() + ", and was not freed within "
                                + Durations.format(limit) + ".",
                        "Wait for that run, or raise the `lock-wait` setting. The lock goes by itself when its holder ends.");
            }
            if (waited.compareTo(nextLogLine) >= 0) {
                LOG.info("Waiting for the migration lock, which is held by {}", holder());
                nextLogLine = waited.plus(BETWEEN_LOG_LINES);
            }
            watchdog.sleep(pause / 2 + ThreadLocalRandom.current().nextLong(pause));
        }
        held = true;
        Duration waited = Duration.ofNanos(System.nanoTime() - start);
        LOG.info("Got the migration lock{}", nextLogLine.isZero() ? "" : " after " + Durations.format(waited));
        events.lockAcquired(waited);
    }

    /**
     * Acquires the lock so that it stays held across commits, for work that commits before it is done. Returns whether
     * a held lock had to be released first, in which case the history may have changed.
     */
    public boolean acquireAcrossCommits() throws SQLException {
        boolean lapsed = held && lock.lapsesAtCommit();
        pause();
        lock.holdAcrossCommits();
        acquire();
        return lapsed;
    }

    /** Releases the lock if holding it keeps a transaction open. Call this before a wait. */
    public void pause() {
        if (lock.lapsesAtCommit()) {
            close();
        }
    }

    private String holder() throws SQLException {
        return Excerpt.line(Objects.requireNonNullElse(lock.holder(), "another run"), 300);
    }

    @Override
    public void close() {
        try {
            if (held) {
                held = false;
                lock.release();
            }
        } catch (SQLException e) {
            LOG.warn("The migration lock could not be released, and goes with its connection: {}", e.getMessage());
        }
    }
}
