package dev.pilgrim.internal.plan;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.RenamedScript;
import dev.pilgrim.internal.plan.status.StatusCalculator;
import dev.pilgrim.internal.plan.status.StatusEntry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds a plan from a status and a goal, or reports every problem that prevents a plan. */
public final class Planner {
    private final MigrationStatus status;
    private final StatusCalculator states;
    private final RunPolicy policy;
    private final List<List<String>> ties;
    private final ProblemReport problems = new ProblemReport();
    private final List<String> warnings = new ArrayList<>();

    private Planner(MigrationStatus status, StatusCalculator states, RunPolicy policy, List<List<String>> ties) {
        this.status = status;
        this.states = states;
        this.policy = policy;
        this.ties = ties;
    }

    /** Builds the plan. {@code ties} may be empty if the policy does not check for ties. */
    public static Plan plan(
            MigrationStatus status, StatusCalculator states, Goal goal, RunPolicy policy, List<List<String>> ties) {
        return new Planner(status, states, policy, ties).plan(goal);
    }

    private Plan plan(Goal goal) {
        problems.emptyLocation(status).throwIfAny();
        if (goal.direction() == Direction.UP) {
            problems.blocked(status);
        }
        if (policy.strictChecks() && goal.applies()) {
            problems.ignored(status);
        }
        StatusEntry target = goal.target() == null ? null : status.named(goal.target());
        List<StatusEntry> entries = goal.direction() == Direction.UP ? up(target, goal) : down(target, goal);
        List<StatusEntry> redone =
                goal.scope() == Goal.Scope.REDO || goal.scope() == Goal.Scope.EDITED ? entries : List.of();
        if (policy.checks().contains(Check.MIGRATION_ORDER)) {
            problems.ties(ties, null);
        }
        if (policy.checksums() || policy.checks().contains(Check.CHECKSUMS)) {
            problems.drift(
                    status,
                    goal.direction() == Direction.DOWN && !goal.applies() && redone.isEmpty()
                            ? status.missingOnTop()
                            : redone);
        } else {
            problems.outdatedJobs(status);
            refuseRenamed(entries);
            problems.missingSquash(status, entries);
        }
        for (StatusEntry failed : status.entries()) {
            boolean matters =
                    failed.hasFailed() && (failed.state() == ScriptState.FAILED || goal.direction() == Direction.DOWN);
            if (matters
                    && !status.repeatables().restarts(failed)
                    && (entries.isEmpty()
                            || !entries.get(0).script().equals(failed.script())
                            || !canGoOn(failed, goal.direction()))) {
                problems.failed(failed);
            }
        }
        problems.throwIfAny();
        warnings.addAll(remarks(status, entries));
        // Forget the repeatable scripts, since their objects may be dropped together with the tables.
        boolean forgets = goal.scope() == Goal.Scope.RESET || !redone.isEmpty();
        List<HistoryRow> forgotten =
                new ArrayList<>(forgets ? status.repeatables().rows() : List.of());
        if (!redone.isEmpty()) {
            forgotten.removeAll(status.repeatables().rowsOfNewerRelease());
        }
        return new Plan(stepsOf(entries, goal), forgotten, warnings);
    }

    private List<PlanStep> stepsOf(List<StatusEntry> entries, Goal goal) {
        if (goal.direction() == Direction.UP || entries.isEmpty()) {
            return PlanStep.up(entries, status.lastOrder());
        }
        return goal.scope() == Goal.Scope.REDO
                ? RedoPlanner.steps(entries, status, states, policy)
                : entries.stream()
                        .map(entry -> PlanStep.down(
                                entry,
                                entry.file() == null
                                        || (goal.scope() == Goal.Scope.EDITED
                                                && entry.isEdited()
                                                && !goal.only().contains(entry.script()))))
                        .toList();
    }

    static boolean canGoOn(StatusEntry failed, Direction direction) {
        HistoryRow row = requireNonNull(failed.row());
        ResumeMode resume = row.progress().resume();
        return row.state().direction() == direction
                && resume != ResumeMode.DOUBT
                && resume != ResumeMode.BLOCKED
                && (failed.file() != null || direction == Direction.DOWN);
    }

    /** Returns warnings about states that do not stop a run but belong in the log. */
    public static List<String> remarks(MigrationStatus status) {
        return remarks(status, List.of());
    }

    private static List<String> remarks(MigrationStatus status, List<StatusEntry> planned) {
        List<String> remarks = new ArrayList<>();
        for (StatusEntry entry : status.entries()) {
            if (entry.state() == ScriptState.IGNORED) {
                remarks.add(entry.script() + " is ignored: " + entry.problem());
            } else if (status.repeatables().goesBack(entry) && planned.contains(entry)) {
                remarks.add(
                        entry.script()
                                + " goes back to a text that this database has had before. If a newer release is running, this undoes its change");
            } else if (entry.state() == ScriptState.AHEAD
                    || (entry.state() == ScriptState.RUNNING && entry.file() == null)) {
                remarks.add("The database is ahead: " + entry.script() + " is from a newer release"
                        + (entry.hasFailed()
                                ? ", and has failed: " + entry.problem()
                                : entry.state() == ScriptState.AHEAD && entry.file() == null
                                        ? ", unless its file was deleted"
                                        : ""));
            } else if ((entry.state() == ScriptState.DRIFTED || entry.state() == ScriptState.MISSING)
                    && !planned.contains(entry)) {
                remarks.add(entry.script() + " is " + entry.state().name().toLowerCase(Locale.ROOT)
                        + ", and checksum validation is off");
            } else if (entry.state() == ScriptState.BACKGROUND
                    && !requireNonNull(entry.job()).problem().isEmpty()) {
                remarks.add(entry.script() + " is unfinished: " + entry.problem());
            } else if (entry.lacksClass()) {
                remarks.add(
                        entry.script() + " is " + entry.problem() + ". One that is pending would not be seen either");
            }
        }
        return remarks;
    }

