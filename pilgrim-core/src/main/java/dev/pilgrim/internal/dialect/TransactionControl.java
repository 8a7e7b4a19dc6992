package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Begins and ends transactions on a database, and tells what a rollback undoes. The defaults are plain JDBC. */
public class TransactionControl {
    protected final Session session;
    protected final Sql sql;

    public TransactionControl(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    public void begin() throws SQLException {
        sql.connection().setAutoCommit(false);
    }

    /**
     * Keeps the following work in a transaction, even after a statement has committed the current transaction. Call
     * this after {@link #begin}.
     */
    public void stayInTransaction() throws SQLException {}

    public void commit() throws SQLException {
        sql.connection().commit();
        sql.connection().setAutoCommit(true);
    }

    /** Commits a history write, in case a script's settings have put the write into a transaction. */
    public void commitIfOpen() throws SQLException {
        sql.execute("COMMIT");
    }

    /** Rolls back any open transaction, whether Pilgrim or the script began it. Does no harm if none is open. */
    public void rollback() throws SQLException {
        sql.connection().setAutoCommit(false);
        sql.connection().rollback();
        sql.connection().setAutoCommit(true);
    }

    /** Ends a script: runs the final checks, writes to the history, and commits. */
    public void commitScript(List<HistoryWrite> writes) throws SQLException {
        session.historyAccess().write(writes);
        commit();
    }

    /** Ends a script as {@link #commitScript} does, but keeps the transaction open for the next script. */
    public void endScriptInTransaction(List<HistoryWrite> writes) throws SQLException {
        session.historyAccess().write(writes);
    }

    public boolean rollsBack(SqlStatement statement) throws SQLException {
        return statement.kind() == StatementKind.DATA
                || (statement.kind() == StatementKind.SCHEMA
                        && session.capabilities().has(Capability.TRANSACTIONAL_DDL));
    }

    /** Whether this statement, which cannot be rolled back, is certain to commit the enclosing transaction. */
    public boolean commitsImplicitly(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        return !statement.has(StatementTrait.OPAQUE)
                && statement.kind() == StatementKind.SCHEMA
                && tokens.isAny(0, "CREATE", "ALTER", "DROP", "TRUNCATE", "RENAME", "GRANT", "REVOKE")
                && !tokens.isAny(1, "SEQUENCE", "SYSTEM")
                && !statement.has(StatementTrait.LOCAL_STATE);
    }

    /** Whether some table cannot roll back, so that {@link #rollsBack} has to look at each statement. */
    public boolean hasTablesWithoutRollback() throws SQLException {
        return false;
    }

    /** Whether the server reported that the last rollback could not undo every change. */
    public boolean lastRollbackWasPartial() {
        return false;
    }

    /** Refuses a script that spans several transactions, if this connection cannot run such a script. */
    public void requireFitForManyTransactions(String script, boolean setsConnectionState) {}

    /**
     * Whether the last statement left one of the script's own transactions open. Returns null on a database where the
     * statement's text shows this.
     */
    public @Nullable Boolean isLeftOpen() throws SQLException {
        return null;
    }

    /** Makes a history write visible to other connections, if the write was made without {@link #begin}. */
    public void publish() throws SQLException {}

    /** Commits the last transaction before the migration lock is released. */
    public void commitLast() throws SQLException {
        commit();
    }

    /** Runs commands that are not a script, and the history writes, in one transaction. */
    public final void runAsOne(List<String> commands, List<HistoryWrite> writes) throws SQLException {
        begin();
        try {
            for (String command : commands) {
                sql.execute(command);
            }
            session.historyAccess().write(writes);
            commitLast();
        } catch (SQLException | RuntimeException | Error e) {
            rollback();
            throw e;
        }
    }
}
