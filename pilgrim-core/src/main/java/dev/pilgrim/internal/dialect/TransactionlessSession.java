package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.LockLostException;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.SQLException;
import java.util.List;

/** A session on a database where each statement takes effect at once, and scripts cannot change connection settings. */
public abstract class TransactionlessSession extends LeasedSession {
    protected TransactionlessSession(Sql sql, SessionOptions options) {
        super(sql, options);
    }

    /** Performs a history write in a database-specific way. Returns false if the write should be sent unchanged. */
    protected boolean writeInOwnWay(HistoryWrite write) throws SQLException {
        return false;
    }

    @Override
    public HistoryAccess historyAccess() {
        return new HistoryAccess(this) {
            @Override
            public void await() throws SQLException {
                awaitReplica();
            }

            @Override
            public String toRead(String query, boolean hasParameters) {
                return toReadFreshRows(query);
            }

            /**
             * Checks the lease before each write. Without transactions, nothing else stops a run that has lost the
             * lock.
             */
            @Override
            public void write(List<HistoryWrite> writes) throws SQLException {
                for (HistoryWrite write : writes) {
                    if (lock().hasExpired()) {
                        throw new LockLostException();
                    }
                    if (!writeInOwnWay(write)) {
                        super.write(List.of(write));
                    }
                }
            }
        };
    }

    @Override
    public TransactionControl transactions() {
        return new TransactionControl(this) {
            @Override
            public void begin() {}

            @Override
            public void commit() {}

            @Override
            public void rollback() {}
        };
    }

    protected String toReadFreshRows(String query) {
        return query;
    }

    /** Waits until this node has the whole history. */
    protected void awaitReplica() throws SQLException {}
}
