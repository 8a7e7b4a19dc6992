package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Resume;
import dev.pilgrim.internal.history.Stop;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.List;

/** The marks that a section which runs statement by statement leaves in its history row. */
final class ProgressWriter {
    private final Session session;
    private final Journal journal;
    private final Sender sender;
    private final String rowId;
    private Progress last;

    ProgressWriter(Session session, Journal journal, Sender sender, PreparedStep step) {
        this.session = session;
        this.journal = journal;
        this.sender = sender;
        this.rowId = step.rowId();
        this.last = step.progress();
    }

    Progress last() {
        return last;
    }

    /** Commits with whatever transaction is open. */
    void done(Checkpoint done) throws SQLException {
        write(Progress.at(done));
    }

    /** For when no work is uncommitted. */
    void doneNow(Checkpoint done) throws SQLException {
        done(done);
        if (!session.capabilities().has(Capability.TRANSACTIONAL_DDL)) {
            session.transactions().commitIfOpen();
        }
    }

    void doubt(Checkpoint done, SqlStatement statement, String what) throws SQLException {
        write(new Progress(
                done,
                Resume.DOUBT,
                done.after(statement).checksum(),
                new Stop(
                        "the run was cut off in " + what + statement,
                        sender.excerpt(statement),
                        what.isEmpty()
                                && Boolean.FALSE.equals(session.statements().showsEffectOf(statement)))));
    }

    void clearDoubt(Checkpoint done) throws SQLException {
        if (last.resume() == Resume.DOUBT) {
            done(done);
        }
    }

    /** The server may apply any leading part of a batch, so no single statement is the one in doubt. */
    void beforeBatch(Checkpoint done, List<SqlStatement> batch) throws SQLException {
        write(new Progress(
                done,
                Resume.BLOCKED,
                null,
                Stop.at("the run was cut off in the batch of statements "
                        + batch.get(0).number() + " to "
                        + batch.get(batch.size() - 1).number())));
    }

    private void write(Progress progress) throws SQLException {
        session.historyAccess().write(List.of(journal.progress(rowId, progress)));
        last = progress;
    }
}
