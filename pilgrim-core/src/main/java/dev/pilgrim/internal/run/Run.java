package dev.pilgrim.internal.run;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.catalog.Catalog;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.Problems;
import dev.pilgrim.internal.plan.Snapshot;
import dev.pilgrim.internal.plan.Wording;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One call of up or down. */
public final class Run {
    private static final Logger LOG = LoggerFactory.getLogger(Run.class);

    private record Result(Direction direction, List<String> scripts, Duration duration, String run)
            implements RunResult {}

    private Run() {}

    public static RunResult run(Setup setup, @Nullable Catalog catalog, Goal goal) {
        Events events = new Events(setup, goal.direction());
        events.run(PilgrimEvent.Type.RUN_STARTED, null);
        List<String> done = new ArrayList<>();
        String run;
        try {
            run = connectAndRun(setup, catalog, goal, events, done);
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
    public static RunResult redo(Setup setup, @Nullable Catalog catalog, int steps) {
        RunResult down = run(setup, catalog, Goal.down(steps, Goal.Scope.REDO));
        return down.scripts().isEmpty()
                ? new Result(Direction.UP, List.of(), down.duration(), RunResult.NO_RUN)
                : run(setup, catalog, Goal.upOnly(down.scripts(), Goal.Scope.REDO));
    }

    /** Returns the run's id. */
    private static String connectAndRun(
            Setup setup, @Nullable Catalog catalog, Goal goal, Events events, List<String> done) {
        try (Workspace workspace = Workspace.openEarly(setup, catalog, false)) {
            if (!workspace.session().foundTable()
                    && workspace.catalog().scripts().isEmpty()
                    && goal.target() == null) {
                workspace.raiseFileDoubts();
                return RunResult.NO_RUN;
            }
            LOG.info("Migrating {}", workspace.checkout().target());
            String run = goal.direction() == Direction.DOWN || !isUpToDate(workspace, goal)
                    ? LockedRun.run(workspace, goal, events, done)
                    : RunResult.NO_RUN;
            if (done.isEmpty()) {
                LOG.info("Nothing to {}", goal.direction() == Direction.UP ? "apply" : "revert");
            }
            if (setup.policy().checks().contains(Check.LATEST)) {
                Snapshot after = workspace.observe();
                new Problems().failed(after).due(after).throwIfAny();
            }
            return run;
        } catch (StoppedException e) {
            throw new PilgrimException(
                    e.getMessage() + " No script was under way." + earlier(done, goal.direction()), "Run again.", e);
        } catch (SQLException e) {
            PilgrimException failure = Workspace.failure(setup, e);
            throw new PilgrimException(
                    failure.problem() + earlier(done, goal.direction()), failure.nextStep(), failure.getCause());
        }
    }

    /** The usual start needs no lock. Only success is decided here: what looks wrong may be another run at work. */
    private static boolean isUpToDate(Workspace workspace, Goal goal) throws SQLException {
        if (!workspace.session().foundTable()) {
            return false;
        }
        try {
            Snapshot status = workspace.observeBriefly();
            if (status.lastOrder() == 0) {
                return false;
            }
            Plan plan = workspace.plan(status, goal);
            boolean upToDate =
                    plan.entries().isEmpty() && workspace.catalog().callbacks().isEmpty();
            if (upToDate) {
                for (String warning : plan.warnings()) {
                    LOG.warn("{}", warning);
                }
            }
            return upToDate;
        } catch (ValidationException decidedUnderTheLock) {
            return false;
        } catch (SQLException e) {
            if (workspace.session().isLockTimeout(e)) {
                return false;
            }
            throw e;
        }
    }

    static String earlier(List<String> done, Direction direction) {
        return done.isEmpty()
                ? ""
                : "\nBefore that, this run " + (direction == Direction.UP ? "applied " : "reverted ")
                        + Wording.count(done.size(), "script") + ", the last being " + done.get(done.size() - 1)
                        + ". That stays so.";
    }
}
