package dev.pilgrim.internal.run.background;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.BackgroundWorker;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.plan.status.JobProgress;
import dev.pilgrim.internal.run.batch.Turn;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.StepFailure;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.EventPublisher;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Does background work for a service. No failure reaches the caller: it is logged, and the work is tried again if that can help. */
public final class ServiceWorker implements BackgroundWorker {
    private static final Logger LOG = LoggerFactory.getLogger(ServiceWorker.class);
    private static final Duration WHILE_STOPPED = Duration.ofSeconds(5);
    private static final long NANOS_BETWEEN_LOG_LINES = TimeUnit.SECONDS.toNanos(30);

    private final Configuration configuration;
    private final JobWorker worker;
    private long loggedAt = System.nanoTime();
    private int failures;

    public ServiceWorker(Configuration configuration, @Nullable MigrationSet catalog) {
        this.configuration = configuration;
        this.worker =
                new JobWorker(configuration, catalog, false, () -> new EventPublisher(configuration, Direction.UP));
    }

    @Override
    public synchronized @Nullable Duration work() {
        if (worker.isStopped()) {
            return null;
        }
        try {
            Turn turn = worker.turn(null);
            failures = 0;
            if (turn == null) {
                return worker.status().jobs().stream()
                                .anyMatch(entry -> entry.file() != null
                                        && requireNonNull(entry.job()).isBackground())
                        ? WHILE_STOPPED
                        : null;
            }
            Job job = worker.lastSeen();
            if (job != null && System.nanoTime() - loggedAt >= NANOS_BETWEEN_LOG_LINES) {
                loggedAt = System.nanoTime();
                LOG.info("{}: {}", job.script(), new JobProgress(job, true).summary());
            }
            return turn.outcome() == Turn.Outcome.STOPPED ? Duration.ofSeconds(1) : turn.pause();
        } catch (StepFailure e) {
            return after(e.report(configuration.secrets(), e.standing()));
        } catch (SQLException e) {
            return after(OpenDatabase.failure(configuration, e));
        } catch (PilgrimException e) {
            return after(e);
        }
    }

    private @Nullable Duration after(PilgrimException failure) {
        if (worker.isStopped()) {
            return null;
        }
        LOG.warn("Background work has stopped. {}", failure.getMessage());
        return Duration.ofSeconds(1L << Math.min(failures++, 6));
    }

    @Override
    public void stop() {
        worker.stop();
    }
}
