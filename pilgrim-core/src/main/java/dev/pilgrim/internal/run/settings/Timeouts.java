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

    /**
     * Returns the limits for a run inside a tool call. The run has no timeout of its own, since that timeout applies to
     * the whole call.
     */
    Timeouts within(ToolCall tool) {
        return new Timeouts(lockWait, lockTimeout, lockRetries, statement, script, Duration.ZERO, tool);
    }
}
