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

/** Where transactions begin and end on a database, and what they take back. The defaults are plain JDBC. */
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

    /** After {@link #begin}: keeps the work that follows in a transaction, also once a statement has committed this one. */
    public void stayInTransaction() throws SQLException {}

    public void commit() throws SQLException {
        sql.connection().commit();
        sql.connection().setAutoCommit(true);
    }

    /** Commits a history write that a script's settings may have drawn into a transaction. */
    public void commitIfOpen() throws SQLException {
        sql.execute("COMMIT");
    }

    /** Ends any transaction, Pilgrim's or the script's. Harmless if there is none. */
    public void rollback() throws SQLException {
        sql.connection().setAutoCommit(false);
        sql.connection().rollback();
        sql.connection().setAutoCommit(true);
    }

    /** Ends a script: makes its last checks, writes to the history, and commits. */
    public void commitScript(List<HistoryWrite> writes) throws SQLException {
        session.historyAccess().write(writes);
        commit();
    }

    /** Ends a script as {@link #commitScript} does, but keeps the transaction open for the next one. */
    public void endScriptInTransaction(List<HistoryWrite> writes) throws SQLException {
        session.historyAccess().write(writes);
    }

    public boolean rollsBack(SqlStatement statement) throws SQLException {
        return statement.kind() == StatementKind.DATA
                || (statement.kind() == StatementKind.SCHEMA
                        && session.capabilities().has(Capability.TRANSACTIONAL_DDL));
    }

    /** Whether this statement, which does not roll back, surely commits the transaction around it. */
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

    /** Whether the server said that the last rollback left changes behind. */
    public boolean lastRollbackWasPartial() {
        return false;
    }

    /** Refuses a script that spans transactions, if this connection cannot run one. */
    public void requireFitForManyTransactions(String script, boolean setsConnectionState) {}

    /** Whether the last statement has left a transaction of the script's open, or null where its text tells. */
    public @Nullable Boolean isLeftOpen() throws SQLException {
        return null;
    }

    /** Makes a history write that stood outside {@link #begin} visible to others. */
    public void publish() throws SQLException {}

    /** Ends the transaction of work that is the last under the lock. */
    public void commitLast() throws SQLException {
        commit();
    }

    /** For work that is no script. */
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
