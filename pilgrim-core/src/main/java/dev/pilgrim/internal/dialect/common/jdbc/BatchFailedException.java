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

    /** The failed statement's place in the batch, or -1 if the driver does not tell. */
    public int index() {
        return index;
    }
}
