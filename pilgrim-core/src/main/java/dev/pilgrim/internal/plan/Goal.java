package dev.pilgrim.internal.plan;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.plan.status.StatusEntry;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a run is asked to do.
 *
 * @param target the script to stop at, or null
 * @param steps the maximum number of scripts to apply or revert
 * @param run for the scope RUN, the id of the run to revert, or null for the last run
 */
public record Goal(
        Direction direction,
        @Nullable String target,
        int steps,
        Scope scope,
        Set<String> only,
        @Nullable String run) {
    /** Selects the scripts and how they are handled, in addition to the target and the number of steps. */
    public enum Scope {
        ANY,
        /** Reverts the scripts that one run has applied. */
        RUN,
        /**
         * Reverts the scripts and applies them again. An edited script is reverted with its stored text, and is not
         * reported as drift.
         */
        REDO,
        /**
         * Reverts scripts so that a following run can apply them again. An edited script is reverted with its stored
         * text, unless {@code only} names the script.
         */
        EDITED,
        /** Like ANY, on a database whose data may be lost. */
        SCRATCH,
        /** Reverts all scripts, and deletes the history rows of the repeatable scripts. */
        RESET
    }

    public Goal {
        if (steps < 1) {
            throw new SettingsException("The number of steps is less than 1.", "Give 1 or more.");
        }
    }

    public static Goal up(@Nullable String target) {
        return new Goal(Direction.UP, target, Integer.MAX_VALUE, Scope.ANY, Set.of(), null);
    }

    public static Goal up(int steps) {
        return new Goal(Direction.UP, null, steps, Scope.ANY, Set.of(), null);
    }

    public static Goal upOnly(List<String> scripts) {
        return new Goal(Direction.UP, null, Integer.MAX_VALUE, Scope.ANY, Set.copyOf(scripts), null);
    }

    public static Goal downTo(String target) {
        return new Goal(Direction.DOWN, target, Integer.MAX_VALUE, Scope.ANY, Set.of(), null);
    }

    public static Goal down(int steps, Scope scope) {
        return new Goal(Direction.DOWN, null, steps, scope, Set.of(), null);
    }

    public static Goal downEdited(int steps, Set<String> byTheirFiles) {
        return new Goal(Direction.DOWN, null, steps, Scope.EDITED, Set.copyOf(byTheirFiles), null);
    }

    public static Goal downRun(@Nullable String run) {
        return new Goal(Direction.DOWN, null, Integer.MAX_VALUE, Scope.RUN, Set.of(), run);
    }

    /** Whether the goal ends with applying scripts. */
    public boolean applies() {
        return direction == Direction.UP || scope == Scope.REDO;
    }

    /**
     * Whether the goal is a plain up, without limits. Compares the fields by hand, since a record's {@code equals}
     * costs a cold JVM tens of milliseconds.
     */
    public boolean appliesAll() {
        return direction == Direction.UP && target == null && steps == Integer.MAX_VALUE && only.isEmpty();
    }

    boolean takes(StatusEntry entry, int taken) {
        return taken < steps && (only.isEmpty() || only.contains(entry.script()));
    }

    /** Returns the goal that remains after {@code done} scripts. */
    public Goal after(int done) {
        return done == 0 || steps == Integer.MAX_VALUE
                ? this
                : new Goal(direction, target, steps - done, scope, only, run);
    }
}
