package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.LeaseLock;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import dev.pilgrim.internal.dialect.common.lock.PairedLock;
import dev.pilgrim.internal.dialect.common.lock.RowLeaseStore;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The migration lock on MySQL and MariaDB: a named lock, which holds on one node only. If a cluster refuses named
 * locks, a lease is used instead. With the option {@code lease-time}, a lease is taken in addition on any server.
 */
final class MysqlLock implements MigrationLock {
    // The errors of servers that refuse GET_LOCK: Percona XtraDB Cluster and some versions of MariaDB Galera.
    private static final Set<Integer> REFUSALS = Set.of(1105, 1235);

    private final Session session;
    private final SchemaLocation location;
    private final SessionOptions options;
    private final boolean wantsLease;
    private @Nullable MigrationLock named;
    private @Nullable LeaseLock lease;
    private boolean lookedForCluster;

    MysqlLock(Session session, SchemaLocation location, SessionOptions options) {
        this.session = session;
        this.location = location;
        this.options = options;
        this.wantsLease = options.databaseOptions().containsKey(LeaseLock.TIME_OPTION);
        this.named = new NamedLock(session.sql(), location);
    }

    /** Adds a second named lock. The migration lock then counts as held only if both named locks are held. */
    void alsoTake(String name) {
        named = named == null ? null : new PairedLock(named, new NamedLock(session.sql(), name));
    }

    /** Returns whether a lease is used. The answer is reliable only after an attempt to take the lock. */
    boolean usesLease() {
        return wantsLease || named == null;
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        try {
            if (named != null && !named.tryAcquire()) {
                return false;
            }
        } catch (SQLException e) {
            giveUpNamedLock(e);
        }
        if (!usesLease()) {
            warnOfCluster();
            return true;
        }
        boolean isLeased = false;
        try {
            isLeased = lease().tryAcquire();
            return isLeased;
        } finally {
            if (!isLeased && named != null) {
                named.release();
            }
        }
    }

    private void giveUpNamedLock(SQLException failure) throws SQLException {
        if (!REFUSALS.contains(failure.getErrorCode())
                || !String.valueOf(failure.getMessage()).contains("_LOCK")) {
            throw failure;
        }
        named = null;
    }

    private void warnOfCluster() throws SQLException {
        if (!lookedForCluster
                && session
                        .sql()
                        .rows(
                                "SHOW VARIABLES WHERE Variable_name IN ('wsrep_on', 'group_replication_enforce_update_everywhere_checks')")
                        .stream()
                        .anyMatch(variable -> variable.get(1).equals("ON"))) {
            LoggerFactory.getLogger(MysqlLock.class)
                    .warn("This cluster can have several writers, and the migration lock holds on one node only."
                            + " Send all runs to one node, or give each the database option lease-time.");
        }
        lookedForCluster = true;
    }

    private LeaseLock lease() {
        if (lease == null) {
            String table = session.names().qualified(location.historySchema(), location.lockTable());
            lease = new LeaseLock(
                    session.sql(),
                    new RowLeaseStore(
                            location,
                            table,
                            "SELECT 1 FROM information_schema.tables WHERE table_schema = ? AND table_name = ?",
                            List.of(
                                    "CREATE TABLE IF NOT EXISTS " + table
                                            + " (id INT PRIMARY KEY, generation BIGINT NOT NULL, holder TEXT NOT NULL, expires_at BIGINT NOT NULL)"
                                            + session.historyAccess().syntax().tableOptions(),
                                    "INSERT IGNORE INTO " + table + " VALUES (1, 0, '', 0)"),
                            "TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(3)) DIV 1000"),
                    options);
        }
        return lease;
    }

    @Override
    public boolean isHeld() throws SQLException {
        return (named == null || named.isHeld()) && (!usesLease() || lease().isHeld());
    }

    @Override
    public boolean hasExpired() {
        return lease != null && lease.hasExpired();
    }

    /**
     * Describes the holder of the named lock, or else of the lease. Another run may use a lease even if this run does
     * not.
     */
    @Override
    public @Nullable String holder() throws SQLException {
        String holder = null;
        try {
            holder = named == null ? null : named.holder();
        } catch (SQLException e) {
            giveUpNamedLock(e);
        }
        return holder != null ? holder : lease().holder();
    }

    @Override
    public void release() throws SQLException {
        try {
            if (lease != null) {
                lease.release();
            }
        } finally {
            if (named != null) {
                named.release();
            }
        }
    }

    @Override
    public void discard() throws SQLException {
        if (usesLease()) {
            lease().discard();
        }
    }
}
