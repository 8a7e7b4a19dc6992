package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.TransactionEndedException;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.migration.script.TransactionMode;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;

/**
 * Sends a section as its {@link TransactionMode} says, without recording progress. For a section that commits in one
 * transaction with its history row, and for a section that has no row.
 */
final class AtomicExecution implements Execution, TransactionMode.Receiver<SQLException> {
    private final Session session;
    private final StatementSender sender;
    private final TransactionMode transactionMode;
    private final boolean begun;

    AtomicExecution(Session session, StatementSender sender, TransactionMode transactionMode, boolean begun) {
        this.session = session;
        this.sender = sender;
        this.transactionMode = transactionMode;
        this.begun = begun;
    }

    @Override
    public void run(SectionReader reader) throws SQLException {
        transactionMode.deliver(reader, this);
        sender.flush();
    }

    @Override
    public void alone(SqlStatement statement) throws SQLException {
        sender.send(statement);
    }

    @Override
    public void begin() throws SQLException {
        if (!begun) {
            session.transactions().begin();
        }
    }

    @Override
    public void inTransaction(SqlStatement statement) throws SQLException {
        sender.queue(statement);
    }

    @Override
    public Progress abandon(Throwable failure) throws SQLException {
        session.transactions().rollback();
        return failure instanceof TransactionEndedException
                        || session.transactions().lastRollbackWasPartial()
                ? new Progress(Checkpoint.START, ResumeMode.BLOCKED, null, null)
                : Progress.NONE;
    }

    @Override
    public Progress recorded() {
        return Progress.NONE;
    }
}
