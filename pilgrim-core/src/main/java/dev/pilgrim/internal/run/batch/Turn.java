package dev.pilgrim.internal.run.batch;

import java.time.Duration;

/** How one try at a job has ended, and how long to wait before the next. */
public record Turn(Outcome outcome, Duration pause) {
    /** The way in which a try has ended, unless it has failed. */
    public enum Outcome {
        /** A batch is committed, or the job is as it was because it rests, is held back or is with another worker. */
        GOES_ON,
        /** Another transaction holds a lock. */
        BLOCKED,
        DONE,
        /** The job is paused, has failed elsewhere, or is no longer the one that this worker knows. */
        STOPPED
    }

    public static final Turn DONE = new Turn(Outcome.DONE, Duration.ZERO);
    public static final Turn STOPPED = new Turn(Outcome.STOPPED, Duration.ZERO);

    public static Turn after(Duration pause) {
        return new Turn(Outcome.GOES_ON, pause);
    }
}
