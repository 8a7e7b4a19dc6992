package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.jdbc.Sql;
import dev.pilgrim.internal.jdbc.Write;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;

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

    /** Writes to the history, whatever the running script has set. */
    public void write(List<Write> writes) throws SQLException {
        for (Write write : writes) {
            try (PreparedStatement statement = sql.prepare(write.sql(), write.values())) {
                write.check(statement.executeUpdate());
            }
        }
    }
}
