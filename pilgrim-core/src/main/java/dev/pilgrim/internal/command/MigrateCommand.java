package dev.pilgrim.internal.command;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.execution.PlanRunner;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.settings.Configuration;
import dev.pilgrim.internal.status.Problems;
import dev.pilgrim.internal.status.Snapshot;
import dev.pilgrim.internal.status.Wording;
import dev.pilgrim.internal.supervision.Events;
import dev.pilgrim.internal.supervision.StoppedException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One call of up or down. */
public final class MigrateCommand {
    private static final Logger LOG = LoggerFactory.getLogger(MigrateCommand.class);

    private record Result(Direction direction, List<String> scripts, Duration duration, String run)
            implements RunResult {}

    private MigrateCommand() {}

    public static RunResult run(Configuration configuration, @Nullable Catalog catalog, Goal goal) {
        Events events = new Events(configuration, goal.direction());
        events.run(PilgrimEvent.Type.RUN_STARTED, null);
        List<String> done = new ArrayList<>();
        String run;
        try {
            run = connectAndRun(configuration, catalog, goal, events, done);
        } catch (PilgrimException e) {
            events.run(PilgrimEvent.Type.RUN_FAILED, e);
            throw e;
        }
        events.run(PilgrimEvent.Type.RUN_FINISHED, null);
        return new Result(
                goal.direction(),
                List.copyOf(done),
                events.elapsed(),
                done.isEmpty() || goal.direction() == Direction.DOWN ? RunResult.NO_RUN : run);
    }

    /** Reverts the last scripts, and applies just those again. */
    public static RunResult redo(Configuration configuration, @Nullable Catalog catalog, int steps) {
        RunResult down = run(configuration, catalog, Goal.down(steps, Goal.Scope.REDO));
        return down.scripts().isEmpty()
                ? new Result(Direction.UP, List.of(), down.duration(), RunResult.NO_RUN)
                : run(configuration, catalog, Goal.upOnly(down.scripts(), Goal.Scope.REDO));
    }

    /** Returns the run's id. */
    private static String connectAndRun(
            Configuration configuration, @Nullable Catalog catalog, Goal goal, Events events, List<String> done) {
        try (OpenDatabase database = OpenDatabase.openEarly(configuration, catalog, false)) {
            if (!database.session().foundTable() && database.catalog().scripts().isEmpty() && goal.target() == null) {
                database.raiseFileDoubts();
                return RunResult.NO_RUN;
            }
            LOG.info("Migrating {}", database.checkout().target());
            String run = goal.direction() == Direction.DOWN || !isUpToDate(database, goal)
                    ? PlanRunner.run(database, goal, events, done)
                    : RunResult.NO_RUN;
            if (done.isEmpty()) {
                LOG.info("Nothing to {}", goal.direction() == Direction.UP ? "apply" : "revert");
            }
            if (configuration.policy().checks().contains(Check.LATEST)) {
                Snapshot after = database.observe();
                new Problems().failed(after).due(after).throwIfAny();
            }
            return run;
        } catch (StoppedException e) {
            throw new PilgrimException(
                    e.getMessage() + " No script was under way." + Wording.earlier(done, goal.direction()),
                    "Run again.",
                    e);
        } catch (SQLException e) {
            PilgrimException failure = OpenDatabase.failure(configuration, e);
            throw new PilgrimException(
                    failure.problem() + Wording.earlier(done, goal.direction()),
                    failure.nextStep(),
                    failure.getCause());
        }
    }

    /** The usual start needs no lock. Only success is decided here: what looks wrong may be another run at work. */
    private static boolean isUpToDate(OpenDatabase database, Goal goal) throws SQLException {
        if (!database.session().foundTable()) {
            return false;
        }
        try {
            Snapshot status = database.observeBriefly();
            if (status.lastOrder() == 0) {
                return false;
            }
            Plan plan = database.plan(status, goal);
            boolean upToDate =
                    plan.entries().isEmpty() && database.catalog().callbacks().isEmpty();
            if (upToDate) {
                for (String warning : plan.warnings()) {
                    LOG.warn("{}", warning);
                }
            }
            return upToDate;
        } catch (ValidationException decidedUnderTheLock) {
            return false;
        } catch (SQLException e) {
            if (database.session().isLockTimeout(e)) {
                return false;
            }
            throw e;
        }
    }
}
