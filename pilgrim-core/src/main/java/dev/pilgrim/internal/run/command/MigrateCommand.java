package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.HistoryTakenException;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.EventPublisher;
import dev.pilgrim.internal.run.supervision.StoppedException;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.run.supervision.Watchdog;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs up, down, redo and reset, which differ only in their {@link Goal}. Connects, makes a plan, and runs the plan
 * under the migration lock.
 */
public final class MigrateCommand {
    private static final Logger LOG = LoggerFactory.getLogger(MigrateCommand.class);

    /** Work that runs under the lock before the plan is made. */
    interface Prelude {
        void run(OpenDatabase database, Watchdog watchdog) throws SQLException;
    }

    private record Result(
            Direction direction, List<String> scripts, Duration duration, String run, List<String> background)
            implements RunResult {}

    private final Configuration configuration;
    private final Goal goal;
    private final @Nullable Prelude prelude;
    private final Direction direction;
    private final EventPublisher events;
    private List<PreparedStep> done = List.of();
    private String run = RunResult.NO_RUN;
    private List<String> background = List.of();

    MigrateCommand(Configuration configuration, Goal goal, @Nullable Prelude prelude) {
        this.configuration = configuration;
        this.goal = goal;
        this.prelude = prelude;
        this.direction = goal.applies() ? Direction.UP : Direction.DOWN;
        this.events = new EventPublisher(configuration, direction);
    }

    public static RunResult run(Configuration configuration, @Nullable MigrationSet catalog, Goal goal) {
        return new MigrateCommand(configuration, goal, null).run(catalog);
    }

    RunResult run(@Nullable MigrationSet catalog) {
        events.run(PilgrimEvent.Type.RUN_STARTED, null);
        try {
            try {
                connectAndRun(catalog);
            } catch (HistoryTakenException e) {
                connectAndRun(catalog);
            }
        } catch (PilgrimException e) {
            events.run(PilgrimEvent.Type.RUN_FAILED, e);
            throw e;
        }
        events.runFinished(background);
        List<String> scripts = done.isEmpty() ? List.of() : List.copyOf(FailureHandler.ids(done, direction));
        return new Result(
                direction,
                scripts,
                events.elapsed(),
                done.isEmpty() || direction == Direction.DOWN ? RunResult.NO_RUN : run,
                background);
    }

    static List<String> inBackground(MigrationStatus status) {
        List<String> ids = new ArrayList<>();
        for (StatusEntry entry : status.entries(ScriptState.BACKGROUND)) {
            if (entry.file() != null) {
                ids.add(entry.script());
            }
        }
        return List.copyOf(ids);
    }

    private void connectAndRun(@Nullable MigrationSet catalog) {
        try (OpenDatabase database = OpenDatabase.openEarly(configuration, catalog, false)) {
            if (prelude == null
                    && !database.session().foundTable()
                    && database.catalog().scripts().isEmpty()
                    && goal.target() == null) {
                new PreflightCheck(database).raiseFileDoubts();
                return;
            }
            LOG.info("Migrating {}", database.borrowed().target());
            if (prelude != null || goal.direction() == Direction.DOWN || !isUpToDate(database)) {
                runUnderLock(database);
            }
            if (done.isEmpty()) {
                LOG.info("Nothing to {}", goal.direction() == Direction.UP ? "apply" : "revert");
            }
            if (configuration.policy().checks().contains(Check.LATEST)) {
                MigrationStatus after = database.status().read();
                new ProblemReport().failed(after).due(after).throwIfAny();
            }
        } catch (StoppedException e) {
            throw new PilgrimException(
                    e.getMessage() + " No script was under way." + FailureHandler.earlier(done), "Run again.", e);
        } catch (SQLException e) {
            PilgrimException failure = OpenDatabase.failure(configuration, e);
            throw Failure.of(failure).after(FailureHandler.earlier(done), failure.getCause());
        }
    }

    /**
     * Checks without the lock whether there is nothing to do, which is the usual case at startup. A problem only gives
     * false and is judged again under the lock, since another run in progress may be its cause.
     */
    private boolean isUpToDate(OpenDatabase database) throws SQLException {
        if (!database.session().foundTable()) {
            return false;
        }
        try {
            MigrationStatus status = database.status().readBriefly();
            if (status.lastOrder() == 0) {
                return false;
            }
            Plan plan = needsPlan(status, database.catalog()) ? new PreflightCheck(database).plan(status, goal) : null;
            if ((plan != null && !plan.steps().isEmpty())
                    || database.catalog().hasCallbacks()
                    || (database.hasOldHistory() && !database.externalHistory().isInStep())) {
                return false;
            }
            if (plan != null) {
                PreflightCheck.warn(plan);
                background = inBackground(status);
            }
            return true;
        } catch (ValidationException decidedUnderTheLock) {
            return false;
        } catch (SQLException e) {
            if (database.session().statements().classify(e) == StatementRunner.Failure.LOCK_TIMEOUT) {
                return false;
            }
            throw e;
        }
    }

    /**
     * Returns false if the plan would certainly have no steps and no warnings. Loading the planner takes a tenth of the
     * time of such a startup.
     */
    private boolean needsPlan(MigrationStatus status, MigrationSet catalog) {
        return !status.isAllApplied()
                || goal.target() != null
                || !configuration.policy().checks().isEmpty()
                || !catalog.passedOver().isEmpty()
                || catalog.hasScriptThatRunsAlways();
    }

    private void runUnderLock(OpenDatabase database) throws SQLException {
        Supplier<String> runIds = configuration.runIds();
        HistoryWriter historyWriter = runIds == null
                ? new HistoryWriter(database.session())
                : HistoryWriter.ofRun(database.session(), runIds.get());
        run = historyWriter.run();
        try (Supervisor supervisor = Supervisor.start(database, events)) {
            supervisor.lock().acquire();
            if (prelude != null) {
                prelude.run(database, supervisor.watchdog());
            }
            CommandUnderLock locked = new CommandUnderLock(database, goal, historyWriter, supervisor);
            done = locked.done();
            if (prelude == null
                    && goal.direction() == Direction.UP
                    && configuration.policy().redoesEdited()) {
                new EditedScriptReverter(database, historyWriter, supervisor).around(locked);
            } else {
                locked.run();
            }
            background = locked.background();
        }
    }
}
