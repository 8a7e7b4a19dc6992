package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.history.StopPoint;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.List;

/** Writes the progress of a section that runs statement by statement to its history row. */
final class ProgressWriter {
    private final Session session;
    private final HistoryWriter historyWriter;
    private final StatementSender sender;
    private final String rowId;
    private Progress last;

    ProgressWriter(Session session, HistoryWriter historyWriter, StatementSender sender, PreparedStep step) {
        this.session = session;
        this.historyWriter = historyWriter;
        this.sender = sender;
        this.rowId = step.rowId();
        this.last = step.progress();
    }

    Progress last() {
        return last;
    }

    /** Records the finished statements. The write commits with any open transaction. */
    void done(Checkpoint done) throws SQLException {
        write(Progress.at(done));
    }

    /**
     * Records the finished statements, and commits at once where DDL is not transactional. Call this only when no work
     * is uncommitted.
     */
    void doneNow(Checkpoint done) throws SQLException {
        done(done);
        if (!session.capabilities().has(Capability.TRANSACTIONAL_DDL)) {
            session.transactions().commitIfOpen();
        }
    }

    void doubt(Checkpoint done, SqlStatement statement, String what) throws SQLException {
        write(new Progress(
                done,
                ResumeMode.DOUBT,
                done.after(statement).checksum(),
                new StopPoint(
                        "the run was cut off in " + what + statement,
                        sender.excerpt(statement),
                        what.isEmpty()
                                && Boolean.FALSE.equals(session.statements().showsEffectOf(statement)))));
    }

    void clearDoubt(Checkpoint done) throws SQLException {
        if (last.resume() == ResumeMode.DOUBT) {
            done(done);
        }
    }

    /**
     * Blocks the resume while a batch runs. The server may apply any leading part of a batch, so no single statement
     * can be marked as in doubt.
     */
    void beforeBatch(Checkpoint done, List<SqlStatement> batch) throws SQLException {
        write(new Progress(
                done,
                ResumeMode.BLOCKED,
                null,
                StopPoint.at("the run was cut off in the batch of statements "
                        + batch.get(0).number() + " to "
                        + batch.get(batch.size() - 1).number())));
    }

    private void write(Progress progress) throws SQLException {
        session.historyAccess().write(List.of(historyWriter.progress(rowId, progress)));
        last = progress;
    }
}
