package dev.pilgrim.internal.run.execution;

import static dev.pilgrim.internal.message.Effect.UNSTATED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.LockLostException;
import dev.pilgrim.internal.guard.JobReliance;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.run.batch.SmallWork;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.sql.parser.BatchParser;
import dev.pilgrim.internal.sql.parser.Name;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides, just before a step, whether its work is done at once or is left to the background. */
public final class JobScheduler {
    private final OpenDatabase database;
    private final Session session;
    private final JobTable jobs;

    public JobScheduler(OpenDatabase database) {
        this.database = database;
        this.session = database.session();
        this.jobs = new JobTable(session);
    }

    /** Deletes a job from which nothing is in effect, and which this step queues anew or runs by itself. */
    void dropOutdated(PreparedStep step) throws SQLException {
        Job job = step.job();
        if (job != null
                && step.direction() == Direction.UP
                && !job.hasEffect()
                && (step.jobMode() != JobMode.FINISH
                        || !job.isBatch()
                        || step.recording().wasPending())
                && jobs.find(job.script(), "") != null) {
            session.historyAccess().write(List.of(jobs.deleteUnchanged(job)));
        }
    }

    PreparedStep schedule(PreparedStep step) throws SQLException {
        JobScript script = JobScript.of(step.script(), session);
        Job job = jobs.exists() ? jobs.find(step.id(), "") : null;
        boolean isNow = step.jobMode() == JobMode.FINISH
                || (firstNeeded(step.script(), jobs.read()) == null && SmallWork.is(script, job, session));
        if (!isNow) {
            return step.as(JobMode.QUEUE);
        } else if (script.table() == null) {
            return step.as(job == null ? JobMode.NONE : JobMode.FINISH);
        }
        return step.as(step.jobMode() == JobMode.FINISH ? JobMode.FINISH : JobMode.TRY);
    }

    /** Refuses to go on with statements other than those that were queued. The file's checksum does not cover placeholders. */
    public void requireSameMeaning(JobScript script, Job job) throws SQLException {
        String queued = jobs.sentChecksum(job.script());
        if (!job.isDone() && !queued.isEmpty() && !queued.equals(script.meaningIn(session.location()))) {
            throw UNSTATED.failure(
                    job.script()
                            + " was queued with other values for its placeholders, or for another schema. It does not go on here.",
                    Phrase.of(
                            "Use the settings of the run that has queued it. If these settings are the right ones, use them to run ",
                            Phrase.command("repair", job.script(), "--accept-drift"),
                            "."));
        }
    }

    /** Returns the first of the jobs that has to end before this background script may begin, or null. */
    public @Nullable Job firstNeeded(Script script, List<Job> earlier) {
        for (Job job : earlier) {
            if (!job.script().equals(script.id()) && need(script, job.script()) != JobReliance.Kind.NONE) {
                return job;
            }
        }
        return null;
    }

    /** Returns how much a script needs the work of another. What it requires, also through a squash, it cannot do without. */
    public JobReliance.Kind need(Script script, String other) {
        for (String id : script.header().placement().requires()) {
            Script required = database.catalog().find(id);
            if (id.equals(other)
                    || (required != null
                            && required.header().replaced().stream().anyMatch(names -> names.contains(other)))) {
                return JobReliance.Kind.BREAKS;
            }
        }
        try {
            JobReliance reliance = relianceOn(other);
            return reliance == null ? JobReliance.Kind.NONE : reliance.of(script);
        } catch (SQLException e) {
            throw OpenDatabase.failure(database.configuration(), e);
        }
    }

    /** Reads what the work names from its file, or else from what its job has kept. */
    private @Nullable JobReliance relianceOn(String id) throws SQLException {
        Script work = database.catalog().find(id);
        Job job = jobs.exists() ? jobs.find(id, "") : null;
        if (work == null && job != null && !jobs.text(id).isEmpty()) {
            work = Script.stored(
                    id,
                    ScriptRole.VERSIONED,
                    jobs.text(id),
                    database.configuration().sources());
        }
        Name table = job != null && job.isBatch() ? BatchParser.table(job.table(), session) : null;
        JobReliance reliance = work != null && work.header().placement().isJob()
                ? new JobReliance(JobScript.of(work, session), session)
                : table == null ? null : new JobReliance(table, session);
        return reliance == null ? null : reliance.in(session, job != null && job.hasEffect());
    }

    /** Deletes the job of a step that takes it back. A job whose DOWN has work must not have moved on meanwhile. */
    void cancel(PreparedStep step) throws SQLException {
        Job job = requireNonNull(step.job());
        try {
            database.history()
                    .record(List.of(
                            job.isBatch() && !StepPreparer.hasWork(step)
                                    ? jobs.delete(job.script())
                                    : jobs.deleteUnchanged(job)));
        } catch (LockLostException e) {
            throw new PilgrimException(
                    "A worker has just begun with " + job.script() + ", so it is not reverted.", "Run again.", e);
        }
    }
}
