package dev.pilgrim.internal.run.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.LockLostException;
import dev.pilgrim.internal.dialect.common.jdbc.TransactionEndedException;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.history.StopPoint;
import dev.pilgrim.internal.migration.script.JavaMigrationText;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.Watchdog;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/**
 * Runs a Java migration. Pilgrim cannot know which of its statements commit, so it first marks the history row as
 * partly applied, in the migration's transaction. Any commit of the work also commits that mark, and a rollback undoes
 * both.
 */
final class JavaExecution implements Execution {
    private static final Progress PARTLY_APPLIED = new Progress(
            Checkpoint.START,
            ResumeMode.BLOCKED,
            null,
            StopPoint.at("its Java code has begun, and has recorded no end"));

    private final OpenDatabase database;
    private final Session session;
    private final Watchdog watchdog;
    private final HistoryWriter historyWriter;
    private final PreparedStep step;
    private final boolean begun;
    private final boolean hasOwnTransaction;
    private boolean started;

    JavaExecution(
            OpenDatabase database,
            Watchdog watchdog,
            HistoryWriter historyWriter,
            PreparedStep step,
            boolean begun,
            boolean hasOwnTransaction) {
        this.hasOwnTransaction = hasOwnTransaction;
        this.database = database;
        this.session = database.session();
        this.watchdog = watchdog;
        this.historyWriter = historyWriter;
        this.step = step;
        this.begun = begun;
    }

    @Override
    public void run(SectionReader unused) throws Exception {
        boolean inTransaction = step.section().options().transaction();
        boolean marksFirst = !inTransaction || session.transactions().hasTablesWithoutRollback();
        if (marksFirst) {
            mark();
        }
        if (inTransaction && !begun) {
            session.transactions().begin();
        }
        if (!marksFirst) {
            mark();
        }
        session.connectionState().beforeJava();
        if (inTransaction) {
            session.transactions().stayInTransaction();
        }
        watchdog.check();
        watchdog.enterJava();
        try (JavaContext context = new JavaContext(database, watchdog, inTransaction)) {
            started = true;
            call(context);
            inTransaction = context.isInTransaction();
        } finally {
            watchdog.leaveStatement();
        }
        watchdog.check();
        if (!inTransaction) {
            session.sql().connection().setAutoCommit(true);
            session.transactions().begin();
        }
        // Checks that the mark is still there. Code that swallows an error may have lost its transaction, and the work
        // in it.
        if (!isMarked()) {
            throw new TransactionEndedException(null);
        }
        if (!session.lock().isHeld()) {
            throw new LockLostException();
        }
    }

    private void call(JavaContext context) throws Exception {
        JavaMigrationText migration = requireNonNull(step.script().javaMigration());
        if (!(migration.migration() instanceof ToolMigration adapted)) {
            migration.run(step.direction(), context);
            return;
        }
        if (context.isInTransaction() && hasOwnTransaction && !session.lock().lapsesAtCommit()) {
            context.allowCommits(this::mark);
        }
        adapted.migrate(database, context.connection(), step.script());
    }

    private void mark() throws SQLException {
        session.historyAccess().write(List.of(historyWriter.progress(step.rowId(), PARTLY_APPLIED)));
    }

    private boolean isMarked() throws SQLException {
        HistoryRow row = database.history().find(step.rowId());
        return row != null && row.progress().resume() == ResumeMode.BLOCKED;
    }

    @Override
    public Progress abandon(Throwable failure) throws SQLException {
        Connection connection = session.sql().connection();
        if (!step.section().options().transaction() && !connection.getAutoCommit()) {
            connection.rollback();
            connection.setAutoCommit(true);
        }
        session.transactions().rollback();
        return started && (failure instanceof TransactionEndedException || isMarked()) ? PARTLY_APPLIED : Progress.NONE;
    }

    @Override
    public Progress recorded() {
        return started && !step.atomic() ? PARTLY_APPLIED : Progress.NONE;
    }
}
