package dev.pilgrim.internal.migration;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.migration.script.QuickHasher;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.Sources;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * Lists the scripts on a background thread while the caller talks to the database. The thread then hashes the small
 * files from last to first, until it meets the caller, which hashes from first to last.
 */
public final class BackgroundScan extends Thread {
    private static final int MANY_SCRIPTS = 50;

    private final Sources sources;
    private final String vendor;
    private final CountDownLatch listed = new CountDownLatch(1);
    private volatile @Nullable MigrationSet catalog;
    private volatile @Nullable Throwable failure;
    private volatile boolean stopped;

    private BackgroundScan(Sources sources, String vendor) {
        super("pilgrim-catalog");
        this.sources = sources;
        this.vendor = vendor;
    }

    public static BackgroundScan start(Sources sources, String vendor) {
        BackgroundScan loading = new BackgroundScan(sources, vendor);
        // Scan on the caller's thread if there are Java migrations or callbacks: user code may need a lock that the
        // caller holds.
        boolean runsUserCode = sources.rules().hasGivenCode()
                || (sources.javaMigrations() != null
                        && !sources.javaMigrations().isEmpty());
        if (!runsUserCode && Runtime.getRuntime().availableProcessors() > 1) {
            loading.setDaemon(true);
            loading.start();
        } else {
            loading.list();
        }
        return loading;
    }

    @Override
    public void run() {
        list();
        MigrationSet loaded = catalog;
        if (loaded != null && loaded.scripts().size() >= MANY_SCRIPTS) {
            Script[] all = loaded.scripts().toArray(new Script[0]);
            QuickHasher hasher = new QuickHasher();
            for (int i = all.length - 1; i >= 0 && !stopped && !all[i].isHashed(); i--) {
                all[i].hashQuickly(hasher);
            }
        }
    }

    private void list() {
        try {
            catalog = MigrationSet.load(sources, vendor);
        } catch (RuntimeException | Error e) {
            failure = e;
        } finally {
            listed.countDown();
        }
    }

    /** Waits for the scan and returns the scripts. Rethrows any exception of the scan. */
    public MigrationSet catalog() {
        try {
            if (listed.getCount() > 0) {
                listed.await();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return MigrationSet.load(sources, vendor);
        }
        if (failure instanceof Error error) {
            throw error;
        } else if (failure instanceof RuntimeException exception) {
            throw exception;
        }
        return requireNonNull(catalog);
    }

    public void stopHashing() {
        stopped = true;
    }
}
