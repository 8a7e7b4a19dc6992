package dev.pilgrim.internal.run.background;

import static dev.pilgrim.internal.message.Effect.UNSTATED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.batch.Turn;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.RetryPolicy;
import dev.pilgrim.internal.run.execution.StepFailure;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.EventPublisher;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Does the background work in the foreground. It succeeds only if none is left. */
public final class FinishCommand {
    private record Result(Direction direction, List<String> scripts, Duration duration) implements RunResult {}

    private final Configuration configuration;
    private final @Nullable MigrationSet catalog;
    private final @Nullable String target;
    private final EventPublisher events;
    private final JobWorker worker;

    public FinishCommand(Configuration configuration, @Nullable MigrationSet catalog, @Nullable String target) {
        this.configuration = configuration;
        this.catalog = catalog;
        this.target = target;
        this.events = new EventPublisher(configuration, Direction.UP);
        this.worker = new JobWorker(configuration, catalog, true, () -> events);
    }

    public RunResult run() {
        events.run(PilgrimEvent.Type.RUN_STARTED, null);
        try {
            try {
                retryFailed();
                work();
            } catch (SQLException e) {
                throw OpenDatabase.failure(configuration, e);
            }
        } catch (PilgrimException e) {
            events.run(PilgrimEvent.Type.RUN_FAILED, e);
            throw e;
        }
        events.run(PilgrimEvent.Type.RUN_FINISHED, null);
        return new Result(Direction.UP, List.copyOf(worker.finished()), events.elapsed());
    }

    private void retryFailed() throws SQLException {
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, true)) {
            LoggerFactory.getLogger(FinishCommand.class)
                    .info("Working on {}", database.borrowed().target());
            MigrationStatus status = database.status().read();
            new ProblemReport().emptyLocation(status).throwIfAny();
            List<StatusEntry> wanted = JobWorker.wanted(database, status, target);
            events.planned(wanted.size(), 0);
            database.borrowed().prepareForRows();
            for (StatusEntry entry : wanted) {
                Job job = requireNonNull(entry.job());
                if (entry.file() != null
                        && job.isBackground()
                        && !job.isPaused()
                        && !job.problem().isEmpty()) {
                    database.history().record(List.of(new JobTable(database.session()).resume(job.script())));
                }
            }
        }
    }

    private void work() throws SQLException {
        int lockTimeouts = 0;
        while (true) {
            try {
                Turn turn = worker.turn(target);
                if (turn == null) {
                    requireNoneLeft();
                    return;
                }
                LockSupport.parkNanos(
                        turn.outcome() == Turn.Outcome.STOPPED
                                ? TimeUnit.MILLISECONDS.toNanos(100)
                                : turn.pause().toNanos());
            } catch (StepFailure e) {
                Job job = requireNonNull(e.job());
                if (e.getCause() instanceof LongStatement.InDoubtException) {
                    throw UNSTATED.failure(e.what(configuration.secrets()), ProgressText.wayOutOfDoubt(job.script()));
                } else if (job.isBatch()
                        || !e.isLockTimeout()
                        || ++lockTimeouts > configuration.limits().lockRetries()) {
                    throw e.report(configuration.secrets(), e.standing());
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(RetryPolicy.pauseMillis(lockTimeouts)));
            }
        }
    }

    private void requireNoneLeft() {
        MigrationStatus status = worker.status();
        ProblemReport left = new ProblemReport();
        for (StatusEntry entry : worker.wanted()) {
            Job job = requireNonNull(entry.job());
            if (entry.state() == ScriptState.DRIFTED) {
                left.outdatedJobs(status);
            } else if (entry.state() == ScriptState.BACKGROUND) {
                left.add(
                        entry.script() + " is unfinished: " + entry.problem(),
                        entry.file() == null
                                ? Phrase.of(
                                        "Use the release that has it, with ",
                                        Phrase.flag("classpath"),
                                        " for a Java migration. If no release will finish it, run ",
                                        Phrase.command("repair", entry.script(), "--forget"),
                                        ".")
                                : job.isPaused() || !job.problem().isEmpty() ? ProblemReport.wayOn(job) : "");
            } else {
                left.add(
                        entry.script() + " is partly done, and is not queued for the background",
                        Phrase.of("Run ", Phrase.command("up"), "."));
            }
        }
        for (StatusEntry entry : status.entries()) {
            Script file =
                    entry.job() == null && entry.state() != ScriptState.APPLIED ? worker.file(entry.script()) : null;
            boolean isMeant = target == null
                    ? file != null && file.header().placement().background()
                    : status.named(target).equals(entry);
            if (file != null && isMeant && entry.isDue()) {
                left.add(
                        entry.script() + " is pending, so no work of it is queued yet",
                        Phrase.of("Run ", Phrase.command("up"), " first."));
            } else if (isMeant && entry.state() == ScriptState.FAILED) {
                left.failed(entry);
            }
        }
        left.throwIfAny();
    }
}
