package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.guard.FirstRunCheck;
import dev.pilgrim.internal.guard.FoundHistory;
import dev.pilgrim.internal.guard.PendingChangesetCheck;
import dev.pilgrim.internal.guard.RepeatedWorkCheck;
import dev.pilgrim.internal.guard.ScriptFileWarnings;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.migration.TieFinder;
import dev.pilgrim.internal.migration.layout.LiquibaseLayout;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.PlanStep;
import dev.pilgrim.internal.plan.Planner;
import dev.pilgrim.internal.plan.RunPolicy;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.HistoryAdopter;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.JobMode;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** Makes the plan, and runs the checks that a command needs before its first change. */
record PreflightCheck(OpenDatabase database) {
    Plan plan(MigrationStatus status, Goal goal) {
        if (goal.applies()) {
            new ProblemReport().emptyLocation(status).throwIfAny();
            raiseFileDoubts();
        }
        RunPolicy policy = database.configuration().policy();
        boolean minded = policy.strictOrdering() || policy.checks().contains(Check.MIGRATION_ORDER);
        return Planner.plan(
                status, database.states(), goal, policy, minded ? TieFinder.in(database.catalog()) : List.of());
    }

    /** Like {@link #plan}, for a run. The plan also finishes the background work that its scripts need. */
    Plan planToRun(MigrationStatus status, Goal goal) throws SQLException {
        Plan plan = plan(status, goal);
        if (plan.steps().isEmpty()
                || database.configuration().policy().jobs().runsAtOnce()
                || database.session().batches() == null) {
            return plan;
        }
        boolean hasJobs = !status.jobs().isEmpty();
        for (PlanStep step : plan.steps()) {
            Script script =
                    step.direction() == Direction.UP ? database.catalog().find(step.script()) : null;
            hasJobs |= script != null && script.header().placement().background();
        }
        return hasJobs ? new JobRequirements(database).resolve(plan, status) : plan;
    }

    static void warn(Plan plan) {
        for (String warning : plan.warnings()) {
            LoggerFactory.getLogger(PreflightCheck.class).warn("{}", warning);
        }
    }

    /**
     * Raises warnings about ignored files and about locations without scripts. For commands whose success says that all
     * scripts are applied.
     */
    void raiseFileDoubts() {
        if (database.catalog().isFixed()) {
            return;
        }
        ScriptFileWarnings.raise(
                database.catalog(),
                database.configuration().sources(),
                database.borrowed().vendor(),
                database.configuration().warnings());
    }

    /** Refuses a first run that would repeat another tool's scripts, or destroy rows that no history accounts for. */
    void guardFirstRun(MigrationStatus status) throws SQLException {
        for (StatusEntry entry : status.entries()) {
            HistoryRow row = entry.row();
            if ((row != null && row.state() != RowState.APPLY_FAILED) || entry.job() != null) {
                return;
            }
        }
        if (!database.history().hasHadRows()) {
            FirstRunCheck first = firstRun();
            if (status.lastOrder() == 0) {
                first.refuseOtherTools(accountedFor());
            }
            first.refuseLosses(status, database.configuration().warnings());
        }
    }

    /** Checks the pending scripts against what the tool that they come from has recorded. */
    void guardOldTool(MigrationStatus status, Plan plan, Goal goal) throws SQLException {
        database.externalHistory()
                .checkPending(
                        plan.entries().stream()
                                .map(entry -> requireNonNull(database.catalog().find(entry.script())))
                                .toList(),
                        status);
        guardChangesets(status, plan, goal);
    }

    /**
     * Checks the pending scripts that come from Liquibase changesets. Skips a replay, since Liquibase has never run on
     * its scratch database.
     */
    private void guardChangesets(MigrationStatus status, Plan plan, Goal goal) throws SQLException {
        Configuration configuration = database.configuration();
        if (plan.steps().isEmpty()
                || configuration.sandbox() != null
                || !database.catalog().formerLayout(configuration.sources()).equals(LiquibaseLayout.NAME)) {
            return;
        }
        PendingChangesetCheck pending = new PendingChangesetCheck(database.session(), database.catalog(), status);
        pending.refuseWhileLocked(plan.entries());
        pending.refuseUndecided(
                plan.entries(),
                goal.target() == null ? null : status.named(goal.target()).script(),
                status.lastOrder() == 0 && firstRun().findsForeignTables());
        pending.checkEnvironments(configuration.sources().env(), configuration.warnings());
    }

