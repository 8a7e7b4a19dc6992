package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.migration.script.TransactionMode;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Predicate;

/** Runs a script that gets no history row: a callback, or a schema file. */
public final class UnrecordedScript {
    private UnrecordedScript() {}

    /**
     * Runs a schema file under the lock. Where DDL can roll back, the whole file runs as one transaction, even if it
     * has its own BEGIN and COMMIT.
     */
    public static void load(OpenDatabase database, Script file) throws SQLException {
        Session session = database.session();
        try (Supervisor supervisor = Supervisor.unobserved(database)) {
            supervisor.lock().acquireAcrossCommits();
            run(
                    database,
                    supervisor.watchdog(),
                    file,
                    session.schemas()::loads,
                    new TransactionMode(
                            file.outline(session).section(Direction.UP),
                            session.capabilities().has(Capability.TRANSACTIONAL_DDL)));
        }
    }

    public static void run(OpenDatabase database, Watchdog watchdog, Script script, TransactionMode transactionMode)
            throws SQLException {
        run(database, watchdog, script, statement -> true, transactionMode);
    }

    private static void run(
            OpenDatabase database,
            Watchdog watchdog,
            Script script,
            Predicate<SqlStatement> wanted,
            TransactionMode transactionMode)
            throws SQLException {
        StatementSender sender = new StatementSender(database, watchdog, script.id());
        Session session = database.session();
        try (SectionReader reader = script.open(Direction.UP, session)) {
            boolean isManual = !transactionMode.isAtomic()
                    && PerStatementExecution.needsManualCommit(transactionMode.section(), session);
            if (isManual) {
                session.transactions().begin();
                session.transactions().stayInTransaction();
            }
            new AtomicExecution(session, sender, transactionMode, false).run(reader.only(wanted));
            if (!transactionMode.isAtomic() && !isManual) {
                session.transactions().begin();
            }
            session.transactions().commitScript(List.of());
        } catch (SQLException | RuntimeException | Error e) {
            session.transactions().rollback();
            throw failure(database, script, sender, e, "\nWhat was committed before that stays.");
        } finally {
            session.connectionState().reset();
        }
    }

    /** Runs the script as a part of another script's work. The caller commits or rolls back. */
    public static void runWithin(
            OpenDatabase database, Watchdog watchdog, Script script, TransactionMode transactionMode) {
        StatementSender sender = new StatementSender(database, watchdog, script.id());
        try (SectionReader reader = script.open(Direction.UP, database.session())) {
            new AtomicExecution(database.session(), sender, transactionMode, true).run(reader);
        } catch (SQLException e) {
            throw failure(database, script, sender, e, "");
        }
    }

    private static ScriptFailedException failure(
            OpenDatabase database, Script script, StatementSender sender, Throwable cause, String state) {
        SqlStatement failed = sender.failed();
        SecretMasker secrets = failed == null
                ? database.configuration().secrets()
                : database.configuration().secrets().and(failed);
        return new ScriptFailedException(
                script.id(),
                failed == null ? 0 : failed.line(),
                script.id() + " failed" + (failed == null ? "" : " at " + failed + ": " + sender.excerpt(failed)) + "\n"
                        + secrets.mask(StepFailure.why(cause, null)) + state,
                "Fix it and run again; it starts from the top.",
                secrets.mask(cause));
    }
}
