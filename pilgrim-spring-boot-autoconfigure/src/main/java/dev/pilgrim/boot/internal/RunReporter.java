package dev.pilgrim.boot.internal;

import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.boot.PilgrimApplicationEvent;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;

/**
 * Publishes the engine's events as Spring events. Also keeps totals for the meters, which are created too late to
 * receive the events.
 */
public final class RunReporter implements SmartInitializingSingleton {
    private final ApplicationContext context;
    private final Map<String, Totals> totals = new ConcurrentHashMap<>();
    private final AtomicLong runsEnded = new AtomicLong();
    private final Queue<PilgrimApplicationEvent> early = new ConcurrentLinkedQueue<>();
    private final Queue<PilgrimApplicationEvent> unheard = new ConcurrentLinkedQueue<>();
    private volatile boolean started;
    private volatile boolean hasLeftWork;
    private volatile Runnable onWork = () -> {};

    /** How often something happened, and how long that took in all. */
    record Total(AtomicLong count, AtomicLong nanos) {
        Total() {
            this(new AtomicLong(), new AtomicLong());
        }

        void add(Duration duration) {
            count.incrementAndGet();
            nanos.addAndGet(duration.toNanos());
        }
    }

    record Totals(Total runs, Total scripts, Total lockWaits, AtomicLong failures) {}

    public RunReporter(ApplicationContext context) {
        this.context = context;
    }

    Totals totalsOf(String target) {
        Totals fresh = new Totals(new Total(), new Total(), new Total(), new AtomicLong());
        return Objects.requireNonNullElse(totals.putIfAbsent(target, fresh), fresh);
    }

    /** Returns how many runs have ended in this process. */
    long runsEnded() {
        return runsEnded.get();
    }

    /** Whether a run has left work to the background, or no run of this target could tell. */
    boolean mayHaveWork(String target) {
        return hasLeftWork || totalsOf(target).runs().count().get() == 0;
    }

    /** Has this done whenever a run leaves work to the background. */
    void onWork(Runnable action) {
        onWork = action;
    }

    PilgrimListener listenerFor(String target) {
        Totals sums = totalsOf(target);
        return event -> {
            switch (event.type()) {
                case LOCK_ACQUIRED -> sums.lockWaits().add(event.duration());
                case SCRIPT_FINISHED -> sums.scripts().add(event.duration());
                case RUN_FINISHED, RUN_FAILED -> {
                    sums.runs().add(event.duration());
                    sums.failures().addAndGet(event.failure() == null ? 0 : 1);
                    runsEnded.incrementAndGet();
                    if (!event.background().isEmpty()) {
                        hasLeftWork = true;
                        onWork.run();
                    }
                }
                default -> {}
            }
            if (event.type() != PilgrimEvent.Type.PROGRESS) {
                publish(new PilgrimApplicationEvent(target, event));
            }
        };
    }

    private void publish(PilgrimApplicationEvent event) {
        if (started) {
            context.publishEvent(event);
        } else if (unheard.isEmpty() && publishesEarly(event)) {
            early.add(event);
        } else {
            unheard.add(event);
        }
    }

    /**
     * Tries to publish an event during the start, and returns whether that worked. Spring creates all listeners before
     * it notifies any, and a listener may need a bean that waits for the migration.
     */
    private boolean publishesEarly(PilgrimApplicationEvent event) {
        try {
            context.publishEvent(event);
            return true;
        } catch (BeanCreationException notReadyYet) {
            return false;
        }
    }

    /**
     * Delivers the stored events of the start's run. Spring registers {@code @EventListener} methods only at this
     * point.
     */
    @Override
    public void afterSingletonsInstantiated() {
        started = true;
        ResolvableType type = ResolvableType.forClass(PilgrimApplicationEvent.class);
        if (context instanceof AbstractApplicationContext listeners) {
            for (ApplicationListener<?> listener : List.copyOf(listeners.getApplicationListeners())) {
                if (listener instanceof ApplicationListenerMethodAdapter method && method.supportsEventType(type)) {
                    early.forEach(method::onApplicationEvent);
                }
            }
        }
        early.clear();
        unheard.forEach(context::publishEvent);
        unheard.clear();
    }
}
