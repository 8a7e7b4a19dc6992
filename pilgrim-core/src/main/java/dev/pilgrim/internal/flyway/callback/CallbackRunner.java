package dev.pilgrim.internal.flyway.callback;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.flyway.code.FlywayContext;
import dev.pilgrim.internal.flyway.script.FlywayEvent;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.TransactionMode;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.JavaContext;
import dev.pilgrim.internal.run.execution.UnrecordedScript;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.spi.FlywayAdapter;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Runs Flyway's SQL and Java callbacks, in the order of their names. Callbacks have no history row, and run every time
 * their event fires.
 */
final class CallbackRunner {
    private final OpenDatabase database;
    private final SqlCallbacks files;
    private final Session session;
    private final Watchdog watchdog;
    private int applied;

    /** A callback: either an SQL script or Java code. */
    private record Hook(@Nullable String name, @Nullable Script script, FlywayAdapter.@Nullable Callback code) {}

    CallbackRunner(SqlCallbacks files, Watchdog watchdog) {
        this.files = files;
        this.database = files.database();
        this.session = database.session();
        this.watchdog = watchdog;
    }

    private List<Hook> hooks(FlywayEvent event, @Nullable Script inHand) {

        List<Hook> hooks = new ArrayList<>();
        try (JavaContext java = new JavaContext(database, watchdog, true)) {
            for (Object callback : database.catalog().javaCallbacks()) {
                FlywayAdapter.Callback code = (FlywayAdapter.Callback) callback;
                if (code.supports(
                        event.id(),
                        new FlywayContext(database, files.settings(), java.connection(), inHand, null, applied))) {
                    hooks.add(new Hook(code.name(), null, code));
                }
            }
        } catch (RuntimeException e) {
            throw failure(event, e);
        }
        files.at(event).forEach(script -> hooks.add(new Hook(files.nameOf(script), script, null)));
        hooks.sort(Comparator.comparing(Hook::name, Comparator.nullsLast(Comparator.naturalOrder())));
        return hooks;
    }

    void noteApplied(int scripts) {
        applied = scripts;
    }

    boolean exist(FlywayEvent event, @Nullable Script inHand) {
        return !hooks(event, inHand).isEmpty();
    }

    /** Whether all callbacks for the event can run inside a script's transaction. */
    boolean fitTransaction(FlywayEvent event, Script inHand) {
        return hooks(event, inHand).stream()
                .allMatch(hook -> hook.script() != null
                        ? files.modeOf(hook.script()).startsInTransaction()
                        : session.capabilities().has(Capability.TRANSACTIONAL_DDL));
    }

    void fire(FlywayEvent... events) throws SQLException {
        for (FlywayEvent event : events) {
            fire(event, null);
        }
    }

    /**
     * Runs each callback for the event in its own transaction, where possible, and resets the connection after each.
     */
    void fire(FlywayEvent event, @Nullable Script inHand) throws SQLException {
        for (Hook hook : hooks(event, inHand)) {
            if (hook.script() != null) {
                UnrecordedScript.run(database, watchdog, hook.script(), files.modeOf(hook.script()));
            } else {
                runAlone(requireNonNull(hook.code()), event, inHand);
            }
        }
    }

    private void runAlone(FlywayAdapter.Callback code, FlywayEvent event, @Nullable Script inHand) throws SQLException {
        try (JavaContext java = new JavaContext(database, watchdog, false)) {
            FlywayContext context =
                    new FlywayContext(database, files.settings(), java.connection(), inHand, null, applied);
            java.allowCommits(() -> {});
            if (code.inTransaction(event.id(), context)) {
                java.connection().setAutoCommit(false);
            }
            handle(code, event, context);
            if (java.isUsed() && event.precedesScripts() && files.areSettingsPassedOn()) {
                database.configuration()
                        .warnings()
                        .mention(
                                List.of("A Java callback has used the connection at " + event.id()
                                        + ". Under Flyway its settings may reach the scripts, and here they do not"),
                                SqlCallbacks.SET_UP_ADVICE);
            }
            java.connection().setAutoCommit(false);
            session.transactions().commitScript(List.of());
        } catch (SQLException | RuntimeException | Error e) {
            session.transactions().rollback();
            throw e;
        } finally {
            session.connectionState().reset();
        }
    }

    /** Runs the callbacks for the event without resetting the connection, so that the script keeps what they set. */
    void fireWithin(FlywayEvent event, Script inHand, @Nullable SqlStatement statement, boolean inTransaction)
            throws SQLException {
        for (Hook hook : hooks(event, inHand)) {
            if (hook.script() != null) {
                UnrecordedScript.runWithin(
                        database,
                        watchdog,
                        hook.script(),
                        new TransactionMode(files.modeOf(hook.script()).section(), inTransaction));
            } else {
                try (JavaContext java = new JavaContext(database, watchdog, inTransaction)) {
                    handle(
                            requireNonNull(hook.code()),
                            event,
                            new FlywayContext(
                                    database, files.settings(), java.connection(), inHand, statement, applied));
                }
            }
        }
    }

    private void handle(FlywayAdapter.Callback code, FlywayEvent event, FlywayContext context) throws SQLException {
        session.connectionState().beforeJava();
        watchdog.enterJava();
        try {
            code.handle(event.id(), context);
        } catch (RuntimeException e) {
            throw failure(event, e);
        } finally {
            watchdog.leaveStatement();
        }
    }

    private PilgrimException failure(FlywayEvent event, RuntimeException cause) {
        SecretMasker secrets = database.configuration().secrets();
        return new ScriptFailedException(
                event.id(),
                0,
                "A Java callback failed at " + event.id() + ": " + secrets.mask(cause.toString())
                        + "\nWhat was committed before that stays.",
                "Fix it and run again.",
                secrets.mask(cause));
    }

    /**
     * Fires an event after a failure. If a callback fails too, its error is logged and added to the first failure as
     * suppressed.
     */
    void fireAfter(PilgrimException failure, FlywayEvent event, @Nullable Script inHand) {
        try {
            watchdog.allowCleanUp();
            fire(event, inHand);
        } catch (SQLException | PilgrimException e) {
            LoggerFactory.getLogger(CallbackRunner.class)
                    .warn(
                            "A callback for {} has failed too: {}",
                            event.id(),
                            database.configuration().secrets().mask(String.valueOf(e.getMessage())));
            failure.addSuppressed(database.configuration().secrets().mask(e));
        }
    }
}
