package dev.pilgrim.internal.dialect.mssql;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.TransactionControl;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** Transactions on SQL Server. A script's transactions nest inside Pilgrim's, and any ROLLBACK ends them all. */
final class SqlServerTransactions extends TransactionControl {
    private static final int OWN_DEPTH = 2;

    /** The id of Pilgrim's transaction, or null outside one. */
    private @Nullable String id;

    private record Open(int depth, String id) {}

    SqlServerTransactions(Session session) {
        super(session);
    }

    @Override
    public void begin() throws SQLException {
        // Begins twice, so that a script's COMMIT without a BEGIN does not commit half of the script. Under
        // IMPLICIT_TRANSACTIONS the first BEGIN counts as two.
        sql.execute("BEGIN TRANSACTION; IF @@TRANCOUNT < " + OWN_DEPTH + " BEGIN TRANSACTION");
        id = open().id();
    }

    @Override
    public void commit() throws SQLException {
        if (open().depth() > OWN_DEPTH) {
            throw new SQLException("The script begins a transaction that it never commits.");
        }
        sql.execute("WHILE @@TRANCOUNT > 0 COMMIT");
        id = null;
    }

    @Override
    public void rollback() throws SQLException {
        id = null;
        sql.execute("SET NOEXEC OFF; IF @@TRANCOUNT > 0 ROLLBACK");
    }

    @Override
    public Boolean isLeftOpen() throws SQLException {
        return open().depth() > 0;
    }

    boolean isPilgrimsOpen() {
        return id != null;
    }

    /** Returns whether a script has ended Pilgrim's transaction, even if the script has begun another. */
    boolean wasEnded() throws SQLException {
        Open now = id == null ? null : open();
        return now != null && (now.depth() == 0 || !now.id().equals(id));
    }

    private Open open() throws SQLException {
        try (Statement statement = sql.plain()) {
            // Under SET NOEXEC ON the query returns no result. Nothing has run, so the transaction is unchanged.
            if (!statement.execute("SELECT @@TRANCOUNT, CURRENT_TRANSACTION_ID()")) {
                return new Open(id == null ? 0 : OWN_DEPTH, String.valueOf(id));
            }
            try (ResultSet result = statement.getResultSet()) {
                return result.next() ? new Open(result.getInt(1), result.getString(2)) : new Open(0, "");
            }
        }
    }
}
