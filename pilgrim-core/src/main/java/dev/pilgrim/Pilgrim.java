package dev.pilgrim;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.BackgroundWorker;
import dev.pilgrim.api.Check;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.ScriptDetail;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.ValidationException;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.flyway.FlywayCommandRunner;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.run.background.FinishCommand;
import dev.pilgrim.internal.run.background.PauseCommand;
import dev.pilgrim.internal.run.background.ServiceWorker;
import dev.pilgrim.internal.run.command.AdoptCommand;
import dev.pilgrim.internal.run.command.BaselineCommand;
import dev.pilgrim.internal.run.command.DetailsCommand;
import dev.pilgrim.internal.run.command.FreshCommand;
import dev.pilgrim.internal.run.command.MigrateCommand;
import dev.pilgrim.internal.run.command.RepairCommand;
import dev.pilgrim.internal.run.command.StatusCommand;
import dev.pilgrim.internal.run.command.TenantRunner;
import dev.pilgrim.internal.run.command.ValidateCommand;
import dev.pilgrim.internal.run.connection.DatabaseAdmin;
import dev.pilgrim.internal.run.database.ScriptLoader;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.spi.FlywayCommands;
import dev.pilgrim.tools.Tools;
import java.io.Writer;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Migrates one database. Immutable, and safe to share between threads. Each call reads the scripts and the history
 * anew, borrows one connection, and gives it back as it was. Every failure is a {@link PilgrimException}.
 *
 * <pre>{@code
 * Pilgrim.builder().dataSource(dataSource).directory("classpath:migrations").build().up();
 * }</pre>
 */
public final class Pilgrim {
    private final Configuration configuration;

    private final @Nullable MigrationSet catalog;

    Pilgrim(Configuration configuration, @Nullable MigrationSet catalog) {
        this.configuration = configuration;
        this.catalog = catalog;
    }

    /** Returns a builder with the default settings. */
    public static PilgrimBuilder builder() {
        return new PilgrimBuilder();
    }

    /** Returns where each script stands. It takes no lock, writes nothing, and never fails because of what it finds. */
    public Status status() {
        return StatusCommand.run(configuration, catalog);
    }

    /** Returns these scripts with their SQL, and for a drifted one the diff. It only reads. */
    public List<ScriptDetail> details(List<String> scripts) {
        return scripts.isEmpty() ? List.of() : DetailsCommand.run(configuration, catalog, scripts);
    }

    /**
     * Does the same work in each of many schemas, each with its own history and lock, and at most {@code parallelism}
     * at a time. The scripts are read once, and the runs share one {@link RunResult#run() id}. A failure in one schema does not stop the others.
     *
     * <pre>{@code
     * SchemaOutcome.requireAll(pilgrim.eachSchema(tenants, 4, Pilgrim::up));
     * }</pre>
     */
    public <T> List<SchemaOutcome<T>> eachSchema(List<String> schemas, int parallelism, Function<Pilgrim, T> work) {
        if (configuration.location().historySchema() != null) {
            throw NOTHING_CHANGED.wrongSetting(
                    "Each of many schemas needs a history of its own, and `history-schema` would give them all the same one.",
                    "Remove `history-schema`.");
        }
        TenantRunner.requireDistinct(configuration, schemas);
        MigrationSet shared = catalog != null
                ? catalog
                : new ScriptLoader(configuration, null).catalog().remembering();
        String call = UUID.randomUUID().toString();
        return TenantRunner.each(
                schemas, parallelism, schema -> work.apply(new Pilgrim(configuration.forTenant(schema, call), shared)));
    }

    /** Returns the {@code schema} setting, or null if the connection's schema is used. */
    public @Nullable String schema() {
        return configuration.location().naming() == LocationSettings.Naming.URL ? null : configuration.schema();
    }

    /** Returns the Java migrations that it was given. */
    public List<JavaMigration> javaMigrations() {
        return Objects.requireNonNullElse(configuration.sources().javaMigrations(), List.of());
    }

    /** Applies all pending scripts. */
    public RunResult up() {
        return MigrateCommand.run(configuration, catalog, Goal.up(null));
    }

    /** Applies at most this many pending scripts. */
    public RunResult up(int steps) {
        return MigrateCommand.run(configuration, catalog, Goal.up(steps));
    }

    /** Applies the pending scripts up to and including {@code target}, an id such as {@code 2024-09-28/1_A.sql}. */
    public RunResult upTo(String target) {
        return MigrateCommand.run(configuration, catalog, Goal.up(requireNonNull(target)));
    }

    /**
     * Does the work that runs have left to the background, and returns once none is left. It takes the migration lock only to
     * record a script, and may run beside other workers.
     */
    public RunResult finish() {
        return new FinishCommand(configuration, catalog, null).run();
    }

    /** As {@link #finish()}, for one script and those that it needs. */
    public RunResult finish(String script) {
        return new FinishCommand(configuration, catalog, requireNonNull(script)).run();
    }

    /** Returns a worker that does the background work a batch at a time. The Spring Boot starter has one of its own. */
    public BackgroundWorker worker() {
        return new ServiceWorker(configuration, catalog);
    }

    /** Makes all workers stop after their batch, until {@link #resume()}. Returns the ids of the scripts that it has paused. */
    public List<String> pause() {
        return PauseCommand.run(configuration, catalog, null, true);
    }

