package dev.pilgrim.internal.dialect.common.lock;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Pilgrim's lock together with another tool's. A waiter holds neither, so the two cannot block each other. */
public record PairedLock(MigrationLock own, MigrationLock other) implements MigrationLock {
    @Override
    public boolean tryAcquire() throws SQLException {
        if (!own.tryAcquire()) {
            return false;
        }
        boolean both = other.tryAcquire();
        if (!both) {
            own.release();
        }
        return both;
    }

    @Override
    public boolean isHeld() throws SQLException {
        return own.isHeld();
    }

    @Override
    public @Nullable String holder() throws SQLException {
        return own.holder();
    }

    @Override
    public void release() throws SQLException {
        try {
            other.release();
        } finally {
            own.release();
        }
    }
}
