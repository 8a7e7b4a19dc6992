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

/** Sends a script's statements to a database, and classifies the errors. The defaults are plain JDBC. */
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

    /**
     * The reason why a statement failed. Every value except {@code UNKNOWN} means that the server itself rejected the
     * statement.
     */
    public enum Failure {
        LOCK_TIMEOUT,
        /** The statement failed only because it ran inside a transaction. */
        IN_TRANSACTION,
        /** The server rolled the transaction back, and asks for a retry. */
        CONFLICT,
        REFUSED,
        UNKNOWN
    }

    /** Whether this warning says that the server stored a different value from the one that it was given. */
    public boolean reportsChangedValue(SQLWarning notice) {
        return false;
    }

    /** Whether the failure is a syntax error, so that the server never started the statement. */
    public boolean isSyntaxError(SQLException failure) {
        return false;
    }

    /**
     * Whether the catalog shows the effect of this statement. Returns null if the catalog would prove nothing, and
     * always on a database where a statement may keep running after its run has lost the lock.
     */
    public @Nullable Boolean showsEffectOf(SqlStatement statement) throws SQLException {
        return null;
    }

    public ErrorClass classOf(SQLException failure) {
        if (isLockTimeout(failure)) {
            return ErrorClass.LOCK;
        } else if (isConflict(failure)) {
            return ErrorClass.CONFLICT;
        }
        return isSyntaxError(failure) ? ErrorClass.SYNTAX : ErrorClass.of(String.valueOf(failure.getSQLState()));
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

    /** Runs a script's statement, reads all its results, and returns the number of changed rows. */
    public long execute(SqlStatement statement) throws SQLException {
        try (Statement jdbc = sql.plain()) {
            return sql.finish(jdbc, jdbc.execute(statement.sql()));
        }
    }

    /** Sends the statement, and waits until it has had its whole effect. Some servers answer before that. */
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

    /**
     * Whether an earlier attempt of this statement left a broken object that the statement replaces when it is sent
     * again.
     */
    public boolean mendsItself(SqlStatement statement) throws SQLException {
        return false;
    }

    /** Fails if a statement that is reported as applied has left a broken object behind. */
    public void checkEffect(SqlStatement statement) throws SQLException {}

    /** Cancels the running statement. Any thread may call this. */
    public void cancel() throws SQLException {
        sql.cancel();
    }

    protected boolean isConflict(SQLException failure) {
        return false;
    }

    protected boolean isLockTimeout(SQLException failure) {
        return false;
    }

    /** Whether the server itself rejected the statement, and the connection survived the failure. */
    protected boolean isRefusal(SQLException failure) {
        return true;
    }

    /** Whether the statement failed only because it ran inside a transaction. */
    protected boolean refusesTransaction(SQLException failure) {
        return false;
    }
}
