package dev.pilgrim.internal.run.supervision;

import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Timeouts;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;

/**
 * Holds what all work that writes needs: a connection that is ready for scripts, the migration lock, and the watchdog.
 */
public record Supervisor(HeldLock lock, Watchdog watchdog, EventPublisher events, OpenDatabase database)
        implements AutoCloseable {
    /** Prepares the connection and starts the watchdog. The caller still has to acquire the lock. */
    public static Supervisor start(OpenDatabase database, EventPublisher events) throws SQLException {
        Timeouts limits = database.configuration().limits();
        Watchdog watchdog = Watchdog.over(database, events);
        try {
            database.externalHistory().joinLock();
        } catch (SQLException | RuntimeException e) {
            watchdog.close();
            throw e;
        }
        return new Supervisor(
                new HeldLock(database.session().lock(), limits.lockWait(), watchdog, events),
                watchdog,
                events,
                database);
    }

    /** Like {@link #start}, but notifies no listener. For work that is not a migration run. */
    public static Supervisor unobserved(OpenDatabase database) throws SQLException {
        return start(database, new EventPublisher(database.configuration().withoutListeners(), Direction.UP));
    }

    @Override
    public void close() {
        try {
            database.externalHistory().unlockRows();
            lock.close();
            database.session().historyAccess().flush();
        } catch (SQLException e) {
            throw UNSTATED.failure(
                    "The database cannot store its last commits, so some of this work may be lost. It says: "
                            + Excerpt.line(String.valueOf(e.getMessage()), 600),
                    Phrase.of("Make room on its disk. ", Phrase.command("status"), " then shows what was stored."),
                    e);
        } finally {
            watchdog.close();
        }
    }
}
