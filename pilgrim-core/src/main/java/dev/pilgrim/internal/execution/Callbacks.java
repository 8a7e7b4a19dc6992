package dev.pilgrim.internal.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.script.Delivery;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.Section;
import dev.pilgrim.internal.supervision.Watchdog;
import java.sql.SQLException;

/** Runs Flyway's scripts before and after a run. They have no history row, and run again each time. */
public final class Callbacks {
    private Callbacks() {}

    /** Refuses what cannot be honoured, before anything runs. */
    public static void check(OpenDatabase database) {
        for (Script script : database.catalog().callbacks()) {
            Section section = script.outline(database.session()).section(Direction.UP);
            if (script.role() == Role.BEFORE_RUN && section.setsState()) {
                throw new PilgrimException(
                        script.id()
                                + " sets up the connection, but each script starts from the same state. Nothing was run.",
                        "Give those settings in the URL or to the database user.");
            }
        }
    }

    public static void run(OpenDatabase database, Watchdog watchdog, Role role) throws SQLException {
        for (Script script : database.catalog().callbacks()) {
            if (script.role() == role) {
                UnrecordedScript.run(database, watchdog, script, deliveryOf(script, database.session()));
            }
        }
    }

    public static Delivery deliveryOf(Script callback, Session session) {
        return Delivery.of(
                callback,
                callback.outline(session).section(Direction.UP),
                session.capabilities().has(Capability.TRANSACTIONAL_DDL));
    }
}
