package dev.pilgrim.internal.run.supervision;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.time.Duration;

/**
 * Reads a tool's target database within the user's timeouts. Even a read can block: the server waits for a table that
 * is being altered before it returns the table's definition.
 */
public final class TimeLimitedRead {
    private TimeLimitedRead() {}

    /** The work that reads. Any program that it starts must end once {@link Watchdog#reason} is not null. */
    public interface Work<T> {
        T run(Watchdog watchdog) throws SQLException;
    }

    public static <T> T run(Session session, Configuration target, Work<T> work) throws SQLException {
        Duration lockTimeout = target.limits().lockTimeout();
        if (!lockTimeout.isZero()) {
            session.connectionState().prepare();
            session.connectionState().limitLockWaits(lockTimeout);
        }
        try (Watchdog watchdog = new Watchdog(
                        session, target.limits(), new EventPublisher(target.withoutListeners(), Direction.UP))
                .start()) {
            return watchdog.watch(() -> work.run(watchdog));
        } catch (StoppedException e) {
            target.call().checkTimeout("");
            throw e;
        } finally {
            if (!lockTimeout.isZero()) {
                session.connectionState().reset();
                session.connectionState().restore();
            }
        }
    }
}
