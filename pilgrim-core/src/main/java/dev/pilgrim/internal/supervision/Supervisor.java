package dev.pilgrim.internal.supervision;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.database.OldHistory;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.settings.Limits;
import java.sql.SQLException;

/** What stands around all work that writes: a connection that is ready for scripts, the migration lock, and the watchdog. */
public record Supervisor(HeldLock lock, Watchdog watchdog, Events events, OldHistory oldHistory)
        implements AutoCloseable {
    /** The lock is yet to be acquired. */
    public static Supervisor start(OpenDatabase database, Events events) throws SQLException {
        Limits limits = database.configuration().limits();
        database.checkout().prepareForScripts();
        database.oldHistory().joinLock();
        Watchdog watchdog = new Watchdog(database.session(), limits, events).start();
        return new Supervisor(
                new HeldLock(database.session().lock(), limits.lockWait(), watchdog, events),
                watchdog,
                events,
                database.oldHistory());
    }

    /** For work that is no run, and so tells no listener. */
    public static Supervisor unobserved(OpenDatabase database) throws SQLException {
        return start(database, new Events(database.configuration().withoutListeners(), Direction.UP));
    }

    @Override
    public void close() {
        try {
            oldHistory.unlockRows();
            lock.close();
        } finally {
            watchdog.close();
        }
    }
}
