package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.ErrorClass;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.History;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusCalculator;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Reads the history rows, including another tool's, and passes them to {@link StatusCalculator}. Also finds out whether
 * a row marked as running belongs to a live run or a dead run.
 */
public final class StatusReader {
    private final OpenDatabase database;
    private final Session session;
    private final History history;

    StatusReader(OpenDatabase database) {
        this.database = database;
        this.session = database.session();
        this.history = database.history();
    }

    /** Returns the status without taking the lock. Writes nothing. */
    public MigrationStatus read() throws SQLException {
        // Reads the jobs first. A job that ends meanwhile is then in both, and its row decides.
        List<Job> jobs = List.of();
        SQLException denied = null;
        try {
            jobs = jobs();
        } catch (SQLException e) {
            if (session.statements().classOf(e) != ErrorClass.PERMISSION) {
                throw e;
            }
            denied = e;
        }
        List<HistoryRow> rows = withoutDeadRuns(history.read());
        HistoryAdopter adoption = adoption(rows);
        MigrationStatus status = snapshot(
                adoption == null ? database.externalHistory().asSeen(rows) : adoption.isDue() ? adoption.rows() : rows,
                jobs);
        // A user who may read only the history needs the jobs only if one could be of these scripts.
        if (denied != null && status.hasDue()) {
            throw denied;
        }
        return status;
    }

    /** Like {@link #read()}, but reads only what a plan needs. The history must exist. */
    public MigrationStatus readBriefly() throws SQLException {
        MigrationStatus status = snapshot(withoutDeadRuns(history.readBriefly()), List.of());
        // Only a script that is not applied can have a job.
        return status.hasDue() && !jobs().isEmpty() ? read() : status;
    }

    /**
     * Returns the status to a caller that holds the lock. First closes the rows of dead runs, and adopts the old tool's
     * history or syncs with it.
     */
    public MigrationStatus readUnderLock(HistoryWriter historyWriter) throws SQLException {
        List<HistoryRow> rows = closeDeadRuns(historyWriter);
        HistoryAdopter adoption = adoption(rows);
        if (adoption != null && adoption.isDue()) {
            adoption.requireClear();
            if (!adoption.storeIfAllowed()) {
                return snapshot(adoption.rows(), List.of());
            }
            rows = history.read();
        } else if (adoption != null && !adoption.rows().isEmpty()) {
            database.externalHistory().forgetAll();
        }
        rows = database.externalHistory().reconcile(rows, historyWriter);
        List<Job> jobs = jobs();
        return snapshot(rows, jobs.isEmpty() ? jobs : new JobTable(session).fitTo(rows, jobs));
    }

    private List<Job> jobs() throws SQLException {
        return history.exists() ? new JobTable(session).read() : List.of();
    }

    /** Returns Pilgrim's rows to a caller that holds the lock. A dead run's row is gone if nothing of its script took effect. */
    public List<HistoryRow> closeDeadRuns(HistoryWriter historyWriter) throws SQLException {
        history.refresh();
        database.requireOwnHistory();
        database.externalHistory().lockRows();
        List<HistoryRow> rows = history.read();
        for (HistoryRow row : rows) {
            if (row.isRunning()) {
                LoggerFactory.getLogger(StatusReader.class)
                        .info("An earlier run ended while it had {} in hand", row.script());
                session.historyAccess().write(List.of(historyWriter.takeOver(row)));
            }
        }
        return abandoned(rows);
    }

    /** Copies the latest changes of Pilgrim's history to the old tool's table. The caller must hold the migration lock. */
    public void catchUp(HistoryWriter historyWriter) throws SQLException {
        if (database.externalHistory().isWritten()) {
            database.externalHistory().actFor(ReconcileMode.LOOK);
            readUnderLock(historyWriter);
        }
    }

    /**
     * Returns the adopter for the old tool's history. Returns null if there is no such history, or Pilgrim's history
     * has ever had a row.
     */
    public @Nullable HistoryAdopter adoption(List<HistoryRow> own) throws SQLException {
        return !own.isEmpty() || history.hasHadRows() ? null : HistoryAdopter.find(database);
    }

    private List<HistoryRow> withoutDeadRuns(List<HistoryRow> read) throws SQLException {
        List<HistoryRow> rows = read;
        // Treats running rows as abandoned only if a second read finds them unchanged. The run may have finished
        // between reading the rows and checking the lock.
        while (hasRunning(rows) && session.lock().holder() == null) {
            List<HistoryRow> again = history.read();
            if (again.equals(rows) && session.lock().holder() == null) {
                rows = abandoned(rows);
                break;
            }
            rows = again;
        }
        return rows;
    }

    private static boolean hasRunning(List<HistoryRow> rows) {
        for (HistoryRow row : rows) {
            if (row.isRunning()) {
                return true;
            }
        }
        return false;
    }

    private static List<HistoryRow> abandoned(List<HistoryRow> rows) {
        List<HistoryRow> closed = new ArrayList<>();
        for (HistoryRow row : rows) {
            HistoryRow left = row.abandoned();
            if (left != null) {
                closed.add(left);
            }
        }
        return closed;
    }

    private MigrationStatus snapshot(List<HistoryRow> rows, List<Job> jobs) throws SQLException {
        MigrationStatus status = database.states().given(rows, jobs);
        if (rows.isEmpty() || status.hasDue()) {
            session.historyAccess().requireWhole();
        }
        return status;
    }
}
