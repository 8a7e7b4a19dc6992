package dev.pilgrim.internal.command;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.place.DropScope;
import dev.pilgrim.internal.sql.Secrets;
import dev.pilgrim.internal.supervision.Supervisor;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Drops every object, for {@code fresh} and on a scratch database. */
public final class Wipe {

    private Wipe() {}

    public static void scratch(OpenDatabase database, DropScope scope) throws SQLException {
        try (Supervisor supervisor = Supervisor.unobserved(database)) {
            supervisor.lock().acquire();
            database.history().refresh();
            run(database, commands(database, scope));
        }
    }

    /** The history goes first, so that a crash cannot leave a history of objects that are gone. */
    static List<String> commands(OpenDatabase database, DropScope scope) throws SQLException {
        List<String> commands = new ArrayList<>(database.history().commandsToDrop());
        commands.addAll(database.session().schemas().commandsToDrop(scope));
        return commands;
    }

    static void run(OpenDatabase database, List<String> commands) {
        Session session = database.session();
        String state = "Nothing was changed";
        try {
            if (session.schemas().dropAtOnce(commands)) {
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
}
