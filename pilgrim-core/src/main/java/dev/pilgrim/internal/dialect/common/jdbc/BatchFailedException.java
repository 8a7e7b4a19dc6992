package dev.pilgrim.internal.dialect.common.jdbc;

import java.sql.SQLException;

/** One of several statements that were sent together failed. */
public final class BatchFailedException extends SQLException {
    private static final long serialVersionUID = 1L;

    private final int index;

    public BatchFailedException(int index, SQLException cause) {
        super(cause.getMessage(), cause.getSQLState(), cause);
        this.index = index;
    }

    /** Returns the failed statement's index in the batch, or -1 if the driver does not report it. */
    public int index() {
        return index;
    }
}
