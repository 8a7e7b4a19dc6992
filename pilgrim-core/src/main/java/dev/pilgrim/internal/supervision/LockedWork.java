package dev.pilgrim.internal.supervision;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.jdbc.Write;
import dev.pilgrim.internal.settings.Limits;
import dev.pilgrim.internal.status.Snapshot;
import java.sql.SQLException;
import java.util.List;

/** Work under the lock that runs no script. */
public final class LockedWork {
    /** Works out the writes from the status as the lock's holder sees it. */
    public interface Change {
        List<Write> of(Snapshot status) throws SQLException;
    }

    public interface Work {
        void run(Watchdog watchdog) throws SQLException;
    }

    private LockedWork() {}

    public static void hold(OpenDatabase database, Work work) throws SQLException {
        Limits limits = database.configuration().limits();
        Events events = new Events(database.configuration().withoutListeners(), Direction.UP);
        database.checkout().prepareForScripts();
        try (Watchdog watchdog = new Watchdog(database.session(), limits, events).start();
                HeldLock lock = new HeldLock(database.session().lock(), limits.lockWait(), watchdog, events)) {
            lock.acquire();
            work.run(watchdog);
        }
    }

    /** Changes the history in one transaction. */
    public static void change(OpenDatabase database, Journal journal, Change change) throws SQLException {
        hold(database, watchdog -> {
            List<Write> writes = change.of(database.takeOver(journal));
            if (!writes.isEmpty()) {
                database.history().createIfMissing();
                database.history().inTransaction(List.of(), writes);
            }
        });
    }
}
