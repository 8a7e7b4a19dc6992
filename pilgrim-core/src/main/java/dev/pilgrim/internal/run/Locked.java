package dev.pilgrim.internal.run;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Write;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.plan.Snapshot;
import java.sql.SQLException;
import java.util.List;

/** Work under the lock that runs no script. */
final class Locked {
    /** Works out the writes from the status as the lock's holder sees it. */
    interface Change {
        List<Write> of(Snapshot status) throws SQLException;
    }

    interface Work {
        void run(Watchdog watchdog) throws SQLException;
    }

    private Locked() {}

    static void hold(Workspace workspace, Work work) throws SQLException {
        Limits limits = workspace.setup().limits();
        Events events = new Events(workspace.setup().withoutListeners(), Direction.UP);
        workspace.checkout().prepareForScripts();
        try (Watchdog watchdog = new Watchdog(workspace.session(), limits, events).start();
                HeldLock lock = new HeldLock(workspace.session().lock(), limits.lockWait(), watchdog, events)) {
            lock.acquire();
            work.run(watchdog);
        }
    }

    /** Changes the history in one transaction. */
    static void change(Workspace workspace, Journal journal, Change change) throws SQLException {
        hold(workspace, watchdog -> {
            List<Write> writes = change.of(workspace.takeOver(journal));
            if (!writes.isEmpty()) {
                workspace.history().createIfMissing();
                workspace.history().inTransaction(List.of(), writes);
            }
        });
    }
}
