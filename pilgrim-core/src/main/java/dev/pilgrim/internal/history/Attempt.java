package dev.pilgrim.internal.history;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.FailedAttempt;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One failed attempt. {@code wholeError} may hold SQL and values. */
public record Attempt(
        String script, Direction direction, Instant failedAt, String failedBy, String error, String wholeError)
        implements FailedAttempt {
    /** Whether the script has since gone the way that failed, by a release that does not know this table or by a repair. */
    public boolean isSettledBy(@Nullable HistoryRow row) {
        return direction == Direction.DOWN
                ? row == null
                : row != null
                        && row.state() == RowState.APPLIED
                        && (row.kind() != RowKind.REPEATABLE || row.appliedAt().isAfter(failedAt));
    }
}
