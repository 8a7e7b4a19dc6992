package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.migration.script.SectionReader;
import java.sql.SQLException;

/** One way to run a section. */
interface Execution {
    /** Runs every statement, and leaves a transaction open for the script's last history write. */
    void run(SectionReader reader) throws Exception;

    /** Rolls back what is open, and returns how far the script has come. */
    Progress abandon(Throwable failure) throws SQLException;

    /** How far the history says that the script has come, for when the connection is gone. */
    Progress recorded();
}