    /** As {@link #pause()}, for one script. */
    public List<String> pause(String script) {
        return PauseCommand.run(configuration, catalog, requireNonNull(script), true);
    }

    /** Lets the workers go on with work that is paused or has failed, and returns the ids of its scripts. */
    public List<String> resume() {
        return PauseCommand.run(configuration, catalog, null, false);
    }

    /** As {@link #resume()}, for one script. */
    public List<String> resume(String script) {
        return PauseCommand.run(configuration, catalog, requireNonNull(script), false);
    }

    /** Reverts the script that was applied last. */
    public RunResult down() {
        return down(1);
    }

    /** Reverts this many of the scripts that were applied last. */
    public RunResult down(int steps) {
        return MigrateCommand.run(configuration, catalog, Goal.down(steps, Goal.Scope.ANY));
    }

    /**
     * Reverts the scripts of the last run that the history lists. That is nothing after a baseline, an adoption or a run of
     * repeatable scripts alone. A run that applied nothing is not listed, so a pipeline uses {@link #downRun}.
     */
    public RunResult downLastRun() {
        return MigrateCommand.run(configuration, catalog, Goal.downRun(null));
    }

    /** Reverts the scripts that one run applied, by its {@link RunResult#run() id}. It refuses if a later run has applied more. */
    public RunResult downRun(String run) {
        return MigrateCommand.run(configuration, catalog, Goal.downRun(requireNonNull(run)));
    }

    /** Reverts the last script, and applies it again. */
    public RunResult redo() {
        return redo(1);
    }

    /**
     * Reverts this many of the last scripts, and applies them again. An edited one is reverted by the text in the
     * history, and applied from its file.
     */
    public RunResult redo(int steps) {
        return MigrateCommand.run(configuration, catalog, Goal.down(steps, Goal.Scope.REDO));
    }

    /** Reverts every script. */
    public RunResult reset() {
        return MigrateCommand.run(configuration, catalog, Goal.down(Integer.MAX_VALUE, Goal.Scope.RESET));
    }

    /**
     * Drops every object in the database, or in the {@code schema} if one is set, and then applies all scripts. It leaves what is
     * someone else's, and refuses first if that depends on what would go.
     */
    public RunResult fresh() {
        return FreshCommand.run(configuration, catalog);
    }

    /** Records all pending scripts as applied without running them, and returns their ids. */
    public List<String> baseline() {
        return BaselineCommand.run(configuration, null);
    }

    /** Records the pending scripts up to and including {@code target} as applied, and returns their ids. */
    public List<String> baselineTo(String target) {
        return BaselineCommand.run(configuration, requireNonNull(target));
    }

    /** Takes over the history of the layout's tool, as the first run would, and returns the ids taken over. */
    public List<String> adopt() {
        return AdoptCommand.run(configuration);
    }

    /** Creates the database that the URL names, and returns false if it was there already. */
    public boolean createDatabase() {
        return new DatabaseAdmin(configuration.connector()).provision(true);
    }

    /** Drops the database that the URL names, and returns false if there was none. It refuses if a {@code schema} is set. */
    public boolean dropDatabase() {
        if (schema() != null) {
            throw NOTHING_CHANGED.wrongSetting(
                    "The `schema` setting names a part of the database, and this would drop all of it.",
                    "To remove only that schema, use the database's own client.");
        }
        return new DatabaseAdmin(configuration.connector()).provision(false);
    }

    /** Returns once the server takes connections, or fails after the builder's {@code waitTimeout}. */
    public void awaitServer() {
        new DatabaseAdmin(configuration.connector()).await();
    }

    /** Reverts all that was applied after {@code target}, newest first. The target itself stays. */
    public RunResult downTo(String target) {
        return MigrateCommand.run(configuration, catalog, Goal.downTo(requireNonNull(target)));
    }

    /**
     * Requires that no script is pending, drifted, failed or missing. A database that is ahead passes. It takes no
     * lock, writes nothing, and works for a user who may only SELECT.
     *
     * @throws ValidationException with every problem found
     */
    public Status validate() {
        return validate(Duration.ZERO);
    }

    /** As {@link #validate()}, but gives another process up to {@code wait} to apply the pending scripts. */
    public Status validate(Duration wait) {
        return new ValidateCommand(configuration, catalog).validate(wait);
    }

    /**
     * Makes just these checks, and writes nothing.
     *
     * @throws ValidationException with every problem found
     */
    public void check(Set<Check> checks) {
        new ValidateCommand(configuration, catalog).check(checks);
    }

    /** Returns lint, rehearsal, drift check, dump and the tools that write scripts, all with these settings. */
    public Tools tools() {
        return WiredTools.of(configuration);
    }

    /** Returns runs that only write their SQL to {@code out}. */
    public DryRun dryRun(Writer out) {
        return new DryRun(configuration, out);
    }

    /** Resolves every script that the repair is meant for, and returns a sentence for each change. */
    public List<String> repair(Repair repair) {
        return RepairCommand.run(configuration, repair, null);
    }

    /** Resolves one script, and returns a sentence for each change. */
    public List<String> repair(Repair repair, String script) {
        return RepairCommand.run(configuration, repair, requireNonNull(script));
    }

    /**
     * Returns Flyway's own commands, for code that has called them.
     *
     * @throws dev.pilgrim.api.SettingsException unless the layout is {@code flyway}
     */
    public FlywayCommands asFlyway() {
        return FlywayCommandRunner.of(configuration);
    }
}
