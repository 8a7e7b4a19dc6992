package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.supervision.Watchdog;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What another tool does at the points of a run that applies scripts, such as its callbacks. The defaults do nothing. */
public interface RunHooks {
    RunHooks NONE = new RunHooks() {};

    /** The {@link ToolRules} of a tool that has hooks. */
    interface Provider {
        RunHooks hooks(OpenDatabase database, Watchdog watchdog);

        /** Returns the scripts that a dry run writes before each step, and after the last. Reports the hooks that it cannot write. */
        List<List<Script>> hooksInDryRun(OpenDatabase database, List<PreparedStep> steps, ProblemReport problems);

        /** Whether a hook changes the connection's settings for each script. */
        boolean setsUpEachScript(OpenDatabase database);
    }

    /** Returns the provider of the scripts' hooks, or null if they have none. */
    static @Nullable Provider provider(OpenDatabase database) {
        return database.catalog().hasCallbacks()
                        && database.configuration().sources().rules() instanceof Provider tool
                ? tool
                : null;
    }

    static RunHooks of(OpenDatabase database, Watchdog watchdog) {
        Provider provider = provider(database);
        return provider == null ? NONE : provider.hooks(database, watchdog);
    }

    /** Whether there is any hook. The lock must then hold across commits. */
    default boolean exist() {
        return false;
    }

    /** Refuses the hooks that cannot run. Returns whether any would run in {@link #beforeReading}. */
    default boolean prepare() throws SQLException {
        return false;
    }

    /** Runs before the history is read. */
    default void beforeReading() throws SQLException {}

    default void afterRefusal(ValidationException refusal) {}

    /** Runs before the first script. Returns whether anything has run, and so may have changed the old tool's table. */
    default boolean beforeScripts() throws SQLException {
        return false;
    }

    default ScriptHooks around(PreparedStep step) {
        return ScriptHooks.NONE;
    }

    /** Whether {@link #beforeRepeatables} still has something to run. */
    default boolean comeBeforeRepeatables() {
        return false;
    }

    default void beforeRepeatables() throws SQLException {}

    default void afterScripts(int applied) throws SQLException {}

    default void afterFailure(ScriptFailedException report, Script failed) {}
}
