package dev.pilgrim.internal.dialect.mssql;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * A SQL Server application lock that the session owns. The lock belongs to a database, so every call names that
 * database.
 */
final class ApplicationLock implements MigrationLock {
    private final Sql sql;
    private final String inDatabase;
    private final String name;
    private boolean isTaken;

    ApplicationLock(Sql sql, String quotedDatabase, String resource) {
        this.sql = sql;
        // Copies the parameter to an nvarchar variable. sp_executesql accepts only Unicode, and a driver setting can
        // send parameters as varchar.
        this.inDatabase = "DECLARE @text nvarchar(max) = ?; EXEC " + quotedDatabase + ".sys.sp_executesql @text";
        this.name = "N'" + resource + "'";
    }

    private String call(String procedure) throws SQLException {
        // Selects the return value, since the procedure reports a refusal as a negative value, not as an error.
        return sql.value(
                inDatabase, "SET NOCOUNT ON; DECLARE @result int; EXEC @result = " + procedure + "; SELECT @result");
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        String result = call("sp_getapplock @Resource = " + name
                + ", @LockMode = 'Exclusive', @LockOwner = 'Session', @LockTimeout = 0");
        if (result.equals("-999")) {
            throw new SQLException("sp_getapplock refused the call.");
        }
        isTaken = result.equals("0") || result.equals("1");
        return isTaken;
    }

    boolean isTaken() {
        return isTaken;
    }

    @Override
    public boolean isHeld() throws SQLException {
        return sql.value(inDatabase, "SELECT APPLOCK_MODE('public', " + name + ", 'Session')")
                .equals("Exclusive");
    }

    @Override
    public @Nullable String holder() throws SQLException {
        String free = sql.value(inDatabase, "SELECT APPLOCK_TEST('public', " + name + ", 'Exclusive', 'Session')");
        return free.equals("1") ? null : "another session";
    }

    @Override
    public void release() throws SQLException {
        isTaken = false;
        if (!call("sp_releaseapplock @Resource = " + name + ", @LockOwner = 'Session'")
                .equals("0")) {
            throw new SQLException("The connection no longer held the lock.");
        }
    }
}
