package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.run.batch.BatchPace;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.StoppedException;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Records in a job why it has failed, so that no worker tries it again until someone says so. */
public final class JobFailures {
    private JobFailures() {}

    /** Whether the next try may succeed with no change, as after a lost connection. */
    public static boolean passes(Throwable failure, Session session) {
        return failure instanceof StoppedException
                || failure instanceof BatchPace.HoldQueryException
                || (failure instanceof SQLException error
                        && session.statements().classOf(error).passes());
    }

    public static void note(
            OpenDatabase database,
            JobTable jobs,
            String script,
            Exception failure,
            @Nullable SqlStatement statement,
            boolean isStopped) {
        Session session = database.session();
        try {
            if (failure instanceof BatchPace.HoldQueryException) {
                session.historyAccess().write(List.of(jobs.noteWait(script, "the query of `hold-while` fails")));
            } else if (!isStopped && !passes(failure, session)) {
                ErrorText error = ErrorText.of(failure, null, statement, database);
                session.historyAccess().write(List.of(jobs.noteFailure(script, error.summary(), error.whole())));
            }
        } catch (SQLException e) {
            failure.addSuppressed(e);
        }
    }
}
