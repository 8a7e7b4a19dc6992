package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.jdbc.BatchFailedException;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementTrait;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends a script's statements to a database, and tells what its errors mean. The defaults are plain JDBC. */
public class StatementRunner {
    protected final Session session;
    protected final Sql sql;

    public StatementRunner(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    /** Sends one statement, and returns how many rows it changed. */
    public interface Sending {
        long send() throws SQLException;
    }

    /** What an error says of its statement. After all but the last, the server itself has turned it down. */
    public enum Failure {
        LOCK_TIMEOUT,
        /** It failed only because it stood in a transaction. */
        IN_TRANSACTION,
        /** The server has rolled its transaction back, and asks for another try. */
        CONFLICT,
        REFUSED,
        UNKNOWN
    }

    /** Whether the server says that it has stored another value than the one that it was given. */
    public boolean reportsChangedValue(SQLWarning notice) {
        return false;
    }

    /** Whether the server has not even begun the statement. */
    public boolean isSyntaxError(SQLException failure) {
        return false;
    }

    /**
     * Whether the catalog shows what this statement does. Null if that would prove nothing, and always on a database where a statement may outlive its
     * run's lock.
     */
    public @Nullable Boolean showsEffectOf(SqlStatement statement) throws SQLException {
        return null;
    }

    public final Failure classify(SQLException failure) {
        if (isLockTimeout(failure)) {
            return Failure.LOCK_TIMEOUT;
        } else if (isConflict(failure)) {
            return Failure.CONFLICT;
        }
        return refusesTransaction(failure)
                ? Failure.IN_TRANSACTION
                : isRefusal(failure) ? Failure.REFUSED : Failure.UNKNOWN;
    }

    /** Runs a script's statement to its last result, and returns the number of rows that it changed. */
    public long execute(SqlStatement statement) throws SQLException {
        try (Statement jdbc = sql.plain()) {
            return sql.finish(jdbc, jdbc.execute(statement.sql()));
        }
    }

    /** Returns once the statement has had its whole effect, which on some servers is later than their answer. */
    public long toItsEnd(SqlStatement statement, Sending sending) throws SQLException {
        return sending.send();
    }

    /** Runs {@link StatementTrait#PIPELINED} statements inside a transaction. A failure is a {@link BatchFailedException}. */
    public void executeAll(List<SqlStatement> statements) throws SQLException {
        for (int i = 0; i < statements.size(); i++) {
            try {
                execute(statements.get(i));
            } catch (SQLException e) {
                throw new BatchFailedException(i, e);
            }
        }
    }

    /** Runs {@link StatementTrait#BATCHED} statements, and returns how many took effect before the server refused one. */
    public int executeBatch(List<SqlStatement> statements) throws SQLException {
        return 0;
    }

    /** Whether this statement has left something broken behind, which it replaces when it is sent again. */
    public boolean mendsItself(SqlStatement statement) throws SQLException {
        return false;
    }

    /** Fails if a statement that is said to have taken effect has left something broken behind. */
    public void checkEffect(SqlStatement statement) throws SQLException {}

    /** May be called from any thread. */
    public void cancel() throws SQLException {
        sql.cancel();
    }

    protected boolean isConflict(SQLException failure) {
        return false;
    }

    protected boolean isLockTimeout(SQLException failure) {
        return false;
    }

    /** Whether the server itself has turned the statement down, on a connection that has outlived the failure. */
    protected boolean isRefusal(SQLException failure) {
        return true;
    }

    /** Whether the statement failed only because it stood in a transaction. */
    protected boolean refusesTransaction(SQLException failure) {
        return false;
    }
}