    void guardRevert(List<PreparedStep> steps, Goal goal) throws SQLException {
        List<Script> reverted = scripts(steps, Direction.DOWN);
        if (goal.scope() != Goal.Scope.SCRATCH) {
            warnOfBaselined(steps);
        }
        if (goal.applies()) {
            new RepeatedWorkCheck(reverted, scripts(steps, Direction.UP), database.session())
                    .refuseRedo(database.configuration().warnings());
        } else if (goal.scope() == Goal.Scope.EDITED) {
            List<Script> again = new ArrayList<>();
            reverted.forEach(
                    script -> again.add(0, requireNonNull(database.catalog().find(script.id()))));
            new RepeatedWorkCheck(reverted, again, database.session())
                    .refuseEdit(database.configuration().warnings());
        } else if (goal.scope() != Goal.Scope.SCRATCH) {
            List<Script> inOrder = new ArrayList<>(reverted);
            Collections.reverse(inOrder);
            new RepeatedWorkCheck(reverted, inOrder, database.session())
                    .warnOfDown(database.configuration().warnings());
        }
    }

    /** Returns, by script id, a table or column that is older than the script which creates it. Call this before the steps run. */
    Map<String, String> objectsTakenOver(List<PreparedStep> steps) throws SQLException {
        Session session = database.session();
        Inventory inventory = session.inventory();
        Map<String, String> objects = new HashMap<>();
        for (Script script : scripts(steps, Direction.UP)) {
            new CreatedObjects(List.of(script), session)
                    .takenOver(inventory, session.location().schema())
                    .forEach(object -> objects.put(script.id(), object));
        }
        return objects;
    }

    private static List<Script> scripts(List<PreparedStep> steps, Direction direction) {
        return steps.stream()
                .filter(step -> step.direction() == direction
                        && (step.jobMode() != JobMode.CANCEL
                                || requireNonNull(step.job()).hasEffect()))
                .map(PreparedStep::script)
                .toList();
    }

    /**
     * Fails if another tool's history shows that a first run would repeat scripts. Call this only when Pilgrim's
     * history is empty.
     */
    void refuseOtherTools() throws SQLException {
        if (!database.history().hasHadRows()) {
            firstRun().refuseOtherTools(accountedFor());
        }
    }

    /** Refuses to empty a schema that has other tables, and that is in use only because the one before it in the search path is not there. */
    void refuseLaterSchemaOfPath() throws SQLException {
        String skipped = database.session().inventory().skippedSchema();
        String home = database.session().location().schema();
        if (skipped != null
                && !database.configuration().policy().allowsExistingTables()
                && !database.session().inventory().tables(home).keySet().stream()
                        .allMatch(database.session().location()::isOwn)) {
            throw NOTHING_CHANGED.invalid(
                    List.of("fresh would drop the tables of " + home + ", since the schema "
                            + Excerpt.line(skipped, 100)
                            + ", which the search path names first, does not exist or may not be used"),
                    "Name the schema that is meant with the `schema` setting.");
        }
    }

    private FirstRunCheck firstRun() throws SQLException {
        return new FirstRunCheck(
                database.session(),
                database.catalog(),
                database.configuration().sources(),
                database.configuration().policy(),
                database.configuration().location().naming() == LocationSettings.Naming.TENANT);
    }

    /** Selects the adopted table, and the tables of other sets of scripts. */
    private FoundHistory.Filter accountedFor() throws SQLException {
        HistoryAdopter adoption = HistoryAdopter.find(database);
        return found -> (adoption != null && found.table().equalsIgnoreCase(adoption.table()))
                || database.externalHistory().isOfAnotherSet(found);
    }

    private void warnOfBaselined(List<PreparedStep> steps) {
        database.configuration()
                .warnings()
                .raise(
                        steps.stream()
                                .filter(step -> step.direction() == Direction.DOWN
                                        && step.recording().origin().equals(HistoryRow.BASELINE)
                                        && (step.script().isCode()
                                                || step.section().statements() > 0))
                                .map(
                                        step -> step.id()
                                                + " was recorded by a baseline, so its DOWN removes what was there before Pilgrim")
                                .toList(),
                        "To keep that, go back no further than the baseline.");
    }
}
