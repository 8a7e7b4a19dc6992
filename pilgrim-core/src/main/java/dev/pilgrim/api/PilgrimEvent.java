package dev.pilgrim.api;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Something that happened in a run. Not meant to be implemented by users: methods may be added. */
public interface PilgrimEvent {

    /** What happened. */
    enum Type {
        /** A run begins. It may find nothing to do. */
        RUN_STARTED,
        /** The run has the migration lock; the duration is how long it waited. */
        LOCK_ACQUIRED,
        /** A script begins. */
        SCRIPT_STARTED,
        /** A long script is still at work. Sent a few times a second, from another thread. */
        PROGRESS,
        /** A script is committed. */
        SCRIPT_FINISHED,
        /** The run has ended well. */
        RUN_FINISHED,
        /** The run has ended with a failure. */
        RUN_FAILED
    }

    /** Returns what happened. */
    Type type();

    /** Returns whether scripts are being applied or reverted. */
    Direction direction();

    /** Returns the script's id, or null if the event is not about one script. */
    @Nullable
    String script();

    /** Returns the {@code schema} setting of the run, or null. */
    @Nullable
    String schema();

    /** Returns how long the script, the wait for the lock or the run has taken so far. */
    Duration duration();

    /** Returns the failure of a failed run, or null. */
    @Nullable
    PilgrimException failure();

    /** Returns how many scripts the run has finished. */
    int scriptsDone();

    /** Returns how many scripts the run has in all, or 0 before it knows. */
    int scriptsTotal();

    /** Returns how many bytes of its scripts the run has read. */
    long bytesDone();

    /** Returns the size of all the run's scripts, or 0 before it knows. */
    long bytesTotal();

    /** Returns how far the script's batches have come, or null if it has none. */
    default @Nullable WorkProgress progress() {
        return null;
    }

    /** Returns, at the end of a run, the ids of the scripts whose work is left to the background. */
    default List<String> background() {
        return List.of();
    }
}
