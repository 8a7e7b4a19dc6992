package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads and writes the history table in the way that a database requires. */
public class HistoryAccess {
    protected final Session session;
    protected final Sql sql;

    public HistoryAccess(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    public final HistorySyntax syntax() {
        return session.site().syntax();
    }

    /** Fails if rows of the history may be hidden from this user, since applied scripts would then seem pending. */
    public void requireWhole() throws SQLException {}

    /** Whether this text can be sent to the database and stored in the history. */
    public boolean canStore(String text) {
        return true;
    }

    /** Returns a message in a form that can be stored. */
    public final String storable(String message) {
        return canStore(message) ? message : message.replaceAll("[^\n -~]", "?");
    }

    /** Waits until this node has every history row that the previous lock holder wrote. */
    public void await() throws SQLException {}

    /** Waits until all commits are stored, on a database that confirms a commit before storing it. */
    public void flush() throws SQLException {}

    /** Returns a query of the history in the form that this database needs. */
    public String toRead(String query, boolean hasParameters) {
        return query;
    }

    /**
     * Table hints for reading the history while another transaction has locked some rows. A hint follows the table's
     * name.
     *
     * @param committed returns only the rows that are not locked
     * @param uncommitted returns all rows, with the other transaction's uncommitted changes
     */
    public record Hints(String committed, String uncommitted) {}

    /**
     * Returns the hints for reading while another run writes. Returns null if readers never wait for a row on this
     * database, or if this session holds the migration lock.
     */
    public @Nullable Hints besideWriter() {
        return null;
    }

    /** Writes to the history, regardless of what the running script has set on the connection. */
    public void write(List<HistoryWrite> writes) throws SQLException {
        for (HistoryWrite write : writes) {
            try (PreparedStatement statement = sql.prepare(write.sql(), write.values())) {
                write.check(statement.executeUpdate());
            }
        }
    }

    /** Returns how many history rows one query may fetch with LIMIT, or 0 to fetch all at once. */
    public int rowsPerQuery() {
        return 0;
    }
}
