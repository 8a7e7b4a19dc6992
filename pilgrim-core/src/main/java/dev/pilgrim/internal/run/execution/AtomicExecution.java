package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.TransactionEndedException;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Resume;
import dev.pilgrim.internal.migration.script.Delivery;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;

/** Sends a section as its {@link Delivery} says, and records no progress: in one transaction with its row, or one that has no row. */
final class AtomicExecution implements Execution, Delivery.Receiver<SQLException> {
    private final Session session;
    private final Sender sender;
    private final Delivery delivery;
    private final boolean begun;

    AtomicExecution(Session session, Sender sender, Delivery delivery, boolean begun) {
        this.session = session;
        this.sender = sender;
        this.delivery = delivery;
        this.begun = begun;
    }

    @Override
    public void run(SectionReader reader) throws SQLException {
        delivery.deliver(reader, this);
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
                ? new Progress(Checkpoint.START, Resume.BLOCKED, null, null)
                : Progress.NONE;
    }

    @Override
    public Progress recorded() {
        return Progress.NONE;
    }
}
