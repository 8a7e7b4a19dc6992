package dev.pilgrim.internal.run.background;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.guard.JobReliance;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.PlanStep;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.batch.BatchPace;
import dev.pilgrim.internal.run.batch.Turn;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.ReconcileMode;
import dev.pilgrim.internal.run.execution.Batches;
import dev.pilgrim.internal.run.execution.JobScheduler;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.StepFailure;
import dev.pilgrim.internal.run.execution.StepPreparer;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.EventPublisher;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.run.supervision.Watchdog;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Works on the queued jobs of one database, in their order, and records each that ends. It takes the migration lock only for that. */
final class JobWorker {
    private static final Logger LOG = LoggerFactory.getLogger(JobWorker.class);

    private final Configuration configuration;
    private final boolean isInForeground;
    private final Supplier<EventPublisher> publishers;
    private @Nullable MigrationSet catalog;
    private BatchPace pace;
    private @Nullable PreparedStep current;
    private @Nullable JobScript script;
    private @Nullable Job lastSeen;
    private MigrationStatus status = MigrationStatus.empty();
    private List<StatusEntry> wanted = List.of();
    private final List<String> finished = new ArrayList<>();
    private volatile @Nullable Watchdog running;
    private volatile boolean isStopped;

    /** In the foreground a turn lasts until its job ends. In the background it is one batch. */
    JobWorker(
            Configuration configuration,
            @Nullable MigrationSet catalog,
            boolean isInForeground,
            Supplier<EventPublisher> publishers) {
        this.configuration = configuration;
        this.catalog = catalog;
        this.isInForeground = isInForeground;
        this.publishers = publishers;
        this.pace = newPace();
    }

    private BatchPace newPace() {
        return new BatchPace(configuration.policy().jobs(), Duration.ofMillis(isInForeground ? 0 : 100));
    }

    /** Returns the status in which the worker has last looked for a job. */
    MigrationStatus status() {
        return status;
    }

    /** Returns the jobs among which it has last looked. */
    List<StatusEntry> wanted() {
        return wanted;
    }

    @Nullable
    Script file(String id) {
        return requireNonNull(catalog).find(id);
    }

    /** Returns the scripts that this worker has recorded as applied. */
    List<String> finished() {
        return finished;
    }

    /** Returns the job of the last turn as it was last seen, or null. */
    @Nullable
    Job lastSeen() {
        return lastSeen;
    }

    void stop() {
        isStopped = true;
        Watchdog watchdog = running;
        if (watchdog != null) {
            watchdog.stop("The service is stopping.");
        }
    }

    boolean isStopped() {
        return isStopped;
    }

