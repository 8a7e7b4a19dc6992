package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.guard.FoundHistory;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.Sources;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Keeps converted scripts from using another set's history, where several sets have shared a schema without a {@code table} setting. */
record ConvertedHistoryCheck(OpenDatabase database) {
    /** Fails if the history in use has none of the scripts, and another of Pilgrim's histories in the schema has some. */
    void requireOwn(List<HistoryRow> rows) throws SQLException {
        Session session = database.session();
        if (rows.isEmpty()
                || !database.configuration().table().equals(LocationSettings.DEFAULT_TABLE)
                || listsAny(rows.stream()
                        .map(row -> List.of(row.script(), row.checksum()))
                        .toList())) {
            return;
        }
        for (FoundHistory found :
                FoundHistory.in(session.location().historySchema(), session.inventory(), Sources.OWN_LAYOUT)) {
            if (found.isPilgrims()
                    && session.inventory().mayRead(found.schema(), found.table())
                    && listsAny(session.sql()
                            .rows("SELECT script, checksum FROM "
                                    + session.names().qualified(found.schema(), found.table())))) {
                throw Effect.NOTHING_CHANGED.wrongSetting(
                        "The history of these scripts is " + found + ". The table " + LocationSettings.DEFAULT_TABLE
                                + " belongs to another set of scripts.",
                        "Set `table` to " + found.table() + ", and `adopt-table` to the old tool's table.");
            }
        }
    }

    private boolean listsAny(List<List<String>> idsAndChecksums) {
        Set<List<String>> rows = new HashSet<>(idsAndChecksums);
        for (Script script : database.catalog().scripts()) {
            ScriptOrigin origin = script.origin();
            if ((origin != null && rows.contains(List.of(origin.id(), origin.converted())))
                    || rows.contains(List.of(script.id(), script.checksum()))) {
                return true;
            }
        }
        return false;
    }
}
