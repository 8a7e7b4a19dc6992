package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.CreatedObjects;
import dev.pilgrim.internal.migration.script.Script;
import java.sql.SQLException;
import java.util.List;

/** Whether some scripts are still in effect, judged by whether the tables that they create exist. */
public enum InferredState {
    IN_EFFECT,
    REVERTED,
    UNCLEAR;

    public static InferredState of(List<Script> scripts, Session session) throws SQLException {
        CreatedObjects made = new CreatedObjects(scripts, session);
        int created = made.lastingTables().size();
        int existing = made.existingTables(
                        session.inventory(), session.location().schema())
                .size();
        return created == 0 || (existing > 0 && existing < created) ? UNCLEAR : existing == 0 ? REVERTED : IN_EFFECT;
    }
}
