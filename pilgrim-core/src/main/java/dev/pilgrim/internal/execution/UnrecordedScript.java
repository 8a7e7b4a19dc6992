package dev.pilgrim.internal.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.Section;
import dev.pilgrim.internal.script.SectionReader;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.supervision.LockedWork;
import dev.pilgrim.internal.supervision.Watchdog;
import java.sql.SQLException;
import java.util.List;

/** Runs a script that gets no history row: a callback, or a schema file. */
public final class UnrecordedScript {
    private UnrecordedScript() {}

    public static void runUnderLock(OpenDatabase database, Script script) throws SQLException {
        database.session().lock().outlastTransactions();
        LockedWork.hold(database, watchdog -> run(database, watchdog, script));
    }

    static void run(OpenDatabase database, Watchdog watchdog, Script script) throws SQLException {
        Sender sender = new Sender(database, watchdog, script.id());
        Session session = database.session();
        Section section = script.outline(session).section(Direction.UP);
        try (SectionReader reader = script.open(Direction.UP, session)) {
            if (section.fitsOneTransaction() || (script.role() == Role.VERSIONED && session.hasTransactionalDdl())) {
                new AtomicExecution(session, sender, section, false).run(reader);
            } else {
                for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                    if (statement.kind() != Kind.ENCODING) {
                        sender.send(statement);
                    }
                }
                session.begin();
            }
            session.commitScript(List.of());
        } catch (SQLException | RuntimeException | Error e) {
            session.rollback();
            SqlStatement failed = sender.failed();
            Secrets secrets = failed == null
                    ? database.configuration().secrets()
                    : database.configuration().secrets().and(failed);
            throw new ScriptFailedException(
                    script.id(),
                    failed == null ? 0 : failed.line(),
                    script.id() + " failed" + (failed == null ? "" : " at " + sender.describe(failed)) + "\n"
                            + secrets.mask(StepFailure.why(e, null)) + "\nWhat was committed before that stays.",
                    "Mend it and run again; it starts from the top.",
                    secrets.mask(e));
        } finally {
            session.reset();
        }
    }
}
