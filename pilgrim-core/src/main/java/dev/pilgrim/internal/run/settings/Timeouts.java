package dev.pilgrim.internal.run.settings;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The time limits of a run. Zero means no limit, except for {@code lockWait}, where it means no waiting.
 *
 * @param call the tool call that the run is a part of, or null
 */
public record Timeouts(
        Duration lockWait,
        Duration lockTimeout,
        int lockRetries,
        Duration statement,
        Duration script,
        Duration run,
        @Nullable ToolCall call) {
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LONGEST_PAUSE_MILLIS = 10_000;

    /** Returns the pause before a retry. The first retry has the number 1. */
    public static long pauseMillis(int retry) {
        return Math.min(FIRST_PAUSE_MILLIS << Math.min(retry - 1, 16), LONGEST_PAUSE_MILLIS);
    }

    /**
     * Returns the limits for a run inside a tool call. The run has no timeout of its own, since that timeout applies to
     * the whole call.
     */
    Timeouts within(ToolCall tool) {
        return new Timeouts(lockWait, lockTimeout, lockRetries, statement, script, Duration.ZERO, tool);
    }
}
