package dev.pilgrim.api;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Does the queued work of one database, a batch at a time, on the caller's thread. Any number of processes may have one.
 * Not meant to be implemented by users: methods may be added.
 */
public interface BackgroundWorker {
    /**
     * Runs one batch or one long statement, and gives the connection back. A failure is logged and shows in the status.
     *
     * @return how long to wait before the next call, or null if no work of these scripts is left
     */
    @Nullable
    Duration work();

    /** Rolls back what is under way, and makes {@link #work} return null from now on. Any thread may call this. */
    void stop();
}
