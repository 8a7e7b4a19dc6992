package dev.pilgrim.api;

import java.time.Duration;
import java.util.List;

/** What a run did. Not meant to be implemented by users: methods may be added. */
public interface RunResult {
    /** The id of every run that applied nothing. Reverting it reverts nothing. */
    String NO_RUN = "none";

    /** Returns the id under which the history lists the scripts that this run applied, or {@link #NO_RUN}. */
    default String run() {
        return NO_RUN;
    }

    /** Returns whether the scripts were applied or reverted. */
    Direction direction();

    /** Returns the ids of the scripts that this run applied or reverted, in that order. */
    List<String> scripts();

    /** Returns how long the run took, with the wait for the lock. */
    Duration duration();

    /** Returns the ids of the scripts whose work is left to the background, by this run or an earlier one. */
    default List<String> background() {
        return List.of();
    }
}
