package dev.pilgrim.internal.run.supervision;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.Durations;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.api.WorkProgress;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.run.settings.Configuration;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports a run's progress to the listeners and the log, and counts the finished scripts and bytes. */
public final class EventPublisher {
    private static final Logger LOG = LoggerFactory.getLogger(EventPublisher.class);
    private static final long NANOS_BETWEEN_LOG_LINES = TimeUnit.SECONDS.toNanos(10);

    private final Configuration configuration;
    private final Direction direction;
    private final long start = System.nanoTime();
    private int scriptsDone;
    private int scriptsTotal;
    private long bytesDone;
    private long bytesTotal;
    private long bytesRead;
    private @Nullable Subject current;
    private @Nullable SectionReader reader;
    private @Nullable WorkProgress progress;
    private List<String> background = List.of();
    private long scriptStart;
    private long lastLogLine;

    /** The script that an event is about, with the size of its text. */
    public record Subject(String id, Direction direction, long bytes) {}

    private record Event(
            PilgrimEvent.Type type,
            Direction direction,
            @Nullable String script,
            @Nullable String schema,
            Duration duration,
            @Nullable PilgrimException failure,
            int scriptsDone,
            int scriptsTotal,
            long bytesDone,
            long bytesTotal,
            @Nullable WorkProgress progress,
            List<String> background)
            implements PilgrimEvent {}

    public EventPublisher(Configuration configuration, Direction direction) {
        this.configuration = configuration;
        this.direction = direction;
    }

    public Duration elapsed() {
        return Duration.ofNanos(System.nanoTime() - start);
    }

    public synchronized void run(PilgrimEvent.Type type, @Nullable PilgrimException failure) {
        current = null;
        send(type, null, elapsed(), failure);
    }

    /** Sends the end of a run that leaves this work to the background. */
    public synchronized void runFinished(List<String> left) {
        background = left;
        run(PilgrimEvent.Type.RUN_FINISHED, null);
    }

    synchronized void lockAcquired(Duration waited) {
        send(PilgrimEvent.Type.LOCK_ACQUIRED, null, waited, null);
    }

    public synchronized void planned(int scripts, long bytes) {
        scriptsTotal = scriptsDone + scripts;
        bytesTotal = bytesDone + bytes;
    }

    public synchronized void started(Subject step, @Nullable SectionReader section) {
        progress = null;
        current = step;
        reader = section;
        bytesRead = 0;
        scriptStart = System.nanoTime();
        lastLogLine = scriptStart;
        LOG.debug("Starting {}", step.id());
        send(PilgrimEvent.Type.SCRIPT_STARTED, step, Duration.ZERO, null);
    }

    /** Like {@link #started}, but does nothing if the script has started already. For work that takes several turns. */
    public synchronized void working(Subject step) {
        if (current == null || !current.id().equals(step.id())) {
            scriptsTotal = Math.max(scriptsTotal, scriptsDone + 1);
            started(step, null);
        }
    }

    /** Takes the progress that the next events and log lines show. */
    public synchronized void progressed(WorkProgress now) {
        progress = now;
    }

    /** Reports that the run leaves a script's work to the background, or takes it back. It then counts as done, with no event. */
    public synchronized void passed(Subject step, String how) {
        current = null;
        scriptsDone++;
        bytesDone += step.bytes();
        LOG.info("{}", how);
    }

    public synchronized void finished(Subject step, Duration duration) {
        current = null;
        scriptsDone++;
        bytesDone += step.bytes();
        LOG.info(
                "{} {} ({})",
                step.direction() == Direction.UP ? "Applied" : "Reverted",
                step.id(),
                Durations.format(duration));
        send(PilgrimEvent.Type.SCRIPT_FINISHED, step, duration, null);
    }

    /** Sends a progress event for the running script. The watchdog's thread calls this. */
    synchronized void tick() {
        long now = System.nanoTime();
        if (current == null || now - scriptStart < TimeUnit.MILLISECONDS.toNanos(200)) {
            return;
        }
        Duration soFar = Duration.ofNanos(now - scriptStart);
        if (now - lastLogLine >= NANOS_BETWEEN_LOG_LINES) {
            lastLogLine = now;
            long size = current.bytes();
            LOG.info(
                    "Still at {} after {} (script {} of {}{})",
                    current.id(),
                    Durations.format(soFar),
                    scriptsDone + 1,
                    scriptsTotal,
                    progress != null
                            ? ", " + progress.summary()
                            : read() > 0 ? ", " + 100 * read() / size + "% read" : "");
        }
        send(PilgrimEvent.Type.PROGRESS, current, soFar, null);
    }

    private long read() {
        // Ignores a position at the end of the script. A small script is read at once, so that position does not show
        // how far it has run.
        long position = current == null || reader == null ? 0 : reader.position();
        bytesRead = current != null && position < current.bytes() ? position : bytesRead;
        return bytesRead;
    }

    private void send(
            PilgrimEvent.Type type, @Nullable Subject step, Duration duration, @Nullable PilgrimException failure) {
        for (PilgrimListener listener : configuration.listeners()) {
            try {
                listener.onEvent(new Event(
                        type,
                        step == null ? direction : step.direction(),
                        step == null ? null : step.id(),
                        configuration.schema(),
                        duration,
                        failure,
                        scriptsDone,
                        scriptsTotal,
                        bytesDone + (type == PilgrimEvent.Type.PROGRESS ? read() : 0),
                        bytesTotal,
                        type == PilgrimEvent.Type.PROGRESS ? progress : null,
                        background));
            } catch (RuntimeException e) {
                LOG.warn("A listener failed on {}", type, e);
            }
        }
    }
}
