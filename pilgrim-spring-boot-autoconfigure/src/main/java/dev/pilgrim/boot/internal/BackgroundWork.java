package dev.pilgrim.boot.internal;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.BackgroundWorker;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.boot.PilgrimProperties;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;

/** Does the background work of all targets on one thread, from the moment that the service is ready until it stops. */
public final class BackgroundWork implements SmartLifecycle, ApplicationListener<ApplicationReadyEvent> {
    private static final Duration USUAL_REST = Duration.ofMillis(100);
    private static final Duration WAIT_AT_STOP = Duration.ofSeconds(20);

    private final PilgrimProperties properties;
    private final ApplicationContext context;
    private final RunReporter reporter;
    private final Queue<Due> workers =
            new PriorityBlockingQueue<>(1, (a, b) -> Long.signum(a.nanoTime() - b.nanoTime()));
    private @Nullable Thread thread;
    private boolean isReady;
    private volatile boolean isRunning;
    private volatile boolean hasNews;
    private volatile @Nullable BackgroundWorker current;

    private record Due(BackgroundWorker worker, long nanoTime) {}

    public BackgroundWork(PilgrimProperties properties, ApplicationContext context, RunReporter reporter) {
        this.properties = properties;
        this.context = context;
        this.reporter = reporter;
    }

    static boolean isOn(PilgrimProperties properties) {
        return Objects.requireNonNullElse(
                properties.getBackgroundWork(),
                !properties.isValidateOnly() && !"false".equalsIgnoreCase(properties.getUp()));
    }

    @Override
    public synchronized void start() {
        isRunning = true;
        // A context that no SpringApplication has started never says that it is ready.
        isReady |= !context.containsBean("springApplicationArguments");
        begin();
    }

    @Override
    public synchronized void onApplicationEvent(ApplicationReadyEvent event) {
        if (event.getApplicationContext().equals(context)) {
            isReady = true;
            begin();
        }
    }

    private void begin() {
        if (isReady && isRunning && isOn(properties)) {
            reporter.onWork(this::wake);
            if (targets().stream().anyMatch(target -> reporter.mayHaveWork(target.name()))) {
                wake();
            }
        }
    }

    private List<Target> targets() {
        Targets targets = context.getBean(Targets.class);
        return targets.all().stream()
                .filter(target -> !targets.isInherited(target))
                .toList();
    }

    private synchronized void wake() {
        hasNews = true;
        if (thread == null && isRunning) {
            thread = new Thread(this::run, "pilgrim-background");
            thread.setDaemon(true);
            thread.start();
        }
    }

    private synchronized boolean goesOn() {
        boolean goesOn = isRunning && (hasNews || !workers.isEmpty());
        thread = goesOn ? thread : null;
        return goesOn;
    }

    private void run() {
        while (goesOn()) {
            try {
                if (hasNews) {
                    hasNews = false;
                    findWorkers();
                }
                takeTurn();
            } catch (RuntimeException | LinkageError e) {
                LoggerFactory.getLogger(BackgroundWork.class)
                        .warn("Background work has stopped, and is tried again in a minute", e);
                hasNews = true;
                LockSupport.parkNanos(Duration.ofMinutes(1).toNanos());
            }
        }
    }

    private void findWorkers() {
        workers.clear();
        for (Target target : targets()) {
            List<BackgroundWorker> found = target.schemas() == null
                    ? List.of(target.pilgrim().worker())
                    : target.eachSchema(Pilgrim::worker).stream()
                            .map(SchemaOutcome::result)
                            .toList();
            found.forEach(worker -> workers.add(new Due(worker, System.nanoTime())));
        }
    }

    /** Lets the worker whose time has come do one batch. The rest after it holds for the other databases too. */
    private void takeTurn() {
        Due next = workers.peek();
        if (next != null && next.nanoTime() - System.nanoTime() > 0) {
            LockSupport.parkNanos(next.nanoTime() - System.nanoTime());
        } else if (next != null) {
            workers.remove();
            current = next.worker();
            Duration pause = isRunning ? next.worker().work() : null;
            if (pause != null) {
                workers.add(new Due(next.worker(), System.nanoTime() + pause.toNanos()));
                LockSupport.parkNanos(Math.min(
                        pause.toNanos(),
                        Objects.requireNonNullElse(properties.getBatchRest(), USUAL_REST)
                                .toNanos()));
            }
        }
    }

    /** Never interrupts the thread, since that would close the file of an embedded database. */
    @Override
    public void stop() {
        Thread running;
        synchronized (this) {
            isRunning = false;
            running = thread;
        }
        BackgroundWorker worker = current;
        if (worker != null) {
            worker.stop();
        }
        try {
            if (running != null) {
                LockSupport.unpark(running);
                running.join(WAIT_AT_STOP.toMillis());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public boolean isRunning() {
        return isRunning;
    }
}
