package dev.pilgrim.internal.settings;

import java.time.Duration;

/** How long things may take. Zero means no limit, but for {@code lockWait} no waiting. */
public record Limits(
        Duration lockWait, Duration lockTimeout, int lockRetries, Duration statement, Duration script, Duration run) {}
