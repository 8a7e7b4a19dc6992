package dev.pilgrim.internal.flyway.history;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.Set;

/**
 * Marks the rows of Pilgrim's history that Flyway's table has too. In every Pilgrim release, a write that changes a
 * row's state or checksum clears its mark.
 */
record MirrorMarks(Session session) {
    // Stored in stop_checksum, which an applied row does not otherwise use.
    private static final String MARK = "in flyway";

    /** Returns the ids of the marked scripts in one of Pilgrim's history tables. */
    Set<String> readFrom(String table) throws SQLException {
        return new HashSet<>(session.sql()
                .column("SELECT script FROM " + table + " WHERE state = 'applied' AND stop_checksum = '" + MARK + "'"));
    }

    HistoryWrite set(String script, boolean wasRun) {
        return HistoryWrite.of(
                "UPDATE " + session.names().historyTable() + " SET stop_checksum = '" + MARK + "'"
                        + (wasRun ? ", origin = NULL" : "") + " WHERE script = ? AND state = 'applied'",
                script);
    }

    HistoryWrite clear(String script) {
        return HistoryWrite.of(
                "UPDATE " + session.names().historyTable() + " SET stop_checksum = NULL, origin = CASE WHEN origin <> '"
                        + FlywaySettings.LAYOUT + "' THEN origin END WHERE script = ?",
                script);
    }

    /** Notes that Flyway's table lists the script as failed. If that row goes, Flyway's repair has removed it. */
    HistoryWrite setFailed(String script) {
        return HistoryWrite.of(
                "UPDATE " + session.names().historyTable() + " SET origin = '" + FlywaySettings.LAYOUT
                        + "' WHERE script = ?",
                script);
    }
}
