package dev.pilgrim.internal.dialect.common.lock;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * Allows only one run at a time on a history table. The lock is released, at once or soon, when its holder dies. No
 * method waits for the lock.
 */
public interface MigrationLock {
    boolean tryAcquire() throws SQLException;

    /** Whether this run still holds the lock. */
    boolean isHeld() throws SQLException;

    /**
     * Describes the lock's holder, as far as the server shows it, or returns null if the lock is free. Writes nothing.
     */
    @Nullable
    String holder() throws SQLException;

    void release() throws SQLException;

    /**
     * Whether this run held the lock and the lock has expired. This does not contact the server, and any thread may
     * call it.
     */
    default boolean hasExpired() {
        return false;
    }

    /** Removes what the lock has left in a scratch database. */
    default void discard() throws SQLException {}

    /** Whether each commit frees the lock for a moment, in which another run may take over. */
    default boolean lapsesAtCommit() {
        return false;
    }

    /** Makes the lock survive commits, starting with the next acquisition, even if that needs a second connection. */
    default void holdAcrossCommits() {}
}
