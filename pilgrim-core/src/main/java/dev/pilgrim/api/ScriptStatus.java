package dev.pilgrim.api;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One script in a {@link Status}. Not meant to be implemented by users: methods may be added. */
public interface ScriptStatus {
    /** Returns the id, such as {@code 2024-09-28/1_CreateTableA.sql}. */
    String script();

    /** Returns where the script stands. */
    ScriptState state();

    /** Returns the checksum of the file, or null if there is none here. */
    @Nullable
    String checksum();

    /** Returns the checksum in the history, or null if the script is not in it. */
    @Nullable
    String appliedChecksum();

    /** Returns when the script was applied (or started, if it has not finished), or null if it is not in the history. */
    @Nullable
    Instant appliedAt();

    /** Returns the database user who applied it, or null if it is not in the history. */
    @Nullable
    String appliedBy();

    /** Returns an id that all scripts of one run share, or null if it is not in the history. */
    @Nullable
    String run();

    /** Returns how long it took, or null if it has not been applied. */
    @Nullable
    Duration duration();

    /** Returns a sentence on why the script is ignored, where it stopped or what keeps it from running, or null. */
    @Nullable
    String problem();

    /** Returns how far its batches or its background work have come, or null if none is unfinished. */
    default @Nullable WorkProgress progress() {
        return null;
    }
}
