package dev.pilgrim;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.run.command.DryRunCommand;
import dev.pilgrim.internal.run.settings.Configuration;
import java.io.Writer;
import java.util.List;

/**
 * Writes what a run would do as one script for the database's own client, with its transactions and history rows. It
 * changes nothing, and takes no lock. Each method returns the ids of the scripts in it.
 */
public final class DryRun {
    private final Configuration configuration;
    private final Writer out;

    DryRun(Configuration configuration, Writer out) {
        this.configuration = configuration;
        this.out = out;
    }

    /** As {@link Pilgrim#up()}. */
    public List<String> up() {
        return DryRunCommand.run(configuration, Goal.up(null), out);
    }

    /** As {@link Pilgrim#up(int)}. */
    public List<String> up(int steps) {
        return DryRunCommand.run(configuration, Goal.up(steps), out);
    }

    /** As {@link Pilgrim#upTo}. */
    public List<String> upTo(String target) {
        return DryRunCommand.run(configuration, Goal.up(requireNonNull(target)), out);
    }

    /** As {@link Pilgrim#down()}. */
    public List<String> down() {
        return down(1);
    }

    /** As {@link Pilgrim#down(int)}. */
    public List<String> down(int steps) {
        return DryRunCommand.run(configuration, Goal.down(steps, Goal.Scope.ANY), out);
    }

    /** As {@link Pilgrim#downTo}. */
    public List<String> downTo(String target) {
        return DryRunCommand.run(configuration, Goal.downTo(requireNonNull(target)), out);
    }

    /** As {@link Pilgrim#downLastRun}. */
    public List<String> downLastRun() {
        return DryRunCommand.run(configuration, Goal.downRun(null), out);
    }

    /** As {@link Pilgrim#downRun}. */
    public List<String> downRun(String run) {
        return DryRunCommand.run(configuration, Goal.downRun(requireNonNull(run)), out);
    }
}
