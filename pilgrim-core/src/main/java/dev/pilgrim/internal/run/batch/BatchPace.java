package dev.pilgrim.internal.run.batch;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.history.JobPosition;
import dev.pilgrim.internal.plan.JobPolicy;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Decides how big the next batch is, and when it may start. One worker keeps it from batch to batch. */
public final class BatchPace {
    private static final long TARGET_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long FIRST_ROWS = 100;
    private static final long TINY_ROWS = 10;
    private static final Duration BETWEEN_QUESTIONS = Duration.ofSeconds(1);

    private final Duration rest;
    private final @Nullable String holdWhile;
    private long limit = Long.MAX_VALUE;
    private long fixedNanos;
    private int conflicts;
    private long blockedSince;
    private long askedAt = System.nanoTime() - BETWEEN_QUESTIONS.toNanos();
    private boolean isHeld;

    public BatchPace(JobPolicy policy, Duration usualRest) {
        this.rest = Objects.requireNonNullElse(policy.rest(), usualRest);
        this.holdWhile = policy.holdWhile();
    }

    public Duration rest() {
        return rest;
    }

    long rows(JobPosition position, long most) {
        return Math.min(Math.min(limit, most), position.batchRows() == 0 ? FIRST_ROWS : position.batchRows());
    }

    /**
     * Returns the size after a batch of these rows. It shrinks at once, and at most doubles. What even a tiny batch takes
     * is added to the target, since smaller batches would not be shorter.
     */
    long afterBatch(long rows, long nanos) {
        fixedNanos = rows <= TINY_ROWS && conflicts == 0 && fixedNanos == 0 ? nanos : Math.min(fixedNanos, nanos);
        limit = Long.MAX_VALUE;
        conflicts = 0;
        return Math.max(1, Math.min(2 * rows, rows * (TARGET_NANOS + fixedNanos) / Math.max(nanos, 1)));
    }

    /** Makes the next try smaller, so that the batches come close to a locked row and wait for it alone. */
    void afterConflict(long rows) {
        blockedSince = conflicts++ == 0 ? System.nanoTime() : blockedSince;
        limit = Math.max(1, rows / 4);
    }

    public Duration blockedFor() {
        return Duration.ofNanos(conflicts == 0 ? 0 : System.nanoTime() - blockedSince);
    }

    Duration pauseAfterConflict() {
        return Duration.ofMillis(Math.min(5L * conflicts * conflicts, 500));
    }

    /** Whether the user's query says to hold back. It is asked at most once a second. */
    public boolean isHeld(Sql sql) throws SQLException {
        if (holdWhile != null && System.nanoTime() - askedAt >= BETWEEN_QUESTIONS.toNanos()) {
            isHeld = ask(sql, holdWhile);
            askedAt = System.nanoTime();
        }
        return isHeld;
    }

    private static boolean ask(Sql sql, String query) throws SQLException {
        try (Statement statement = sql.plain();
                ResultSet rows = statement.executeQuery(query)) {
            while (rows.next()) {
                Object value = rows.getObject(1);
                if (value != null && !(value instanceof Boolean) && !(value instanceof Number)) {
                    throw new SQLException("Its first column is neither true or false, nor a number.");
                } else if (Boolean.TRUE.equals(value)
                        || (value instanceof Number number && number.doubleValue() != 0)) {
                    return true;
                }
            }
            return false;
        } catch (SQLException e) {
            throw new HoldQueryException(e);
        }
    }

    /** The failure of the user's query, which is no fault of the script. */
    public static final class HoldQueryException extends SQLException {
        private static final long serialVersionUID = 1L;

        private HoldQueryException(SQLException cause) {
            super("The query of `hold-while` has failed, so no batch runs: " + cause.getMessage(), cause);
        }
    }
}
