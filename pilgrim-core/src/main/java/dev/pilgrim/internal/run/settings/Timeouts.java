package dev.pilgrim.internal.run.settings;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How long things may take. Zero means no limit, but for {@code lockWait} no waiting.
 *
 * @param call the call of a tool that the run is a part of, or null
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

    /** The pause before a retry, of which the first has the number 1. */
    public static long pauseMillis(int retry) {
        return Math.min(FIRST_PAUSE_MILLIS << Math.min(retry - 1, 16), LONGEST_PAUSE_MILLIS);
    }

    /** The limit for a run then holds for the whole call. */
    Timeouts within(ToolCall tool) {
        return new Timeouts(lockWait, lockTimeout, lockRetries, statement, script, Duration.ZERO, tool);
    }
}
