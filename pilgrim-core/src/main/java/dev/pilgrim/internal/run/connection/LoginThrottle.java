package dev.pilgrim.internal.run.connection;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Keeps many tenants or a health check from repeating a refused login until the server locks the account. */
final class LoginThrottle {
    private static final int WITHOUT_PAUSE = 2;
    private static final long FIRST_PAUSE_NANOS = 60_000_000_000L;

    private final ReentrantLock oneAtATime = new ReentrantLock();
    private volatile boolean lastSucceeded;
    private int inARow;
    private long lastAt;
    private @Nullable Exception last;

    /**
     * Fails while a pause lasts. Until a login has succeeded, also waits for any other login in progress, so that only
     * one runs at a time.
     */
    void beforeLogin() throws SQLException {
        if (!lastSucceeded) {
            oneAtATime.lock();
        }
        try {
            requireNoPause();
        } catch (SQLException e) {
            afterLogin();
            throw e;
        }
        if (lastSucceeded) {
            afterLogin();
        }
    }

    void afterLogin() {
        if (oneAtATime.isHeldByCurrentThread()) {
            oneAtATime.unlock();
        }
    }

    /** Fails with the last refusal while a pause lasts. Each pause is four times as long as the one before. */
    private synchronized void requireNoPause() throws SQLException {
        if (inARow >= WITHOUT_PAUSE
                && System.nanoTime() - lastAt < FIRST_PAUSE_NANOS << Math.min(2 * (inARow - WITHOUT_PAUSE), 20)) {
            throw new SQLException(
                    "The login was refused " + inARow + " times, so it is not tried again for now: "
                            + requireNonNull(last).getMessage(),
                    "28000",
                    last);
        }
    }

    synchronized void succeeded() {
        inARow = 0;
        lastSucceeded = true;
    }

    synchronized void failed(Exception failure) {
        if (ConnectFailure.of(failure) == ConnectFailure.LOGIN_REFUSED) {
            inARow++;
            lastSucceeded = false;
            lastAt = System.nanoTime();
            last = failure;
        }
    }
}
