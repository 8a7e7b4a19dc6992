package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Durations;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.tools.Documents;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Reads and caches the status of all targets. Each target is read on its own thread, so the wait for a database that is
 * down is limited by the status timeout, and not by the pool's. Callers share a read that is in progress, so that reads
 * do not pile up.
 */
public final class CachingStatusReader {
    // The cache time while the health is DOWN: long enough for all gauges of one scrape, short enough to see a
    // recovery.
    private static final Duration WHILE_DOWN = Duration.ofMillis(500);
    private static final String SWITCHED_OFF = "Pilgrim is switched off, and has no database to look at.";

    private final Targets targets;
    private final RunReporter reporter;
    private final Duration timeout;
    private final Duration cacheTime;
    private final Set<ScriptState> obstacles;
    private final Map<String, CompletableFuture<List<StatusReading>>> underWay = new HashMap<>();
    private @Nullable Cached cached;

    private record Cached(List<StatusReading> readings, long nanoTime, long runsEnded) {}

    public CachingStatusReader(
            Targets targets, RunReporter reporter, PilgrimProperties properties, boolean hasStrategy) {
        this.obstacles = StartBlockerFinder.of(properties, hasStrategy);
        this.targets = targets;
        this.reporter = reporter;
        this.timeout = properties.getStatusTimeout();
        this.cacheTime = properties.getStatusCache();
    }

    Map<String, Object> document(List<StatusReading> readings) {
        return targets.all().isEmpty()
                ? Documents.unavailable(new PilgrimException(SWITCHED_OFF, "Check pilgrim.enabled."))
                : StatusReading.document(readings);
    }

    HealthReport health() {
        return targets.all().isEmpty()
                ? new HealthReport("UNKNOWN", Map.of("reason", SWITCHED_OFF))
                : HealthReport.of(cached(), obstacles);
    }

    List<StatusReading> cached() {
        Cached last;
        synchronized (this) {
            last = cached;
        }
        boolean fresh = last != null
                && last.runsEnded() == reporter.runsEnded()
                && System.nanoTime() - last.nanoTime()
                        < Math.min(
                                cacheTime.toNanos(),
                                last.readings().stream().anyMatch(reading -> reading.hasAny(obstacles))
                                        ? WHILE_DOWN.toNanos()
                                        : Long.MAX_VALUE);
        return last != null && fresh ? last.readings() : now();
    }

    List<StatusReading> now() {
        long deadline = System.nanoTime() + timeout.toNanos();
        long runsEnded = reporter.runsEnded();
        List<CompletableFuture<List<StatusReading>>> futures =
                targets.all().stream().map(this::start).toList();
        List<StatusReading> readings = new ArrayList<>();
        for (int i = 0; i < futures.size(); i++) {
            readings.addAll(await(targets.all().get(i), futures.get(i), deadline));
        }
        synchronized (this) {
            cached = new Cached(readings, System.nanoTime(), runsEnded);
        }
        return readings;
    }

    private synchronized CompletableFuture<List<StatusReading>> start(Target target) {
        CompletableFuture<List<StatusReading>> future = underWay.get(target.name());
        if (future == null || future.isDone()) {
            future = CompletableFuture.supplyAsync(() -> read(target), task -> {
                Thread thread = new Thread(task, "pilgrim-status");
                thread.setDaemon(true);
                thread.start();
            });
            underWay.put(target.name(), future);
        }
        return future;
    }

    private static List<StatusReading> read(Target target) {
        if (target.schemas() == null) {
            return List.of(new StatusReading(
                    target.name(), null, target.pilgrim(), target.pilgrim().status(), null));
        }
        List<StatusReading> readings = new ArrayList<>();
        for (SchemaOutcome<StatusReading> outcome : target.eachSchema(
                pilgrim -> new StatusReading(target.name(), pilgrim.schema(), pilgrim, pilgrim.status(), null))) {
            readings.add(
                    outcome.failure() == null
                            ? outcome.result()
                            : new StatusReading(
                                    target.name(), outcome.schema(), target.pilgrim(), null, outcome.failure()));
        }
        return readings;
    }

    private List<StatusReading> await(Target target, CompletableFuture<List<StatusReading>> future, long deadline) {
        PilgrimException failure = new PilgrimException(
                "The database gave no status within " + Durations.format(timeout) + ".",
                "Check that it is running. If it is merely slow, raise pilgrim.status-timeout.");
        try {
            return future.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException e) {
            failure = e.getCause() instanceof PilgrimException known
                    ? known
                    : new PilgrimException(
                            "Reading the status failed with "
                                    + requireNonNull(e.getCause()).getClass().getName() + ".",
                            "Check the database.",
                            e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (TimeoutException e) {
            // The read continues in the background, and the next caller waits for the same read.
        }
        return List.of(new StatusReading(target.name(), null, target.pilgrim(), null, failure));
    }
}