    /**
     * Takes one turn, on a connection of its own. Returns null if no job can go on now.
     *
     * @param target the only script to work on, with those that it needs; null for all
     */
    @Nullable
    Turn turn(@Nullable String target) throws SQLException, StepFailure {
        PreparedStep step = current;
        current = null;
        EventPublisher events = publishers.get();
        OpenDatabase history;
        Turn turn = null;
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, false)) {
            history = database;
            catalog = database.catalog();
            database.borrowed().keepInPool();
            step = step != null ? step : choose(database, target);
            if (step == null) {
                return null;
            } else if (requireNonNull(script).table() != null) {
                turn = batches(database, step, events);
            }
        }
        turn = turn != null ? turn : statement(history, step, events);
        if (turn.outcome() == Turn.Outcome.DONE) {
            record(step, events);
        } else if (turn.outcome() != Turn.Outcome.STOPPED) {
            current = step;
        }
        return turn;
    }

    private @Nullable PreparedStep choose(OpenDatabase database, @Nullable String target) throws SQLException {
        status = database.status().read();
        JobScheduler scheduler = new JobScheduler(database);
        List<Job> earlier = new ArrayList<>();
        wanted = wanted(database, status, target);
        for (StatusEntry entry : wanted) {
            Job job = requireNonNull(entry.job());
            Script file = database.catalog().find(entry.script());
            boolean mayGoOn = entry.state() == ScriptState.BACKGROUND
                    && (job.isDone() || (!job.isPaused() && job.problem().isEmpty()));
            Job needed = file == null || !mayGoOn ? null : scheduler.firstNeeded(file, earlier);
            if (file != null && mayGoOn && needed == null) {
                script = JobScript.of(file, database.session());
                scheduler.requireSameMeaning(script, job);
                pace = newPace();
                lastSeen = job;
                LOG.info(
                        "Working on {} ({})",
                        entry.script(),
                        requireNonNull(entry.progress()).extent());
                return new StepPreparer(database).prepare(PlanStep.ofJob(entry), Set.of());
            }
            earlier.add(job);
        }
        return null;
    }

    /** Returns the jobs in their order: all, or the target and those that it needs. */
    static List<StatusEntry> wanted(OpenDatabase database, MigrationStatus status, @Nullable String target) {
        JobScheduler scheduler = new JobScheduler(database);
        List<StatusEntry> all = status.jobs();
        if (target == null) {
            return all;
        }
        String id = status.named(target).script();
        List<StatusEntry> wanted = new ArrayList<>();
        for (int i = all.size() - 1; i >= 0; i--) {
            String other = all.get(i).script();
            if (other.equals(id)
                    || wanted.stream()
                            .map(entry -> database.catalog().find(entry.script()))
                            .anyMatch(file -> file != null && scheduler.need(file, other) != JobReliance.Kind.NONE)) {
                wanted.add(0, all.get(i));
            }
        }
        return wanted;
    }

    private Watchdog watch(OpenDatabase database, PreparedStep step, EventPublisher events) throws SQLException {
        Watchdog watchdog = Watchdog.over(database, events);
        if (!isInForeground) {
            // The limit of a run is not for a service's work.
            watchdog.allowCleanUp();
        } else {
            events.working(step.subject());
        }
        watchdog.limitScript(Objects.requireNonNullElse(
                step.section().options().timeout(), configuration.limits().script()));
        running = watchdog;
        if (isStopped) {
            stop();
        }
        return watchdog;
    }

    private Turn batches(OpenDatabase database, PreparedStep step, EventPublisher events)
            throws SQLException, StepFailure {
        try (Watchdog watchdog = watch(database, step, events)) {
            Batches batches = new Batches(database, watchdog, events, requireNonNull(script), pace);
            try {
                return isInForeground
                        ? batches.run(
                                null,
                                step.lockTimeout(configuration.limits())
                                        .multipliedBy(configuration.limits().lockRetries() + 1L))
                        : batches.next();
            } catch (Exception e) {
                throw StepFailure.ofJob(step, batches.failed(), e, watchdog.reason())
                        .explained(
                                database.session(),
                                watchdog.blockers(),
                                batches.job() != null ? batches.job() : lastSeen);
            } finally {
                lastSeen = batches.job() != null ? batches.job() : lastSeen;
            }
        }
    }

    private Turn statement(OpenDatabase history, PreparedStep step, EventPublisher events)
            throws SQLException, StepFailure {
        try (OpenDatabase database = history.forJobLock();
                Watchdog watchdog = watch(database, step, events)) {
            LongStatement statement =
                    new LongStatement(database, history.session().location(), watchdog, step);
            try {
                return statement.run(pace);
            } catch (SQLException e) {
                throw StepFailure.ofJob(step, statement.failed(), e, watchdog.reason())
                        .explained(database.session(), watchdog.blockers(), lastSeen);
            }
        }
    }

    /** Writes the script's row, at the place that was kept for it, unless another worker has done that. */
    private void record(PreparedStep step, EventPublisher events) throws SQLException {
        try (OpenDatabase database = OpenDatabase.open(configuration, catalog, false);
                Supervisor supervisor = Supervisor.unobserved(database)) {
            running = supervisor.watchdog();
            supervisor.lock().acquire();
            database.externalHistory().actFor(ReconcileMode.LOOK);
            StatusEntry entry = database.status()
                    .readUnderLock(new HistoryWriter(database.session()))
                    .find(step.id());
            Job job = entry == null || entry.state() != ScriptState.BACKGROUND ? null : entry.job();
            if (job != null && job.isDone()) {
                HistoryWriter historyWriter = HistoryWriter.ofRun(database.session(), job.run());
                database.history()
                        .record(List.of(
                                historyWriter.insertApplied(
                                        job.asRow(RowKind.of(step.script())),
                                        step.script().text()),
                                historyWriter.asQueued(job),
                                new JobTable(database.session()).deleteUnchanged(job)));
                database.status().catchUp(historyWriter);
                finished.add(step.id());
                events.finished(step.subject(), Duration.ofMillis(job.position().workMillis()));
            }
        }
    }
}
