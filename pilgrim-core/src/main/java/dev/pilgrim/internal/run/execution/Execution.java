package dev.pilgrim.internal.run.execution;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.migration.script.SectionReader;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A strategy for running one section of a script. */
interface Execution {
    /** Runs every statement, and leaves a transaction open for the script's last history write. */
    void run(SectionReader reader) throws Exception;

    /** Rolls back the open transaction, and returns the script's progress. */
    Progress abandon(Throwable failure) throws SQLException;

    /** Returns the progress that the history has recorded. Used when the connection is lost. */
    Progress recorded();

    /** Returns the job that {@link #run} has left to the background, or null. The script then gets no row. */
    default @Nullable Job queued() {
        return null;
    }

    /** Returns further writes for the step's last commit. */
    default List<HistoryWrite> lastWrites() {
        return List.of();
    }

    /** Returns the job that stays after a failure, or null. */
    default @Nullable Job left() {
        return null;
    }
}
