package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.migration.script.SectionReader;
import java.sql.SQLException;

/** A strategy for running one section of a script. */
interface Execution {
    /** Runs every statement, and leaves a transaction open for the script's last history write. */
    void run(SectionReader reader) throws Exception;

    /** Rolls back the open transaction, and returns the script's progress. */
    Progress abandon(Throwable failure) throws SQLException;

    /** Returns the progress that the history has recorded. Used when the connection is lost. */
    Progress recorded();
}
