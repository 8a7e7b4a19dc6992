package dev.pilgrim.internal.run.command;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.LeasedSession;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.RetryPolicy;
import dev.pilgrim.internal.run.settings.Timeouts;
import dev.pilgrim.internal.run.supervision.StoppedException;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.run.supervision.Watchdog;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.Tokens;
import dev.pilgrim.internal.sql.parser.ObjectKind;
import dev.pilgrim.internal.sql.parser.Operation.Drop;
import dev.pilgrim.internal.sql.parser.Parser;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.slf4j.LoggerFactory;

/** Drops every object, for {@code fresh} and on a scratch database. */
public final class SchemaCleaner {
    private final OpenDatabase database;
    private final Session session;
    private final Timeouts limits;
    private final Watchdog watchdog;
    private String state = "Nothing was changed";

    SchemaCleaner(OpenDatabase database, Watchdog watchdog) {
        this.database = database;
        this.session = database.session();
        this.limits = database.configuration().limits();
        this.watchdog = watchdog;
    }

    /** Empties a scratch database, but keeps the table that marks it as a scratch database. */
    public static void scratch(OpenDatabase database, DropScope scope) throws SQLException {
        try (Supervisor supervisor = Supervisor.unobserved(database)) {
            supervisor.lock().acquire();
            database.history().refresh();
            List<String> commands = commands(database, scope);
            commands.removeIf(command -> dropsTable(command, SchemaLocation::isScratchMark, database.session()));
            new SchemaCleaner(database, supervisor.watchdog()).run(commands, false);
        }
    }

    /**
     * Returns the SQL that drops everything. The history is dropped first, so that a crash cannot leave a history of
     * objects that are gone.
     */
    static List<String> commands(OpenDatabase database, DropScope scope) throws SQLException {
        List<String> commands = new ArrayList<>(database.history().commandsToDrop());
        commands.addAll(database.session().schemas().commandsToDrop(scope));
        return commands;
    }

    private static boolean dropsTable(String command, Predicate<String> name, Session session) {
        return Parser.parse(Tokens.of(command, session), session.syntax()).stream()
                .anyMatch(operation -> operation instanceof Drop drop
                        && drop.kind() == ObjectKind.TABLE
                        && name.test(drop.name().name()));
    }

    /**
     * Adds a marker table that exists while the commands run. After a crash without the marker, the next run would take
     * the remaining tables for a database that was never migrated.
     */
    private List<String> withMark(List<String> commands) {
        String mark = session.location().freshMark();
        String table = session.names().qualified(session.location().historySchema(), mark);
        List<String> all = new ArrayList<>(commands);
        all.removeIf(command -> dropsTable(command, mark::equalsIgnoreCase, session));
        all.add(0, "CREATE TABLE IF NOT EXISTS " + table + " (id INT PRIMARY KEY)");
        all.add("DROP TABLE IF EXISTS " + table);
        return all;
    }

    void run(List<String> commands, boolean leavesMark) {
        try {
            if (patiently(() -> session.schemas().dropAtOnce(commands))) {
                return;
            }
            for (String command : leavesMark && !(session instanceof LeasedSession) ? withMark(commands) : commands) {
                patiently(() -> {
                    session.sql().execute(command);
                    return command;
                });
                state = "Some objects may be gone";
            }
        } catch (StoppedException e) {
            throw new PilgrimException(
                    "Dropping the objects was stopped. " + e.getMessage() + " " + state + ".",
                    "Check that nobody is using them, and run the command again.",
                    e);
        } catch (SQLException e) {
            SecretMasker secrets = database.configuration().secrets();
            throw new PilgrimException(
                    "Dropping the objects failed. " + state + ". The database says: "
                            + secrets.mask(String.valueOf(e.getMessage())),
                    "Check that this user owns them, and that nobody is using them.",
                    secrets.mask(e));
        }
    }

    /** Runs the work with the same timeouts and lock retries as a script's statement. */
    <T> T patiently(Watchdog.Work<T> work) throws SQLException {
        for (int retry = 1; ; retry++) {
            try {
                if (!limits.lockTimeout().isZero()) {
                    session.connectionState().limitLockWaits(limits.lockTimeout());
                }
                return watchdog.watch(work);
            } catch (SQLException e) {
                if (limits.lockTimeout().isZero()
                        || retry > limits.lockRetries()
                        || session.lock().lapsesAtCommit()
                        || session.statements().classify(e) != StatementRunner.Failure.LOCK_TIMEOUT) {
                    throw e;
                }
                LoggerFactory.getLogger(SchemaCleaner.class)
                        .warn(
                                "Dropping the objects timed out on a table lock; retry {} of {}",
                                retry,
                                limits.lockRetries());
                watchdog.sleep(RetryPolicy.pauseMillis(retry));
            }
        }
    }
}
