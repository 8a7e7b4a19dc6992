package dev.pilgrim.internal.tools.replay;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.run.settings.Configuration;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * A table that marks a scratch database as in use, with a lock that shows whether the command using it is still alive.
 * The table lists everything that must be restored, so that the next command can clean up after a killed one.
 */
final class ScratchMark implements AutoCloseable {
    /** The kinds of rows in the marker table. */
    enum Note {
        /** Pilgrim has created the database. */
        CREATED,
        /** An object that existed before the replay and must be kept. */
        FIXTURE,
        /** A command that undoes a change to the database's defaults. */
        UNDO,
        /** An object that the replay has created on the server. */
        MADE
    }

    private final BorrowedConnection borrowed;
    private final Session session;
    private final String table;
    private boolean isWritten;

    private ScratchMark(BorrowedConnection borrowed) {
        this.borrowed = borrowed;
        this.session = borrowed.session();
        this.table = session.names().historyTable();
        this.isWritten = session.foundTable();
    }

    /** Takes the lock on the scratch database. Fails if another command holds it. */
    static ScratchMark lock(Configuration scratch) throws SQLException {
        BorrowedConnection borrowed = scratch.connector()
                .open(
                        new LocationSettings(
                                null, null, SchemaLocation.SCRATCH_TABLE, true, LocationSettings.Naming.SETTING),
                        scratch.pooler(),
                        false);
        try {
            MigrationLock lock = borrowed.session().lock();
            lock.holdAcrossCommits();
            if (!lock.tryAcquire()) {
                throw NOTHING_CHANGED.failure(
                        "Another command is using the scratch database.",
                        "Wait for it, or name another one in `scratch-url`.");
            }
            return new ScratchMark(borrowed);
        } catch (SQLException | RuntimeException e) {
            borrowed.close();
            throw e;
        }
    }

    /** Returns whether a killed command has left the marker table behind. */
    boolean isLeftOver() {
        return session.foundTable();
    }

    List<String> read(Note note) throws SQLException {
        return session.sql().column("SELECT text FROM " + table + " WHERE note = ? ORDER BY id", note.name());
    }

    /**
     * Adds rows to the marker table, and creates the table if it is missing. If the user may not do that, the database
     * stays unmarked.
     */
    void add(Note note, Collection<String> texts) {
        try {
            if (!session.hasTable(
                    session.location().historySchema(), session.location().table())) {
                session.sql()
                        .execute("CREATE TABLE " + table + " (id INT "
                                + session.names().ownKey(SchemaLocation.SCRATCH_TABLE, "pk")
                                + "PRIMARY KEY, note VARCHAR(16), text "
                                + session.historyAccess().syntax().longText() + ")"
                                + session.historyAccess().syntax().tableOptions());
                isWritten = true;
            }
            long id = Long.parseLong(session.sql().value("SELECT COUNT(*) FROM " + table));
            for (String text : texts) {
                session.sql().update("INSERT INTO " + table + " VALUES (?, ?, ?)", ++id, note.name(), text);
            }
        } catch (SQLException e) {
            LoggerFactory.getLogger(ScratchMark.class).debug("The scratch database cannot be marked", e);
        }
    }

    /** Drops the marker table. Call this once the database is restored. */
    void remove() throws SQLException {
        if (isWritten) {
            session.sql().execute("DROP TABLE IF EXISTS " + table);
            isWritten = false;
        }
    }

    @Override
    public void close() throws SQLException {
        try (borrowed) {
            session.lock().release();
            session.lock().discard();
        }
    }
}
