package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.plan.status.Snapshot;
import dev.pilgrim.internal.plan.status.States;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Reads the rows that count, another tool's included, tells a live run from a dead one, and gives both to {@link States}. */
public final class StatusReader {
    private final OpenDatabase database;
    private final Session session;
    private final History history;

    StatusReader(OpenDatabase database) {
        this.database = database;
        this.session = database.session();
        this.history = database.history();
    }

    /** The status as someone without the lock sees it. Only reads. */
    public Snapshot read() throws SQLException {
        List<Row> rows = history.read();
        Adoption adoption = adoption(rows);
        return observe(adoption != null && adoption.isDue() ? adoption.rows() : rows, adoption == null);
    }

    /** As {@link #read()}, with only what a plan needs of an existing history. */
    public Snapshot readBriefly() throws SQLException {
        return observe(history.readBriefly(), false);
    }

    /** The status for the holder of the lock. It first closes the rows of runs that have died, and adopts an old history or catches up with it. */
    public Snapshot readUnderLock(Journal journal) throws SQLException {
        history.refresh();
        database.oldHistory().lockRows();
        List<Row> rows = history.read();
        Adoption adoption = adoption(rows);
        if (adoption != null && adoption.isDue()) {
            adoption.requireClear();
            adoption.store();
            rows = history.read();
        } else if (adoption != null && !adoption.rows().isEmpty()) {
            database.oldHistory().forgetAll();
        }
        for (Row row : rows) {
            if (row.isRunning()) {
                LoggerFactory.getLogger(StatusReader.class)
                        .info("An earlier run ended while it had {} in hand", row.script());
                session.historyAccess().write(List.of(journal.takeOver(row)));
            }
        }
        return snapshot(
                database.hasOldHistory() ? database.oldHistory().reconcile(abandoned(rows), journal) : abandoned(rows));
    }

    /** Gives Flyway's table what has just been changed in Pilgrim's. Needs the lock. */
    public void catchUp(Journal journal) throws SQLException {
        if (database.oldHistory().isWritten()) {
            database.oldHistory().actFor(Occasion.LOOK);
            readUnderLock(journal);
        }
    }

    /** The old tool's history, if Pilgrim's own has never had a row. */
    public @Nullable Adoption adoption(List<Row> own) throws SQLException {
        return !own.isEmpty() || history.hasHadRows() ? null : Adoption.find(database);
    }

    private Snapshot observe(List<Row> read, boolean withOldTool) throws SQLException {
        List<Row> rows = read;
        // Between the two looks the run may have finished, so only rows that stay the same count as abandoned.
        while (hasRunning(rows) && session.lock().holder() == null) {
            List<Row> again = history.read();
            if (again.equals(rows) && session.lock().holder() == null) {
                rows = abandoned(rows);
                break;
            }
            rows = again;
        }
        return snapshot(
                withOldTool && database.hasOldHistory() ? database.oldHistory().asSeen(rows) : rows);
    }

    private static boolean hasRunning(List<Row> rows) {
        for (Row row : rows) {
            if (row.isRunning()) {
                return true;
            }
        }
        return false;
    }

    private static List<Row> abandoned(List<Row> rows) {
        List<Row> closed = new ArrayList<>();
        for (Row row : rows) {
            Row left = row.abandoned();
            if (left != null) {
                closed.add(left);
            }
        }
        return closed;
    }

    private Snapshot snapshot(List<Row> rows) throws SQLException {
        Snapshot status = database.states().given(rows);
        if (rows.isEmpty() || status.hasDue()) {
            session.historyAccess().requireWhole();
        }
        return status;
    }
}
