package dev.pilgrim.internal.run.command;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.guard.FileDoubts;
import dev.pilgrim.internal.guard.FirstRun;
import dev.pilgrim.internal.guard.PendingChangesets;
import dev.pilgrim.internal.guard.RedoRepeats;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.migration.Ties;
import dev.pilgrim.internal.migration.layout.LiquibaseLayout;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.Planner;
import dev.pilgrim.internal.plan.Policy;
import dev.pilgrim.internal.plan.status.Entry;
import dev.pilgrim.internal.plan.status.Problems;
import dev.pilgrim.internal.plan.status.Snapshot;
import dev.pilgrim.internal.run.database.Adoption;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What the commands do before their first change: the plan, and the guards around it. */
record Preflight(OpenDatabase database) {
    Plan plan(Snapshot status, Goal goal) {
        if (goal.applies()) {
            new Problems().emptyLocation(status).throwIfAny();
            raiseFileDoubts();
        }
        Policy policy = database.configuration().policy();
        boolean minded = policy.strictOrdering() || policy.checks().contains(Check.MIGRATION_ORDER);
        return Planner.plan(status, database.states(), goal, policy, minded ? Ties.in(database.catalog()) : List.of());
    }

    static void warn(Plan plan) {
        for (String warning : plan.warnings()) {
            LoggerFactory.getLogger(Preflight.class).warn("{}", warning);
        }
    }

    /** For work that tells of all scripts being applied. */
    void raiseFileDoubts() {
        if (database.catalog().isFixed()) {
            return;
        }
        FileDoubts.raise(
                database.catalog(),
                database.configuration().sources(),
                database.checkout().vendor(),
                database.configuration().doubts());
    }

    /** Refuses a first run that would repeat another tool's scripts, or destroy rows that no history accounts for. */
    void guardFirstRun(Snapshot status) throws SQLException {
        for (Entry entry : status.entries()) {
            Row row = entry.row();
            if (row != null && row.state() != RowState.APPLY_FAILED) {
                return;
            }
        }
        if (!database.history().hasHadRows()) {
            FirstRun first = firstRun();
            if (status.lastOrder() == 0) {
                first.refuseOtherTools(oldTable());
            }
            first.refuseLosses(status, database.configuration().doubts());
        }
    }

    /** A replay has no past with Liquibase. */
    void guardChangesets(Snapshot status, Plan plan, Goal goal) throws SQLException {
        Configuration configuration = database.configuration();
        if (plan.steps().isEmpty()
                || configuration.fence() != null
                || !database.catalog().formerLayout(configuration.sources()).equals(LiquibaseLayout.NAME)) {
            return;
        }
        PendingChangesets pending = new PendingChangesets(database.session(), database.catalog(), status);
        pending.refuseWhileLocked(plan.entries());
        pending.refuseUndecided(
                plan.entries(),
                goal.target() == null ? null : status.named(goal.target()).script(),
                status.lastOrder() == 0 && firstRun().findsForeignTables());
        pending.checkEnvironments(configuration.sources().env(), configuration.doubts());
    }

    void guardRevert(List<PreparedStep> steps, Goal goal) throws SQLException {
        List<Script> reverted = scripts(steps, Direction.DOWN);
        if (goal.applies()) {
            new RedoRepeats(reverted, scripts(steps, Direction.UP), database.session())
                    .refuseRedo(database.configuration().doubts());
        } else if (goal.scope() == Goal.Scope.EDITED) {
            List<Script> again = new ArrayList<>();
            reverted.forEach(
                    script -> again.add(0, requireNonNull(database.catalog().find(script.id()))));
            new RedoRepeats(reverted, again, database.session())
                    .refuseEdit(database.configuration().doubts());
        } else if (goal.scope() != Goal.Scope.SCRATCH) {
            List<Script> inOrder = new ArrayList<>(reverted);
            Collections.reverse(inOrder);
            new RedoRepeats(reverted, inOrder, database.session())
                    .warnOfDown(database.configuration().doubts());
        }
    }

    /** Says so when the first script runs that Flyway cannot see. */
    void warnOfWayBack(List<PreparedStep> steps, Snapshot status) throws SQLException {
        if (steps.isEmpty()
                || database.configuration().fence() != null
                || !database.oldHistory().isWritten()
                || status.entries().stream()
                        .anyMatch(entry -> entry.row() != null && entry.script().contains("/"))) {
            return;
        }
        scripts(steps, Direction.UP).stream()
                .filter(script -> script.inFlyway() == null)
                .findFirst()
                .ifPresent(script -> LoggerFactory.getLogger(Preflight.class)
                        .warn(
                                "{} is in Pilgrim's own layout, which Flyway cannot see. It closes the way back: Flyway can no longer build this schema. To keep that way open, name new scripts as Flyway does",
                                script.id()));
    }

    private static List<Script> scripts(List<PreparedStep> steps, Direction direction) {
        return steps.stream()
                .filter(step -> step.direction() == direction)
                .map(PreparedStep::script)
                .toList();
    }

    /** For a history without rows. */
    void refuseOtherTools() throws SQLException {
        if (!database.history().hasHadRows()) {
            firstRun().refuseOtherTools(oldTable());
        }
    }

    private FirstRun firstRun() throws SQLException {
        return new FirstRun(
                database.session(),
                database.catalog(),
                database.configuration().sources(),
                database.configuration().policy());
    }

    private @Nullable String oldTable() throws SQLException {
        Adoption adoption = Adoption.find(database);
        return adoption == null ? database.oldHistory().tableOfAnotherSet() : adoption.table();
    }
}
