package dev.pilgrim.internal.plan;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a command, in order, and the warnings for the user.
 *
 * @param forgotten the rows of repeatable scripts to delete, since the first step may drop what those scripts
 *     created
 */
public record Plan(List<PlanStep> steps, List<HistoryRow> forgotten, List<String> warnings) {
    public List<StatusEntry> entries() {
        return steps.stream().map(PlanStep::entry).toList();
    }

    public Plan without(Set<String> scripts) {
        return new Plan(
                steps.stream().filter(step -> !scripts.contains(step.script())).toList(), forgotten, warnings);
    }

    /** Returns a plan that runs these repeatable scripts again. */
    public static Plan toRepeat(List<StatusEntry> entries, MigrationStatus status) {
        return new Plan(PlanStep.up(entries, status.lastOrder()), List.of(), List.of());
    }

    /**
     * Returns a plan that reverts the scripts that a failed run has applied, newest first. The plan stops at a script
     * of another run, which may depend on the older scripts.
     */
    public static Plan toUndo(MigrationStatus status, List<String> applied, String failed) {
        List<PlanStep> steps = new ArrayList<>();
        Set<String> own = new HashSet<>(applied);
        List<StatusEntry> revertible = status.revertible();
        for (int i = revertible.size() - 1; i >= 0; i--) {
            StatusEntry entry = revertible.get(i);
            if (own.contains(entry.script())
                    && (entry.state() == ScriptState.APPLIED || entry.state() == ScriptState.BACKGROUND)) {
                steps.add(PlanStep.down(entry, false));
            } else if (!entry.script().equals(failed) || entry.job() != null) {
                break;
            }
        }
        return new Plan(steps, List.of(), List.of());
    }

    /**
     * Returns the plan that remains after {@code done} steps, updated to the status {@code now}. Returns null if
     * another run has changed the history in the meantime.
     */
    public @Nullable Plan rest(int done, MigrationStatus before, MigrationStatus now) {
        Map<String, Boolean> expected = new HashMap<>();
        steps.subList(0, done).forEach(step -> expected.put(step.script(), step.direction() == Direction.UP));
        Set<String> own = new HashSet<>(expected.keySet());
        forgotten.forEach(row -> own.add(row.script()));
        List<PlanStep> left = new ArrayList<>(steps.subList(done, steps.size()));
        StatusEntry next = left.isEmpty() ? null : now.find(left.get(0).script());
        if (!left.isEmpty()) {
            if (next == null || !left.get(0).canTake(next)) {
                return null;
            }
            left.set(
                    0,
                    new PlanStep(
                            next,
                            left.get(0).direction(),
                            left.get(0).order(),
                            left.get(0).usesStoredText(),
                            left.get(0).forgotten(),
                            left.get(0).mustFinish()));
            own.add(next.script());
            expected.remove(next.script());
        }
        Set<String> recorded = now.entries().stream()
                .filter(entry -> entry.row() != null)
                .map(StatusEntry::script)
                .collect(Collectors.toSet());
        boolean isUnchanged = rowsBut(own, before).equals(rowsBut(own, now))
                && expected.entrySet().stream().allMatch(step -> recorded.contains(step.getKey()) == step.getValue());
        return isUnchanged
                ? new Plan(
                        left,
                        done > 0
                                ? List.of()
                                : now.repeatables().rows().stream()
                                        .filter(row -> forgotten.stream()
                                                .anyMatch(old -> old.script().equals(row.script())))
                                        .toList(),
                        List.of())
                : null;
    }

    private static List<HistoryRow> rowsBut(Set<String> own, MigrationStatus status) {
        return status.entries().stream()
                .filter(entry -> !own.contains(entry.script()))
                .map(StatusEntry::row)
                .filter(Objects::nonNull)
                .toList();
    }
}
