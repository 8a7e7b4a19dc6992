package dev.pilgrim.internal.dialect.common.lock;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Pilgrim's lock together with another tool's lock. A waiting run holds neither lock, so the two cannot deadlock. */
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
