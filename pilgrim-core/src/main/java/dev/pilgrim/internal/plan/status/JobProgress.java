package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.Durations;
import dev.pilgrim.api.WorkProgress;
import dev.pilgrim.internal.history.Job;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The progress of a job, as users see it. */
public record JobProgress(Job job, boolean hasFile) implements WorkProgress {
    // A worker writes at least every ten seconds.
    private static final long SILENCE_MILLIS = 30_000;

    @Override
    public Activity activity() {
        if (job.isPaused()) {
            return Activity.PAUSED;
        } else if (!job.problem().isEmpty()) {
            return Activity.FAILED;
        }
        return reason() == null ? Activity.RUNNING : Activity.WAITING;
    }

    @Override
    public double shareDone() {
        // The total is an estimate, so only the end gives 1.
        return job.isDone() ? 1 : Math.min(Math.floor(1000.0 * rowsDone() / Math.max(rowsTotal(), 1)) / 1000, 0.99);
    }

    @Override
    public long rowsDone() {
        return job.position().rowsDone();
    }

    @Override
    public long rowsTotal() {
        return job.isDone() ? rowsDone() : Math.max(job.position().rowsTotal(), rowsDone());
    }

    @Override
    public long rowsPerSecond() {
        return activity() == Activity.RUNNING ? job.position().rowsPerSecond() : 0;
    }

    @Override
    public @Nullable Duration timeLeft() {
        return rowsPerSecond() == 0 ? null : Duration.ofSeconds(1 + (rowsTotal() - rowsDone()) / rowsPerSecond());
    }

    @Override
    public @Nullable String reason() {
        if (!job.problem().isEmpty()) {
            return job.problem();
        } else if (job.isPaused()) {
            return null;
        } else if (job.readAt() > job.dueAt() + SILENCE_MILLIS) {
            return hasFile ? "no worker is at it" : "no worker is at it, and its script is not in this release";
        } else if (job.isDone()) {
            return "its work is done, and it needs the migration lock to be recorded";
        }
        return job.waitsFor().isEmpty() ? null : job.waitsFor();
    }

    /** Returns the share and the number of rows. */
    public String extent() {
        return job.isBatch()
                ? String.format(Locale.ROOT, "%d%% of about %,d rows", (int) (100 * shareDone()), rowsTotal())
                : job.hasEffect() ? "one statement, which has begun" : "one statement";
    }

    @Override
    public String summary() {
        Duration left = timeLeft();
        String reason = reason();
        return extent()
                + (left == null
                        ? ""
                        : String.format(
                                Locale.ROOT, ", %,d a second, about %s left", rowsPerSecond(), Durations.format(left)))
                + (activity() == Activity.RUNNING
                        ? ""
                        : "; " + activity().name().toLowerCase(Locale.ROOT))
                + (reason == null ? "" : ": " + reason);
    }
}
