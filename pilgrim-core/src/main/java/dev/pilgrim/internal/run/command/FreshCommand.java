package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.guard.AttachedFileCheck;
import dev.pilgrim.internal.guard.FreshRunCheck;
import dev.pilgrim.internal.guard.FreshScope;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Plan;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.PreparedStep;
import dev.pilgrim.internal.run.execution.StepPreparer;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Drops every object and applies all scripts. First checks that the scripts can run again, and that nothing else would
 * be changed.
 */
public final class FreshCommand {
    private FreshCommand() {}

    public static RunResult run(Configuration configuration, @Nullable MigrationSet catalog) {
        return new MigrateCommand(configuration.withoutBackground(), Goal.up(null), FreshCommand::wipe).run(catalog);
    }

    private static void wipe(OpenDatabase database, Watchdog watchdog) throws SQLException {
        database.catalog().requireScripts(database.configuration().sources());
        database.history().refresh();
        SchemaCleaner wipe = new SchemaCleaner(database, watchdog);
        wipe.run(wipe.patiently(() -> commands(database)), true);
        database.session().connectionState().reset();
        database.externalHistory().forgetAll();
    }

    /** Returns the SQL that drops everything and creates an empty history. Fails if that is not safe. */
    private static List<String> commands(OpenDatabase database) throws SQLException {
        Configuration configuration = database.configuration();
        Session session = database.session();
        MigrationStatus status = statusIfReadable(database);
        new ProblemReport().absentClasses(status).throwIfAny();
        Plan plan = new PreflightCheck(database).plan(database.states().given(List.of()), Goal.up(null));
        List<Script> scripts = new StepPreparer(database)
                .prepare(plan, Set.of()).stream().map(PreparedStep::script).toList();
        if (status.lastOrder() == 0 && configuration.schema() == null) {
            new PreflightCheck(database).refuseLaterSchemaOfPath();
        }
        DropScope scope = FreshScope.of(session, configuration.location(), scripts, formerScripts(database, status));
        if (status.lastOrder() > 0 || database.history().hasHadRows()) {
            Set<String> unapplied = status.entries(ScriptState.PENDING).stream()
                    .filter(entry -> entry.row() == null)
                    .map(StatusEntry::script)
                    .collect(Collectors.toSet());
            new FreshRunCheck(
                            session,
                            scope,
                            scripts.stream()
                                    .filter(script -> !unapplied.contains(script.id()))
                                    .toList())
                    .refuseRepeats(configuration.warnings());
        } else if (!configuration.policy().allowsExistingTables()) {
            new FreshRunCheck(session, scope, scripts).refuseLosses();
        }
        if (!scope.otherSchemas().isEmpty()) {
            LoggerFactory.getLogger(FreshCommand.class)
                    .info("Also dropping the schemas {}", Excerpt.line(String.join(", ", scope.otherSchemas()), 600));
        }
        AttachedFileCheck.warn(scripts, session, configuration.warnings());
        List<String> commands = commandsToDrop(database, scope);
        commands.add(database.history().commandToRecreate());
        return commands;
    }

    /** Drops the old tool's table right after Pilgrim's, so that a crash cannot leave it as the history of objects that are gone. */
    private static List<String> commandsToDrop(OpenDatabase database, DropScope scope) throws SQLException {
        List<String> first = database.externalHistory().commandsToDrop();
        List<String> commands = SchemaCleaner.commands(database, scope);
        if (!first.isEmpty() && !database.session().capabilities().has(Capability.TRANSACTIONAL_DDL)) {

            commands.addAll(database.history().commandsToDrop().size(), first);
        }
        return commands;
    }

    /** Drops every object in the scripts' schemas, and the histories too. */
    public static void clean(Configuration configuration) {
        try (OpenDatabase database = OpenDatabase.open(configuration, null, false);
                Supervisor supervisor = Supervisor.unobserved(database)) {
            supervisor.lock().acquire();
            database.history().refresh();
            SchemaCleaner cleaner = new SchemaCleaner(database, supervisor.watchdog());
            cleaner.run(
                    cleaner.patiently(() -> commandsToDrop(
                            database,
                            FreshScope.ofNamedSchemas(
                                    database.session(),
                                    database.configuration().location(),
                                    database.catalog().scripts()))),
                    true);
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    private static MigrationStatus statusIfReadable(OpenDatabase database) throws SQLException {
        try {
            return database.status().read();
        } catch (PilgrimException unreadable) {
            return database.states().given(List.of());
        }
    }

    private static List<Script> formerScripts(OpenDatabase database, MigrationStatus status) throws SQLException {
        List<Script> scripts = new ArrayList<>();
        for (StatusEntry entry : status.entries()) {
            HistoryRow row = entry.row();
            String text = row == null || entry.state() == ScriptState.APPLIED
                    ? null
                    : database.history().text(row.script());
            if (text != null) {
                scripts.add(Script.stored(
                        entry.script(),
                        entry.role(),
                        text,
                        database.configuration().sources()));
            }
        }
        return scripts;
    }
}
