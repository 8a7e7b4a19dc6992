package dev.pilgrim.internal.dialect.common.lock;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Keeps runs on one history table apart, and is gone, at once or soon, when its holder dies. No method waits for it. */
public interface MigrationLock {
    boolean tryAcquire() throws SQLException;

    /** Whether this run still holds it. */
    boolean isHeld() throws SQLException;

    /** Who holds it, as far as the server tells, or null if nobody does. Only reads. */
    @Nullable
    String holder() throws SQLException;

    void release() throws SQLException;

    /** Whether it was held and has run out. It asks no server, and may be called from any thread. */
    default boolean hasExpired() {
        return false;
    }

    /** Removes what it has left in a scratch database. */
    default void discard() throws SQLException {}

    /** Whether each commit frees the lock for a moment, in which another run may take over. */
    default boolean lapsesAtCommit() {
        return false;
    }

    /** Makes the lock outlast commits from its next acquisition on, whatever that costs. */
    default void holdAcrossCommits() {}
}
