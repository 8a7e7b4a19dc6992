package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/**
 * The migration lock as a PostgreSQL advisory lock.
 *
 * <p>The lock is always polled. A run that waited inside a statement would hold a snapshot, and a concurrent index
 * build waits for all snapshots. Behind a pooler the lock belongs to a transaction, since only a transaction stays on
 * one server connection.
 */
final class AdvisoryLock implements MigrationLock {
    private static final String IN_PG_LOCKS =
            " FROM pg_catalog.pg_locks l LEFT JOIN pg_catalog.pg_stat_activity a ON a.pid = l.pid"
                    + " WHERE l.locktype = 'advisory' AND l.granted AND l.objsubid = 1"
                    + " AND l.database = (SELECT oid FROM pg_catalog.pg_database WHERE datname = pg_catalog.current_database())"
                    + " AND (l.classid::bigint << 32 | l.objid::bigint) = ";

    private final Sql sql;
    private final long key;
    private final SessionOptions.Connections connections;
    private Scope scope;
    private @Nullable Sql guard;
    private @Nullable Long secondKey;
    private boolean held;
    private boolean inTransaction;

    private enum Scope {
        CONNECTION,
        /** Each transaction of the run takes the lock again. */
        EACH_TRANSACTION,
        /** A second connection holds the lock, in a transaction that stays open. */
        GUARD
    }

    AdvisoryLock(Sql sql, long key, boolean pooled, SessionOptions.Connections connections) {
        this.sql = sql;
        this.key = key;
        this.connections = connections;
        this.scope = pooled ? Scope.EACH_TRANSACTION : Scope.CONNECTION;
    }

    /**
     * Makes each later acquisition also take the advisory lock with this key. The acquisition succeeds only if it gets
     * both.
     */
    void alsoTake(long otherKey) {
        secondKey = otherKey;
    }

    private boolean call(String function, long number) throws SQLException {
        return sql.value("SELECT pg_catalog." + function + "(" + number + ")::int")
                .equals("1");
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        if (scope == Scope.CONNECTION) {
            held = call("pg_try_advisory_lock", key);
            if (held && secondKey != null && !call("pg_try_advisory_lock", secondKey)) {
                held = false;
                call("pg_advisory_unlock", key);
            }
            return held;
        }
        if (scope == Scope.GUARD) {
            guard = openGuard();
        }
        beginLocked("");
        if (!held) {
            release();
        }
        return held;
    }

    private Sql openGuard() throws SQLException {
        try {
            Connection connection = connections.open();
            connection.setAutoCommit(true);
            return new Sql(connection);
        } catch (SQLException e) {
            throw new SQLException(
                    "Behind a pooler, a script that runs outside a transaction needs a second connection for the lock: "
                            + e.getMessage(),
                    e);
        }
    }

    /** Ends the run's transaction with {@code command}, and takes the lock again in the same round trip. */
    void endAndRetake(String command) throws SQLException {
        beginLocked(command + "; ");
    }

    private void beginLocked(String prefix) throws SQLException {
        held = false;
        inTransaction = true;
        // Use READ COMMITTED, so that the history is read as it is after the lock is taken. The final SET releases the
        // SELECT's snapshot.
        try (Statement statement = (guard == null ? sql : guard).plain()) {
            boolean rows = statement.execute(prefix + "BEGIN ISOLATION LEVEL READ COMMITTED;"
                    + " SELECT pg_catalog.pg_try_advisory_xact_lock(" + key + ")"
                    + (secondKey == null ? ";" : " AND pg_catalog.pg_try_advisory_xact_lock(" + secondKey + ");")
                    + " SET LOCAL idle_in_transaction_session_timeout = 0");
            while (!rows) {
                rows = statement.getMoreResults();
            }
            try (ResultSet result = statement.getResultSet()) {
                held = result.next() && result.getBoolean(1);
            }
        }
    }

    /** Whether the run's own connection is inside a transaction that this lock opened. */
    boolean keepsTransactionOpen() {
        return scope == Scope.EACH_TRANSACTION && inTransaction;
    }

    @Override
    public boolean isHeld() throws SQLException {
        if (scope == Scope.CONNECTION) {
            return !sql.value("SELECT 1" + IN_PG_LOCKS + key + " AND l.pid = pg_catalog.pg_backend_pid()")
                    .isEmpty();
        }
        try {
            if (guard != null) {
                guard.execute("SHOW transaction_isolation");
            }
            return held;
        } catch (SQLException guardIsGone) {
            return false;
        }
    }

    @Override
    public @Nullable String holder() throws SQLException {
        String holder = sql.value("SELECT pg_catalog.concat_ws(', ', 'server process ' || l.pid, 'user ' || a.usename,"
                + " 'application ' || NULLIF(a.application_name, ''), 'from ' || pg_catalog.host(a.client_addr))"
                + IN_PG_LOCKS + key);
        return holder.isEmpty() ? null : holder;
    }

    @Override
    public void release() throws SQLException {
        boolean wasHeld = held;
        held = false;
        inTransaction = false;
        Sql second = guard;
        guard = null;
        if (second != null) {
            Connection connection = second.connection();
            try (connection) {
                second.execute("COMMIT");
            }
        } else if (scope != Scope.CONNECTION) {
            sql.execute("COMMIT");
        } else if (wasHeld && !unlock()) {
            throw new SQLException(
                    "The connection no longer held the lock. Behind a pooler, set `pooler` to transaction.");
        }
    }

    private boolean unlock() throws SQLException {
        if (secondKey != null) {
            call("pg_advisory_unlock", secondKey);
        }
        return call("pg_advisory_unlock", key);
    }

    @Override
    public boolean lapsesAtCommit() {
        return scope == Scope.EACH_TRANSACTION;
    }

    @Override
    public void holdAcrossCommits() {
        scope = scope == Scope.CONNECTION ? scope : Scope.GUARD;
    }
}
