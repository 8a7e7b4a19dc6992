package dev.pilgrim.internal.dialect.common.jdbc;

import java.sql.SQLException;

/** This run no longer holds the migration lock, and so must not go on. */
public final class LockLostException extends SQLException {
    private static final long serialVersionUID = 1L;

    public LockLostException() {
        super("This run has lost the migration lock, or its row in the history was changed by someone else.");
    }
}
