package dev.pilgrim.internal.plan;

import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Check;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusCalculator;
import dev.pilgrim.internal.plan.status.StatusEntry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Plans a redo. The steps that apply the scripts again are planned on the status that the reverts will leave. */
final class RedoPlanner {
    private RedoPlanner() {}

    static List<PlanStep> steps(
            List<StatusEntry> reverted, MigrationStatus status, StatusCalculator states, RunPolicy policy) {
        Set<String> ids = reverted.stream().map(StatusEntry::script).collect(Collectors.toSet());
        MigrationStatus after = states.given(Stream.concat(
                        status.recorded().stream()
                                .filter(entry -> !ids.contains(entry.script()))
                                .map(StatusEntry::row)
                                .filter(Objects::nonNull),
                        status.repeatables().rowsOfNewerRelease().stream())
                .sorted(Comparator.comparingLong(HistoryRow::order))
                .toList());
        new ProblemReport().blocked(after).throwIfAny();
        List<StatusEntry> again = new ArrayList<>(after.executionOrder().stream()
                .filter(entry -> ids.contains(entry.script()))
                .toList());
        List<PlanStep> steps = new ArrayList<>();
        for (StatusEntry entry : reverted) {
            requireAppliedAgain(entry, again, after);
            // Revert an edited script with its stored text, since that text is what was applied.
            steps.add(PlanStep.down(entry, entry.isEdited()));
        }
        again.addAll(after.repeatables().due());
        requireNothingElse(again, after, policy);
        for (PlanStep step : PlanStep.up(again, status.lastOrder())) {
            StatusEntry before = step.entry().role() == ScriptRole.VERSIONED ? null : status.find(step.script());
            HistoryRow row = before == null ? null : before.row();
            steps.add(
                    row == null || row.state() != RowState.APPLIED
                            ? step
                            : new PlanStep(
                                    step.entry(),
                                    step.direction(),
                                    step.order(),
                                    false,
                                    row.notes().afterReplacing(row.checksum()),
                                    false));
        }
        return steps;
    }

    /**
     * Refuses the redo if a reverted script would not be applied again. The script may have no file, be replaced by a
     * squash, or be for another environment.
     */
    private static void requireAppliedAgain(StatusEntry entry, List<StatusEntry> again, MigrationStatus after) {
        if (entry.file() == null) {
            throw NOTHING_RUN.failure(
                    entry.script() + " has no file here, so it could not be applied again.", "Use down instead.");
        } else if (again.stream().noneMatch(other -> other.script().equals(entry.script()))) {
            throw NOTHING_RUN.failure(
                    entry.script() + " would not be applied again: "
                            + Objects.requireNonNullElse(
                                    after.leftOutBecause(entry.script()), "a baseline script replaces it")
                            + ".",
                    "Check the `env` setting, or use down and then up.");
        }
    }

    /** Refuses the redo if another pending script would have to run, since a redo applies no other versioned script. */
    private static void requireNothingElse(List<StatusEntry> again, MigrationStatus after, RunPolicy policy) {
        ProblemReport problems = new ProblemReport();
        Set<StatusEntry> planned = new HashSet<>(again);
        for (StatusEntry pending : after.executionOrder()) {
            if (pending.isDue() && !planned.contains(pending)) {
                again.stream()
                        .filter(entry -> requireNonNull(entry.file()).requires().contains(pending.script()))
                        .forEach(entry -> problems.addBeforeRun(
                                entry.script() + " requires " + pending.script() + ", which is pending",
                                Phrase.of(
                                        "Run ",
                                        Phrase.command("up", pending.script()),
                                        " before that edit, or use down and then up.")));
                if (policy.checks().contains(Check.LATEST)) {
                    problems.addBeforeRun(
                            pending.script() + " is pending, and a redo would leave it so",
                            "Run up first, or leave out `validate-latest`.");
                }
            }
        }
        problems.throwIfAny();
    }
}
