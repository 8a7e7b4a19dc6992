package dev.pilgrim.internal.run;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.catalog.Script;
import dev.pilgrim.internal.catalog.Section;
import dev.pilgrim.internal.layout.Role;
import java.sql.SQLException;

/** Runs Flyway's scripts before and after a run. They have no history row, and run again each time. */
final class Callbacks {
    private Callbacks() {}

    /** Refuses what cannot be honoured, before anything runs. */
    static void check(Workspace workspace) {
        for (Script script : workspace.catalog().callbacks()) {
            Section section = script.outline(workspace.session()).section(Direction.UP);
            if (script.role() == Role.BEFORE_RUN && section.setsState()) {
                throw new PilgrimException(
                        script.id()
                                + " sets up the connection, but each script starts from the same state. Nothing was run.",
                        "Give those settings in the URL or to the database user.");
            }
        }
    }

    static void run(Workspace workspace, Watchdog watchdog, Role role) throws SQLException {
        for (Script script : workspace.catalog().callbacks()) {
            if (script.role() == role) {
                Unrecorded.run(workspace, watchdog, script);
            }
        }
    }
}
