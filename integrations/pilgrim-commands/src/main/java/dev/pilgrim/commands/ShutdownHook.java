package dev.pilgrim.commands;

import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimListener;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.LoggerFactory;

/** Keeps the JVM alive after Ctrl-C or SIGTERM, until the engine's rollback has been reported. */
final class ShutdownHook extends Thread implements PilgrimListener {
    private static final long GRACE_SECONDS = 35;

    private final CountDownLatch spoken = new CountDownLatch(1);
    private final AtomicBoolean registered = new AtomicBoolean();

    @Override
    public void onEvent(PilgrimEvent event) {
        if (event.type() == PilgrimEvent.Type.LOCK_ACQUIRED && !registered.getAndSet(true)) {
            Runtime.getRuntime().addShutdownHook(this);
        }
    }

    void spoken() {
        spoken.countDown();
    }

    @Override
    public void run() {
        try {
            if (!spoken.await(GRACE_SECONDS, TimeUnit.SECONDS)) {
                LoggerFactory.getLogger(ShutdownHook.class).warn("Ending without a report");
            }
        } catch (InterruptedException e) {
            interrupt();
        }
    }
}
