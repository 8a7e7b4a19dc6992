package dev.pilgrim.internal.migration.script;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import org.jspecify.annotations.Nullable;

/** What is known of a script after one pass over it. A section is null if its marker is missing. */
public record ScriptOutline(
        String checksum,
        long bytes,
        @Nullable ScriptOrigin origin,
        @Nullable Section up,
        @Nullable Section down) {

    /** Why the script is never run, or null if it has both markers. */
    public @Nullable String ignoredBecause() {
        if (up == null && down == null) {
            return "it lacks the markers -- PILGRIM::UP and -- PILGRIM::DOWN";
        }
        return up == null || down == null ? "it lacks the marker -- PILGRIM::" + (up == null ? "UP" : "DOWN") : null;
    }

    public Section section(Direction direction) {
        return requireNonNull(direction == Direction.UP ? up : down);
    }
}
