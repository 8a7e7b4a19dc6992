package dev.pilgrim.internal.execution;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Resume;
import dev.pilgrim.internal.jdbc.TransactionEndedException;
import dev.pilgrim.internal.script.Section;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;

/** A section in one transaction. Its own BEGIN and COMMIT are left out, since that transaction stands in for them. */
final class AtomicExecution implements Execution {
    private final Session session;
    private final Sender sender;
    private final Section section;
    private boolean begun;

    AtomicExecution(Session session, Sender sender, Section section, boolean begun) {
        this.session = session;
        this.sender = sender;
        this.section = section;
        this.begun = begun;
    }

    @Override
    public void run(SectionReader reader) throws SQLException {
        for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
            if (section.runsBeforeTransaction(statement)) {
                sender.send(statement);
            } else if (section.runsInTransaction(statement)) {
                begin();
                sender.queue(statement);
            }
        }
        begin();
        sender.flush();
    }

    private void begin() throws SQLException {
        if (!begun) {
            session.begin();
            begun = true;
        }
    }

    @Override
    public Progress abandon(Throwable failure) throws SQLException {
        session.rollback();
        return failure instanceof TransactionEndedException || session.lastRollbackWasPartial()
                ? new Progress(Checkpoint.START, Resume.BLOCKED, null, null)
                : Progress.NONE;
    }

    @Override
    public Progress recorded() {
        return Progress.NONE;
    }
}
