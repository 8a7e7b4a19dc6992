package dev.pilgrim.internal.run.supervision;

import java.sql.SQLException;

/** The run was cancelled, or ran out of time. */
public final class StoppedException extends SQLException {
    private static final long serialVersionUID = 1L;

    public StoppedException(String reason) {
        super(reason);
    }
}
