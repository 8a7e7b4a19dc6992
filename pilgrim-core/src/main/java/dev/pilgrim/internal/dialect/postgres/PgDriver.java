package dev.pilgrim.internal.dialect.postgres;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/** Wraps every use of pgjdbc's own interfaces, so that the other classes work with a driver that lacks them. */
final class PgDriver {
    private final PGConnection connection;

    private PgDriver(PGConnection connection) {
        this.connection = connection;
    }

    static @Nullable PgDriver of(Connection connection) throws SQLException {
        try {
            return connection.isWrapperFor(PGConnection.class)
                    ? new PgDriver(connection.unwrap(PGConnection.class))
                    : null;
        } catch (NoClassDefFoundError anotherDriver) {
            return null;
        }
    }

    /** Returns the process id that the server reported at login. A pooler reports an invented id. */
    int announcedPid() {
        return connection.getBackendPID();
    }

    /**
     * Sets the prepare threshold, and returns the previous value. Zero turns off named prepared statements, which a
     * pooler mixes up.
     */
    int swapPrepareThreshold(int threshold) {
        int former = connection.getPrepareThreshold();
        connection.setPrepareThreshold(threshold);
        return former;
    }

    long copyIn(String command, InputStream data) throws SQLException {
        try {
            return connection.getCopyAPI().copyIn(command, data);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void cancel() throws SQLException {
        connection.cancelQuery();
    }

    /**
     * Returns the index of the failed batch entry, which is the first number in the driver's message, or -1. The update
     * counts do not help, since in a transaction the driver marks every entry as failed.
     */
    static int failedEntry(String message, int size) {
        int entry = -1;
        for (int i = 0; i < message.length() && entry < size; i++) {
            int digit = Character.digit(message.charAt(i), 10);
            if (digit >= 0) {
                entry = Math.max(entry, 0) * 10 + digit;
            } else if (entry >= 0) {
                break;
            }
        }
        return entry < size ? entry : -1;
    }
}
