package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import java.sql.SQLException;
import java.sql.SQLSyntaxErrorException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The migration lock on H2: a row in a global temporary table, valid only while the session that wrote it is alive. H2
 * has no advisory locks, and DDL releases every row lock.
 */
final class H2TableLock implements MigrationLock {
    private static final String SESSION =
            "CONCAT(SESSION_ID, ' since ', CAST(SESSION_START AT TIME ZONE 'UTC' AS VARCHAR))";
    private static final String LIVE = "(SELECT " + SESSION + " FROM INFORMATION_SCHEMA.SESSIONS)";
    private static final String MINE =
            "(SELECT " + SESSION + " FROM INFORMATION_SCHEMA.SESSIONS WHERE SESSION_ID = SESSION_ID())";
    // True for an administrator. Other users cannot see the sessions of others.
    private static final String SEES_ALL =
            "EXISTS (SELECT 1 FROM INFORMATION_SCHEMA.USERS WHERE USER_NAME = CURRENT_USER AND IS_ADMIN)";
    private static final String DUPLICATE_KEY = "23505";

    private final Sql sql;
    private final String table;
    private final String key;

    H2TableLock(Sql sql, String table, String key) {
        this.key = key;
        this.sql = sql;
        this.table = table;
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        try {
            sql.execute("CREATE GLOBAL TEMPORARY TABLE IF NOT EXISTS " + table + " (id INT " + key
                    + "PRIMARY KEY, holder VARCHAR(100))");
            sql.update("DELETE FROM " + table + " WHERE holder NOT IN " + LIVE + " AND " + SEES_ALL);
            return sql.update("INSERT INTO " + table + " VALUES (1, " + MINE + ")") == 1;
        } catch (SQLException e) {
            if (List.of(DUPLICATE_KEY, "42S01", "HYT00", "90131").contains(String.valueOf(e.getSQLState()))) {
                return false;
            }
            throw e;
        }
    }

    @Override
    public boolean isHeld() throws SQLException {
        return !sql.value("SELECT 1 FROM " + table + " WHERE holder = " + MINE).isEmpty();
    }

    @Override
    public @Nullable String holder() throws SQLException {
        try {
            String holder =
                    sql.value("SELECT holder FROM " + table + " WHERE holder IN " + LIVE + " OR NOT " + SEES_ALL);
            return holder.isEmpty() ? null : "session " + holder;
        } catch (SQLSyntaxErrorException noTableYet) {
            return null;
        }
    }

    @Override
    public void release() throws SQLException {
        sql.update("DELETE FROM " + table + " WHERE holder = " + MINE);
    }
}
