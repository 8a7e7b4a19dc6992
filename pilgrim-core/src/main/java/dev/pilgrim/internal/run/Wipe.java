package dev.pilgrim.internal.run;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.catalog.Script;
import dev.pilgrim.internal.dialect.DropScope;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.FreshRun;
import dev.pilgrim.internal.guard.FreshScope;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.plan.Entry;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.Problems;
import dev.pilgrim.internal.plan.Snapshot;
import dev.pilgrim.internal.sql.Secrets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Drops every object, for {@code fresh} and on a scratch database. */
public final class Wipe {
    private static final String OUT_OF_LOCKS = "53200";

    private Wipe() {}

    /** Only once it is known that the scripts can run again, and that nothing else would be changed. */
    public static void beforeFresh(Setup setup) {
        try (Workspace workspace = Maintenance.open(setup)) {
            Session session = workspace.session();
            Snapshot empty =
                    Survey.of(workspace.catalog().requireScripts(setup.sources()), setup.sources(), session, List.of());
            Snapshot status = workspace.observeIfPossible();
            new Problems().absentClasses(status).throwIfAny();
            List<Script> scripts = new Steps(workspace)
                    .of(workspace.plan(empty, Goal.up(null)).entries(), empty, Goal.up(null), Set.of()).stream()
                            .map(Step::script)
                            .toList();
            Locked.hold(workspace, watchdog -> {
                workspace.history().refresh();
                DropScope scope = FreshScope.of(session, setup.place(), scripts, formerScripts(workspace, status));
                if (status.lastOrder() > 0 || workspace.history().hasHadRows()) {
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
                            .refuseRepeats(setup.doubts());
                } else if (!setup.policy().allowsExistingTables()) {
                    new FreshRun(session, scope, scripts).refuseLosses();
                }
                List<String> commands = commands(workspace, scope);
                commands.add(workspace.history().commandToRecreate());
                run(workspace, commands);
            });
        } catch (SQLException e) {
            throw Workspace.failure(setup, e);
        }
    }

    public static void scratch(Workspace workspace, DropScope scope) throws SQLException {
        Locked.hold(workspace, watchdog -> {
            workspace.history().refresh();
            run(workspace, commands(workspace, scope));
        });
    }

    private static List<Script> formerScripts(Workspace workspace, Snapshot status) throws SQLException {
        List<Script> scripts = new ArrayList<>();
        for (Entry entry : status.entries()) {
            Row row = entry.row();
            String text = row == null || entry.state() == ScriptState.APPLIED
                    ? null
                    : workspace.history().text(row.script());
            if (text != null) {
                scripts.add(Script.stored(
                        entry.script(),
                        entry.isRepeatable() ? Role.REPEATABLE : Role.VERSIONED,
                        text,
                        workspace.setup().sources().placeholders()));
            }
        }
        return scripts;
    }

    /** The history goes first, so that a crash cannot leave a history of objects that are gone. */
    private static List<String> commands(Workspace workspace, DropScope scope) throws SQLException {
        List<String> commands = new ArrayList<>(workspace.history().commandsToDrop());
        commands.addAll(workspace.session().schemas().commandsToDrop(scope));
        return commands;
    }

    private static void run(Workspace workspace, List<String> commands) {
        Session session = workspace.session();
        String state = "Nothing was changed";
        try {
            if (session.schemas().dropsInOneTransaction() && runsAtOnce(workspace, commands)) {
                return;
            }
            state = "Some objects may be gone";
            for (String command : commands) {
                session.sql().execute(command);
            }
        } catch (SQLException e) {
            Secrets secrets = workspace.setup().secrets();
            throw new PilgrimException(
                    "Dropping the objects failed. " + state + ". The database says: "
                            + secrets.mask(String.valueOf(e.getMessage())),
                    "Check that this user owns them, and that nobody is using them.",
                    secrets.mask(e));
        }
    }

    /** Thousands of tables need more locks than one transaction may have. Each drop is then at least tried, and taken back. */
    private static boolean runsAtOnce(Workspace workspace, List<String> commands) throws SQLException {
        Session session = workspace.session();
        try {
            workspace.history().inTransaction(commands, List.of());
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
