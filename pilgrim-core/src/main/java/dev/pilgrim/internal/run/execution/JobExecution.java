package dev.pilgrim.internal.run.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.guard.BatchReadCheck;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.plan.status.JobProgress;
import dev.pilgrim.internal.run.batch.BatchPace;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.EventPublisher;
import dev.pilgrim.internal.run.supervision.Watchdog;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs the step of a script with a job: it queues the job, and runs as many batches as the step's {@link JobMode} says. */
final class JobExecution implements Execution {
    private static final Duration TIME_OF_A_TRY = Duration.ofSeconds(5);

    private final OpenDatabase database;
    private final Session session;
    private final JobTable jobs;
    private final HistoryWriter historyWriter;
    private final PreparedStep step;
    private final JobScript script;
    private final Batches batches;
    private @Nullable Job job;

    JobExecution(
            OpenDatabase database,
            Watchdog watchdog,
            EventPublisher events,
            StatementSender sender,
            HistoryWriter historyWriter,
            PreparedStep step) {
        this.database = database;
        this.session = database.session();
        this.jobs = new JobTable(session);
        this.historyWriter = historyWriter;
        this.step = step;
        this.script = JobScript.of(step.script(), session);
        this.batches = new Batches(
                database,
                watchdog,
                events,
                sender,
                script,
                new BatchPace(database.configuration().policy().jobs(), Duration.ZERO));
    }

    @Override
    public void run(SectionReader unused) throws Exception {
        jobs.createIfMissing();
        job = jobs.find(step.id(), "");
        if (job == null) {
            queue();
        } else if (step.jobMode() != JobMode.QUEUE && !job.isPaused()) {
            new JobScheduler(database).requireSameMeaning(script, job);
            session.historyAccess().write(List.of(jobs.resume(step.id())));
        }
        if (step.jobMode() != JobMode.QUEUE && script.table() != null) {
            batches.run(
                    step.jobMode() == JobMode.TRY ? TIME_OF_A_TRY : null,
                    step.jobMode() == JobMode.TRY
                            ? Duration.ZERO
                            : step.lockTimeout(database.configuration().limits()));
            session.connectionState().reset();
        }
        job = jobs.find(step.id(), "");
        if (job == null || (step.jobMode() == JobMode.FINISH && !job.isDone())) {
            throw new PilgrimException(
                    job == null
                            ? "Its job was removed."
                            : "It is unfinished: " + new JobProgress(job, true).summary() + ".",
                    "");
        }
        session.transactions().begin();
    }

    private void queue() throws SQLException {
        BatchAccess access = requireNonNull(session.batches());
        BatchTable table = script.table() == null ? null : script.requireTable(access, true);
        long order = requireNonNull(database.history().find(step.rowId())).order();
        session.historyAccess()
                .write(List.of(
                        jobs.insert(
                                step.script(),
                                order,
                                historyWriter.run(),
                                Job.before(order, database.history().read()),
                                table == null ? "" : table.name(),
                                table == null ? 0 : access.estimateRows(table)),
                        jobs.keepText(step.script(), script.meaningIn(session.location()))));
        if (!script.batched().isEmpty()) {
            database.configuration()
                    .warnings()
                    .mention(
                            BatchReadCheck.findIn(script, session),
                            "If that matters, copy what it reads to another table first.");
        }
        if (table != null
                && script.batched().stream()
                        .anyMatch(statement -> !statement.assigned().isEmpty())
                && !table.sideEffects().isEmpty()) {
            LoggerFactory.getLogger(JobExecution.class)
                    .info(
                            "{}: each row that it updates also {}",
                            step.id(),
                            String.join(", and ", table.sideEffects()));
        }
    }

    @Override
    public @Nullable Job queued() {
        return job == null || job.isDone() ? null : job;
    }

    @Override
    public List<HistoryWrite> lastWrites() {
        return job == null
                ? List.of()
                : job.isDone()
                        ? job.isBackground()
                                ? List.of(historyWriter.asQueued(job), jobs.delete(step.id()))
                                : List.of(jobs.delete(step.id()))
                        : List.of(historyWriter.reverted(step.rowId()), jobs.leaveToBackground(step.id()));
    }

    @Override
    public @Nullable Job left() {
        return job != null && (job.hasEffect() || job.isBackground()) ? job : null;
    }

    @Override
    public Progress abandon(Throwable failure) throws SQLException {
        job = batches.job() == null ? job : batches.job();
        session.transactions().rollback();
        job = jobs.exists() ? jobs.find(step.id(), "") : null;
        if (job != null && left() == null) {
            session.historyAccess().write(List.of(jobs.delete(step.id())));
        }
        return Progress.NONE;
    }

    @Override
    public Progress recorded() {
        return Progress.NONE;
    }
}
