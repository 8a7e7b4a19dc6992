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
 * @param steps at most how many scripts to take
 * @param run the run whose scripts are meant under the scope RUN, or null for the last one
 */
public record Goal(
        Direction direction,
        @Nullable String target,
        int steps,
        Scope scope,
        Set<String> only,
        @Nullable String run) {
    /** Which scripts are meant, beside the target and the steps. */
    public enum Scope {
        ANY,
        /** Those that one run has applied. */
        RUN,
        /** Reverted and applied again: an edited one is reverted by its stored text, and is no obstacle. */
        REDO,
        /** Reverted for a run that follows: by their stored text, unless {@code only} names them. */
        EDITED,
        /** As ANY, on a database whose data is worth nothing. */
        SCRATCH,
        /** All, and the repeatable ones are forgotten. */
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

    /** Whether it ends in scripts being applied. */
    public boolean applies() {
        return direction == Direction.UP || scope == Scope.REDO;
    }

    /** Whether it is a plain up. A record's own equals would cost a cold JVM tens of milliseconds. */
    public boolean appliesAll() {
        return direction == Direction.UP && target == null && steps == Integer.MAX_VALUE && only.isEmpty();
    }

    boolean takes(StatusEntry entry, int taken) {
        return taken < steps && (only.isEmpty() || only.contains(entry.script()));
    }

    /** What is left of it after this many scripts. */
    public Goal after(int done) {
        return done == 0 || steps == Integer.MAX_VALUE
                ? this
                : new Goal(direction, target, steps - done, scope, only, run);
    }
}
