package dev.pilgrim.internal.history;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The table of the last failed attempt. A script that is rolled back leaves nothing in the history, so this is its only
 * trace. The table exists from a failure until the next success. It only informs, so no error in it fails a command.
 */
public final class AttemptTable {
    private final Session session;
    private final String table;

    public AttemptTable(Session session) {
        this.session = session;
        this.table = session.names().besideHistory(session.location().attemptTable());
    }

    private boolean exists() throws SQLException {
        return session.batches() != null
                && session.hasTable(
                        session.location().historySchema(), session.location().attemptTable());
    }

    public @Nullable Attempt read() {
        try {
            String at = session.historyAccess().syntax().appliedAtAsText().replace("applied_at", "failed_at");
            List<String> row = exists()
                    ? session.sql()
                            .row(
                                    "SELECT script, direction, " + at + ", failed_by, problem, error_text FROM "
                                            + table,
                                    6)
                    : List.of();
            return row.isEmpty()
                    ? null
                    : new Attempt(
                            row.get(0),
                            Direction.valueOf(row.get(1)),
                            LocalDateTime.parse(row.get(2).replace(' ', 'T')).toInstant(ZoneOffset.UTC),
                            row.get(3),
                            row.get(4),
                            row.get(5));
        } catch (SQLException e) {
            LoggerFactory.getLogger(AttemptTable.class)
                    .warn("Cannot read the last failed attempt from {}. This user needs SELECT on it.", table);
            return null;
        }
    }

    /** Replaces the attempt. The caller must hold the migration lock. */
    public void write(String script, Direction direction, String error, String wholeError) {
        if (session.batches() == null) {
            return;
        }
        HistorySyntax types = session.historyAccess().syntax();
        change(() -> {
            if (!exists()) {
                session.sql()
                        .execute("CREATE TABLE " + table + " (script " + types.scriptId() + " NOT NULL "
                                + session.names().ownKey(session.location().attemptTable(), "pk")
                                + "PRIMARY KEY, direction " + types.text() + "(4), failed_at " + types.timestamp()
                                + ", failed_by " + types.text() + "(256), problem " + types.longText() + ", error_text "
                                + types.longText() + ")" + types.tableOptions());
            }
            session.transactions()
                    .runAsOne(
                            List.of("DELETE FROM " + table),
                            List.of(HistoryWrite.of(
                                    "INSERT INTO " + table
                                            + " (script, direction, failed_at, failed_by, problem, error_text) VALUES (?, ?, "
                                            + types.now() + ", ?, ?, ?)",
                                    script,
                                    direction.name(),
                                    session.location().user(),
                                    session.historyAccess().storable(error),
                                    session.historyAccess().storable(wholeError))));
        });
    }

    /** Drops the table if a run has got further: it has run the script that failed, or any script that runs once. */
    public void clear(boolean ranVersioned, List<String> scripts) {
        change(() -> {
            if (exists() && (ranVersioned || scripts.contains(session.sql().value("SELECT script FROM " + table)))) {
                session.sql().execute("DROP TABLE " + table);
            }
        });
    }

    private interface Change {
        void run() throws SQLException;
    }

    private void change(Change change) {
        try {
            // Behind a pooler the run's last writes are still open, and an error here would take them along.
            session.transactions().publish();
            try {
                change.run();
            } catch (SQLException e) {
                session.transactions().rollback();
                throw e;
            }
        } catch (SQLException e) {
            LoggerFactory.getLogger(AttemptTable.class).debug("Cannot change {}: SQLSTATE {}", table, e.getSQLState());
        }
    }
}
