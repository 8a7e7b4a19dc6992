package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.jdbc.LockLostException;
import dev.pilgrim.internal.jdbc.SessionOptions;
import dev.pilgrim.internal.jdbc.Sql;
import dev.pilgrim.internal.jdbc.Write;
import java.sql.SQLException;
import java.util.List;

/** A connection on which each statement takes effect at once, and no script can set anything. */
public abstract class TransactionlessSession extends LeasedSession {
    protected TransactionlessSession(Sql sql, SessionOptions options) {
        super(sql, options);
    }

    @Override
    public final void begin() {}

    @Override
    public final void commit() {}

    @Override
    public final void rollback() {}

    @Override
    public final void reset() {}

    /** Nothing is left to fence a write but the lease itself. */
    @Override
    public final void write(List<Write> writes) throws SQLException {
        for (Write write : writes) {
            if (lock().hasExpired()) {
                throw new LockLostException();
            }
            write(write);
        }
    }

    protected void write(Write write) throws SQLException {
        super.write(List.of(write));
    }
}
