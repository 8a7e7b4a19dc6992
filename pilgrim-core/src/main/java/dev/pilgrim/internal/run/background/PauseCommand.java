package dev.pilgrim.internal.run.background;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Pauses or resumes background work for all workers. It needs no migration lock. */
public final class PauseCommand {
    private PauseCommand() {}

    /** Returns the ids of the scripts whose work it has paused or resumed. A null target means all. */
    public static List<String> run(
            Configuration configuration, @Nullable MigrationSet catalog, @Nullable String target, boolean pauses) {
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, true)) {
            MigrationStatus status = database.status().read();
            database.borrowed().prepareForRows();
            JobTable jobs = new JobTable(database.session());
            List<String> ids = new ArrayList<>();
            for (StatusEntry entry : target == null ? status.jobs() : List.of(status.named(target))) {
                Job job = entry.job();
                if (job == null && entry.state() != ScriptState.APPLIED) {
                    throw NOTHING_CHANGED.failure(
                            entry.script() + " has no work in the background yet.",
                            Phrase.of(Phrase.command("status"), " lists the work that is queued."));
                } else if (job != null
                        && (pauses
                                ? !job.isPaused()
                                : job.isPaused() || !job.problem().isEmpty())) {
                    database.history().record(List.of(pauses ? jobs.pause(job.script()) : jobs.resume(job.script())));
                    ids.add(job.script());
                }
            }
            return ids;
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }
}
