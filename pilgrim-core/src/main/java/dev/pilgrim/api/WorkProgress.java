package dev.pilgrim.api;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How far a script with {@code batch} or {@code background} has come. Not meant to be implemented by users: methods may be added. */
public interface WorkProgress {
    /** What happens to the work now. */
    enum Activity {
        /** A worker is at it. */
        RUNNING,
        /** It goes on by itself once a worker can. */
        WAITING,
        /** It was paused, and needs a resume. */
        PAUSED,
        /** It has failed, and needs a resume or a finish. */
        FAILED
    }

    /** Returns what happens to the work now. */
    Activity activity();

    /** Returns the share that is done, from 0 to 1. One long statement has 0 until it ends. */
    double shareDone();

    /** Returns how many rows the batches have passed. */
    long rowsDone();

    /** Returns about how many rows the batches have to pass in all, or 0 for one long statement. */
    long rowsTotal();

    /** Returns the recent rate, with the rests, or 0 unless batches are running. */
    long rowsPerSecond();

    /** Returns the time that the rest would take at that rate, or null if there is no rate. */
    @Nullable
    Duration timeLeft();

    /** Returns why the work waits or has failed, or null. It holds no SQL and no values of rows. */
    @Nullable
    String reason();

    /** Returns all of this as one line, such as {@code 43% of about 2,000,000 rows, 9,000 a second, about 2m 7s left}. */
    String summary();
}
