package dev.pilgrim.internal.dialect.oracle;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import java.sql.CallableStatement;
import java.sql.SQLException;
import java.sql.Types;
import org.jspecify.annotations.Nullable;

/** A lock from DBMS_LOCK. It is identified by a number, since allocating a lock name would commit. */
final class UserLock implements MigrationLock {
    private static final int GRANTED = 0;
    private static final int TIMED_OUT = 1;
    private static final int ALREADY_MINE = 4;
    private static final int PLSQL_ERROR = 6550;

    private final Sql sql;
    private final long id;

    UserLock(Sql sql, SchemaLocation location) {
        this.sql = sql;
        this.id = location.lockNumber() % (1 << 30);
    }

    private int call(String function) throws SQLException {
        try (CallableStatement statement =
                sql.connection().prepareCall("BEGIN ? := SYS.DBMS_LOCK." + function + "; END;")) {
            statement.registerOutParameter(1, Types.INTEGER);
            statement.execute();
            return statement.getInt(1);
        } catch (SQLException e) {
            throw e.getErrorCode() == PLSQL_ERROR
                    ? new SQLException(
                            "The migration lock needs GRANT EXECUTE ON SYS.DBMS_LOCK for this user.",
                            "42000",
                            PLSQL_ERROR,
                            e)
                    : e;
        }
    }

    private int request() throws SQLException {
        return call("REQUEST(id => " + id + ", lockmode => 6, timeout => 0, release_on_commit => FALSE)");
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        int result = request();
        if (result != GRANTED && result != TIMED_OUT && result != ALREADY_MINE) {
            throw new SQLException("DBMS_LOCK.REQUEST returned " + result + ".");
        }
        return result != TIMED_OUT;
    }

    @Override
    public boolean isHeld() throws SQLException {
        return call("CONVERT(id => " + id + ", lockmode => 6, timeout => 0)") == GRANTED;
    }

    @Override
    public @Nullable String holder() throws SQLException {
        try {
            if (request() != GRANTED) {
                return "another session";
            }
            release();
            return null;
        } catch (SQLException e) {
            if (e.getErrorCode() != PLSQL_ERROR) {
                throw e;
            }
            // Without the grant the lock cannot be checked. Assumes a holder, so that a live run is not reported as
            // failed.
            return "a session that this user cannot see";
        }
    }

    @Override
    public void release() throws SQLException {
        if (call("RELEASE(id => " + id + ")") != GRANTED) {
            throw new SQLException("The connection no longer held the lock.");
        }
    }
}
