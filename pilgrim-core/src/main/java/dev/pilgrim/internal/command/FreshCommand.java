package dev.pilgrim.internal.command;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.database.ScriptFacts;
import dev.pilgrim.internal.dialect.DropScope;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.execution.PreparedStep;
import dev.pilgrim.internal.execution.StepPreparer;
import dev.pilgrim.internal.guard.FreshRun;
import dev.pilgrim.internal.guard.FreshScope;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.settings.Configuration;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.status.Entry;
import dev.pilgrim.internal.status.Problems;
import dev.pilgrim.internal.status.Snapshot;
import dev.pilgrim.internal.supervision.LockedWork;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Drops every object, for {@code fresh} and on a scratch database. */
public final class FreshCommand {
    private static final String OUT_OF_LOCKS = "53200";

    private FreshCommand() {}

    /** Only once it is known that the scripts can run again, and that nothing else would be changed. */
    public static void beforeFresh(Configuration configuration) {
        try (OpenDatabase database = BaselineCommand.open(configuration)) {
            Session session = database.session();
            Snapshot empty = ScriptFacts.of(
                    database.catalog().requireScripts(configuration.sources()),
                    configuration.sources(),
                    session,
                    List.of());
            Snapshot status = database.observeIfPossible();
            new Problems().absentClasses(status).throwIfAny();
            List<Script> scripts = new StepPreparer(database)
                    .of(database.plan(empty, Goal.up(null)).entries(), empty, Goal.up(null), Set.of()).stream()
                            .map(PreparedStep::script)
                            .toList();
            LockedWork.hold(database, watchdog -> {
                database.history().refresh();
                DropScope scope =
                        FreshScope.of(session, configuration.place(), scripts, formerScripts(database, status));
                if (status.lastOrder() > 0 || database.history().hasHadRows()) {
                    Set<String> unapplied = status.entries(ScriptState.PENDING).stream()
                            .filter(entry -> entry.row() == null)
                            .map(Entry::script)
                            .collect(Collectors.toSet());
                    new FreshRun(
                                    session,
                                    scope,
                                    scripts.stream()
                                            .filter(script -> !unapplied.contains(script.id()))
                                            .toList())
                            .refuseRepeats(configuration.doubts());
                } else if (!configuration.policy().allowsExistingTables()) {
                    new FreshRun(session, scope, scripts).refuseLosses();
                }
                List<String> commands = commands(database, scope);
                commands.add(database.history().commandToRecreate());
                run(database, commands);
            });
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    public static void scratch(OpenDatabase database, DropScope scope) throws SQLException {
        LockedWork.hold(database, watchdog -> {
            database.history().refresh();
            run(database, commands(database, scope));
        });
    }

    private static List<Script> formerScripts(OpenDatabase database, Snapshot status) throws SQLException {
        List<Script> scripts = new ArrayList<>();
        for (Entry entry : status.entries()) {
            Row row = entry.row();
            String text = row == null || entry.state() == ScriptState.APPLIED
                    ? null
                    : database.history().text(row.script());
            if (text != null) {
                scripts.add(Script.stored(
                        entry.script(),
                        entry.isRepeatable() ? Role.REPEATABLE : Role.VERSIONED,
                        text,
                        database.configuration().sources().placeholders()));
            }
        }
        return scripts;
    }

    /** The history goes first, so that a crash cannot leave a history of objects that are gone. */
    private static List<String> commands(OpenDatabase database, DropScope scope) throws SQLException {
        List<String> commands = new ArrayList<>(database.history().commandsToDrop());
        commands.addAll(database.session().schemas().commandsToDrop(scope));
        return commands;
    }

    private static void run(OpenDatabase database, List<String> commands) {
        Session session = database.session();
        String state = "Nothing was changed";
        try {
            if (session.schemas().dropsInOneTransaction() && runsAtOnce(database, commands)) {
                return;
            }
            state = "Some objects may be gone";
            for (String command : commands) {
                session.sql().execute(command);
            }
        } catch (SQLException e) {
            Secrets secrets = database.configuration().secrets();
            throw new PilgrimException(
                    "Dropping the objects failed. " + state + ". The database says: "
                            + secrets.mask(String.valueOf(e.getMessage())),
                    "Check that this user owns them, and that nobody is using them.",
                    secrets.mask(e));
        }
    }

    /** Thousands of tables need more locks than one transaction may have. Each drop is then at least tried, and taken back. */
    private static boolean runsAtOnce(OpenDatabase database, List<String> commands) throws SQLException {
        Session session = database.session();
        try {
            database.history().inTransaction(commands, List.of());
            return true;
        } catch (SQLException e) {
            if (!OUT_OF_LOCKS.equals(e.getSQLState()) || session.lock().endsWithTransaction()) {
                throw e;
            }
        }
        for (String command : commands.stream()
                .filter(command -> command.startsWith("DROP") && !command.startsWith("DROP SCHEMA"))
                .toList()) {
            session.begin();
            try {
                session.sql().execute(command);
            } finally {
                session.rollback();
            }
        }
        return false;
    }
}
