package dev.pilgrim.internal.flyway.dialect;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLSyntaxErrorException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Accesses Flyway's history table on H2, where Flyway locks all rows of that table. A second connection holds the lock
 * on the first row, since DDL would release a row lock.
 */
final class H2Flyway extends FlywayAccess {
    private static final String LOCK_TIMEOUT = "HYT00";

    private final BorrowedConnection borrowed;
    private @Nullable Connection holder;
    private boolean hasTried;

    H2Flyway(BorrowedConnection borrowed) {
        super(borrowed.session(), Types.STANDARD);
        this.borrowed = borrowed;
    }

    @Override
    public boolean hasEmptyText() throws SQLException {
        return !sql.value("SELECT 1 FROM (VALUES 1) t WHERE '' IS NOT NULL").isEmpty();
    }

    /** Creates the table with a marker row that stands for no script, so that there is always a row to lock. */
    @Override
    public String definition(String qualified, String table) throws SQLException {
        return super.definition(qualified, table)
                + " AS SELECT -1, NULL, '<< Flyway Schema History table created >>', 'TABLE', '"
                + (hasEmptyText() ? "" : "<< history table creation script >>")
                + "', NULL, CURRENT_USER, CURRENT_TIMESTAMP, 0, TRUE";
    }

    @Override
    public String index(String schema, String table) {
        return "CREATE INDEX " + session.names().qualified(schema, table + "_s_idx") + " ON "
                + session.names().qualified(schema, table) + " (\"success\")";
    }

    @Override
    public String user() throws SQLException {
        return sql.value("SELECT USER()");
    }

    @Override
    public boolean sharesConnection(FlywaySettings settings) {
        return false;
    }

    @Override
    public void lockRows(String qualified, Duration wait) throws SQLException {
        Connection second = hasTried ? null : another();
        hasTried = true;
        if (second == null) {
            return;
        }
        holder = second;
        second.setAutoCommit(false);
        long start = System.nanoTime();
        while (true) {
            try {
                new Sql(second).rows("SELECT 1 FROM " + qualified + " WHERE \"installed_rank\" < 0 FOR UPDATE");
                return;
            } catch (SQLSyntaxErrorException eachConnectionHasItsOwnDatabase) {
                return;
            } catch (SQLException e) {
                if (!LOCK_TIMEOUT.equals(e.getSQLState()) || System.nanoTime() - start > wait.toNanos()) {
                    throw e;
                }
            }
        }
    }

    /**
     * Opens a second connection. Returns null if there can be only one connection, so that Flyway cannot be running
     * too.
     */
    private @Nullable Connection another() throws SQLException {
        String identity = "SELECT CONCAT(DATABASE(), ' ', SESSION_ID())";
        Connection second;
        try {
            second = borrowed.connectAgain();
        } catch (SQLException | PilgrimException poolOfOne) {
            return null;
        }
        if (new Sql(second).value(identity).equals(sql.value(identity))) {
            // Does not close the second connection, since it may be the main connection itself.
            return null;
        }
        return second;
    }

    @Override
    public void unlockRows() {
        Connection second = holder;
        holder = null;
        hasTried = false;
        try (second) {
            if (second != null) {
                second.rollback();
                second.setAutoCommit(true);
            }
        } catch (SQLException e) {
            LoggerFactory.getLogger(H2Flyway.class).debug("Flyway's lock goes with its connection", e);
        }
    }
}
