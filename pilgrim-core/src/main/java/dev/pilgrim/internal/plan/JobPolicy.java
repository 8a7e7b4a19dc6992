package dev.pilgrim.internal.plan;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How batches and background work run.
 *
 * @param runsAtOnce whether nothing is left to the background, as in a replay
 * @param rest the pause after each batch, or null for the default: none in the foreground, a tenth of a second in the background
 * @param holdWhile a query that holds the batches back while it gives true, or null
 */
public record JobPolicy(
        boolean runsAtOnce,
        @Nullable Duration rest,
        @Nullable String holdWhile) {}
