package dev.pilgrim.internal.dialect.common.lock;

import dev.pilgrim.api.Durations;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The migration lock for a database that has no lock that is released when its holder dies. A heartbeat on a second
 * connection extends a lease. The holder treats the lease as lost after three quarters of the lease time, before anyone
 * else may take it.
 */
public final class LeaseLock implements MigrationLock {
    public static final String TIME_OPTION = "lease-time";
    private static final Logger LOG = LoggerFactory.getLogger(LeaseLock.class);
    private static final int BEATS_PER_TERM = 6;
    private static final int TRIES = 8;

    private final Sql reader;
    private final LeaseStore store;
    private final SessionOptions.Connections connections;
    private final Duration term;
    private final String name = "process " + ProcessHandle.current().pid() + " of " + System.getProperty("user.name")
            + (System.getenv("HOSTNAME") == null ? "" : " on " + System.getenv("HOSTNAME"));
    private volatile @Nullable Heartbeat heartbeat;

    public LeaseLock(Sql reader, LeaseStore store, SessionOptions options) {
        this.reader = reader;
        this.store = store;
        this.connections = options.connections();
        this.term = Durations.parse(options.databaseOptions().getOrDefault(TIME_OPTION, "60s"));
        if (term.toSeconds() < 1 || term.toDays() > 0) {
            throw new SettingsException(
                    "The option lease-time is less than a second, or a day or more.", "Correct it.");
        }
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        long patienceNanos = term.toNanos() / 2;
        for (int tries = 1; holder() == null; tries++) {
            Sql own = connect();
            // Cancel the attempt after half the lease time. If a transaction that never ends blocks it, the driver
            // would wait or retry forever, past every timeout.
            CompletableFuture<Void> giveUp = CompletableFuture.runAsync(
                    () -> cancel(own), CompletableFuture.delayedExecutor(patienceNanos, TimeUnit.NANOSECONDS));
            long start = System.nanoTime();
            try {
                return take(own);
            } catch (SQLException raceOrFault) {
                if (System.nanoTime() - start >= patienceNanos) {
                    return false;
                }
                if (tries == TRIES) {
                    throw raceOrFault;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(
                        ThreadLocalRandom.current().nextLong(50L * tries)));
            } finally {
                giveUp.cancel(false);
                if (heartbeat == null) {
                    own.connection().close();
                }
            }
        }
        return false;
    }

    private static void cancel(Sql own) {
        try {
            own.cancel();
        } catch (SQLException | RuntimeException e) {
            LOG.debug("Cancelling the attempt on the lease failed", e);
        }
    }

    private Sql connect() throws SQLException {
        try {
            Connection connection = connections.open();
            connection.setAutoCommit(true);
            return new Sql(connection);
        } catch (SQLException e) {
            throw new SQLException("The lease on this database needs a second connection: " + e.getMessage(), e);
        }
    }

    private boolean take(Sql own) throws SQLException {
        if (store.read(own) == null) {
            store.create(own);
        }
        long start = System.nanoTime();
        Lease seen = store.read(own);
        if (seen == null || seen.isLive() || !store.take(own, seen, name, seen.now() + term.toMillis())) {
            return false;
        }
        Heartbeat started = new Heartbeat(own, seen.generation() + 1, start);
        heartbeat = started;
        started.start();
        return true;
    }

    @Override
    public boolean isHeld() {
        return heartbeat != null && !hasExpired();
    }

    @Override
    public boolean hasExpired() {
        Heartbeat present = heartbeat;
        return present != null && present.isLost();
    }

    @Override
    public @Nullable String holder() throws SQLException {
        Lease lease = store.read(reader);
        return lease == null || !lease.isLive() ? null : lease.holder();
    }

    @Override
    public void release() throws SQLException {
        Heartbeat present = heartbeat;
        heartbeat = null;
        if (present != null) {
            present.end();
        }
    }

    @Override
    public void discard() throws SQLException {
        store.drop(reader);
    }

    private final class Heartbeat extends Thread {
        private final long generation;
        private final CountDownLatch ended = new CountDownLatch(1);
        private final Object writing = new Object();
        private Sql own;
        private long renewedAt;
        private boolean lost;

        Heartbeat(Sql own, long generation, long takenAt) {
            super("pilgrim-lease");
            setDaemon(true);
            this.own = own;
            this.generation = generation;
            this.renewedAt = takenAt;
        }

        /** Whether the lease is lost. A lost lease stays lost, even if a late heartbeat succeeds. */
        synchronized boolean isLost() {
            lost |= System.nanoTime() - renewedAt > term.toNanos() / 4 * 3;
            return lost;
        }

        private synchronized void renewed(long at, boolean stillOurs) {
            lost = isLost() || !stillOurs;
            renewedAt = at;
        }

        @Override
        public void run() {
            try {
                while (!ended.await(term.toNanos() / BEATS_PER_TERM, TimeUnit.NANOSECONDS) && !isLost()) {
                    synchronized (writing) {
                        if (ended.getCount() > 0) {
                            beat();
                        }
                    }
                }
            } catch (InterruptedException e) {
                interrupt();
            }
        }

        private void beat() {
            long start = System.nanoTime();
            try {
                if (own.connection().isClosed()) {
                    own = connect();
                }
                Lease seen = store.read(own);
                renewed(
                        start,
                        seen != null
                                && seen.generation() == generation
                                && store.expireAt(own, generation, name, seen.now() + term.toMillis()));
            } catch (SQLException | RuntimeException e) {
                LOG.warn(
                        "The lease could not be extended, and will be tried again: {}",
                        Excerpt.line(new SecretMasker(List.of(), Map.of()).mask(e.toString()), 300));
            }
        }

        void end() throws SQLException {
            ended.countDown();
            synchronized (writing) {
                Connection connection = own.connection();
                try (connection) {
                    store.expireAt(own, generation, name, 0);
                }
            }
        }
    }
}
