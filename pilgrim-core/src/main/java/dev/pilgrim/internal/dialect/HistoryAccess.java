package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the history table is read and written on a database. */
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

    /** Fails if this user may be shown less of the history than there is, so that applied scripts would seem pending. */
    public void requireWhole() throws SQLException {}

    /** Whether this text can be sent to the history, and kept there. */
    public boolean canStore(String text) {
        return true;
    }

    /** Returns once this node has all that the last holder of the lock wrote to the history. */
    public void await() throws SQLException {}

    /** Returns once all commits are stored, on a database that answers a commit before that. */
    public void flush() throws SQLException {}

    /** A query of the history's rows, as it has to be sent. */
    public String toRead(String query, boolean hasParameters) {
        return query;
    }

    /**
     * What follows the table's name to read it beside a transaction that has locked some rows.
     *
     * @param committed gives only the rows that are not locked
     * @param uncommitted gives all as that transaction has them
     */
    public record Hints(String committed, String uncommitted) {}

    /** Null where a reader never waits for a row, and for the holder of the migration lock. */
    public @Nullable Hints besideWriter() {
        return null;
    }

    /** Writes to the history, whatever the running script has set. */
    public void write(List<HistoryWrite> writes) throws SQLException {
        for (HistoryWrite write : writes) {
            try (PreparedStatement statement = sql.prepare(write.sql(), write.values())) {
                write.check(statement.executeUpdate());
            }
        }
    }

    /** How many history rows one query may return, with LIMIT, or 0 for all. */
    public int rowsPerQuery() {
        return 0;
    }
}
