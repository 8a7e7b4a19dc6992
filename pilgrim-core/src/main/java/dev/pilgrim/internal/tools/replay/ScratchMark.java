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
 * The table that marks a scratch database while it is in use, with a lock that shows whether its user is alive. It lists all that has
 * to be put back, so that the next command can clean up after one that was killed.
 */
final class ScratchMark implements AutoCloseable {
    /** What a row of the table says. */
    enum Note {
        /** Pilgrim has created the database. */
        CREATED,
        /** An object that the database had before, and keeps. */
        FIXTURE,
        /** A command that takes back a change to the database's defaults. */
        UNDO,
        /** Something that the replay has made on the server. */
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

    /** Refuses a database that another command is using. */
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

    /** Whether a command that was killed has left it. */
    boolean isLeftOver() {
        return session.foundTable();
    }

    List<String> read(Note note) throws SQLException {
        return session.sql().column("SELECT text FROM " + table + " WHERE note = ? ORDER BY id", note.name());
    }

    /** Creates the table if it is missing. A user who may not do that gets no mark. */
    void add(Note note, Collection<String> texts) {
        try {
            if (!session.hasTable(
                    session.place().historySchema(), session.place().table())) {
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

    /** Once the database is as it was found. */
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