    private List<StatusEntry> up(@Nullable StatusEntry target, Goal goal) {
        if (target != null && (target.state() == ScriptState.IGNORED || target.file() == null)) {
            throw new PilgrimException(
                    target.script() + " cannot be the target: "
                            + (target.file() == null ? "it has no file here" : target.problem()) + ".",
                    "Name a script that can run.");
        }
        List<StatusEntry> entries = new ArrayList<>();
        boolean inRange = true;
        int reported = 0;
        int failedAhead = 0;
        for (StatusEntry entry : status.executionOrder()) {
            failedAhead += entry.state() == ScriptState.FAILED ? 1 : 0;
        }
        for (StatusEntry entry : status.executionOrder()) {
            boolean isOpen = entry.isDue() || entry.state() == ScriptState.FAILED;
            for (; !isOpen && entry.state() != ScriptState.IGNORED && reported < entries.size(); reported++) {
                late(entries.get(reported), entry.script());
            }
            failedAhead -= entry.state() == ScriptState.FAILED ? 1 : 0;
            if (isOpen && inRange && goal.takes(entry, entries.size() + failedAhead)) {
                entries.add(entry);
            }
            inRange &= target == null || !entry.script().equals(target.script());
        }
        // Move partly applied scripts to the front, so that they finish before other scripts build on them.
        for (StatusEntry begun : status.entries()) {
            Job job = begun.job();
            if ((begun.state() == ScriptState.FAILED || (job != null && job.hasEffect())) && entries.remove(begun)) {
                entries.add(0, begun);
            }
        }
        List<StatusEntry> repeatables = status.repeatables().entries();
        for (StatusEntry entry : inRange ? status.repeatables().due() : List.<StatusEntry>of()) {
            if ((target == null || repeatables.indexOf(entry) <= repeatables.indexOf(target))
                    && goal.takes(entry, entries.size())) {
                entries.add(entry);
            }
        }
        if (policy.strictOrdering() && !policy.checks().contains(Check.MIGRATION_ORDER)) {
            Set<String> ids = new HashSet<>();
            for (StatusEntry entry : entries) {
                ids.add(entry.script());
            }
            problems.ties(ties, ids);
        }
        return entries;
    }

    private void late(StatusEntry entry, String applied) {
        String line = entry.script() + " sorts before " + applied + ", which is applied already";
        if (policy.strictOrdering() && entry.state() == ScriptState.PENDING) {
            problems.add(
                    line,
                    "If no database has applied the late script, give it a date after the applied ones. Otherwise run once without strict ordering.");
        } else {
            warnings.add(line + "; it is applied out of order");
        }
    }

    private List<StatusEntry> down(@Nullable StatusEntry target, Goal goal) {
        List<StatusEntry> revertible = status.revertible();
        HistoryRow last = target == null ? null : target.row();
        Job job = target == null ? null : target.job();
        last = last == null && job != null ? job.asRow(RowKind.SQL) : last;
        if (target != null && last == null && target.state() == ScriptState.APPLIED) {
            throw NOTHING_CHANGED.failure(
                    target.script() + " is a squash that this database has not run itself.",
                    "Name the last of the scripts that it replaces.");
        } else if (target != null && last == null) {
            throw NOTHING_CHANGED.failure(
                    target.script() + " is not applied, so there is nothing to go back to.",
                    "Name the applied script that is to stay.");
        }
        List<StatusEntry> entries = new ArrayList<>();
        for (StatusEntry entry : revertible) {
            if (last == null || requireNonNull(entry.row()).order() > last.order()) {
                entries.add(entry);
            }
        }
        Collections.reverse(entries);
        if (goal.scope() == Goal.Scope.RUN) {
            return RunScriptFinder.of(status, goal.run(), entries, warnings);
        }
        int count = Math.min(entries.size(), goal.steps());
        // The edit loop counts only rows.
        for (int i = 0; goal.scope() == Goal.Scope.EDITED && i < count && count < entries.size(); i++) {
            count += entries.get(i).job() == null ? 0 : 1;
        }
        List<StatusEntry> counted = entries.subList(0, count);
        for (StatusEntry entry : goal.steps() == Integer.MAX_VALUE || goal.scope() == Goal.Scope.SCRATCH
                ? List.<StatusEntry>of()
                : counted) {
            if (requireNonNull(entry.row()).kind() == RowKind.SQUASH
                    && entry.row().state() == RowState.APPLIED) {
                throw NOTHING_CHANGED.failure(
                        entry.script()
                                + " is a squash, so this one step would revert all the scripts that it replaces.",
                        Phrase.of(
                                "If all their data may go, use ",
                                Phrase.command("reset"),
                                ", or name the script that is to stay."));
            }
        }
        return counted;
    }

    /** Refuses a file that was probably only renamed. It must not run a second time, even with validation off. */
    private void refuseRenamed(List<StatusEntry> entries) {
        for (RenamedScript rename : RenamedScript.in(status)) {
            if (rename.isLikely() && entries.contains(rename.to())) {
                problems.add(rename.problem(), rename.advice());
            }
        }
    }
}
