package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** A lock taken with GET_LOCK, which survives commits. Lock names are server-wide and have at most 64 characters. */
final class NamedLock implements MigrationLock {
    private final Sql sql;
    private final String name;
    // The result of IS_USED_LOCK just after the lock was taken. Vitess has no comparable CONNECTION_ID().
    private String ownId = "";

    NamedLock(Sql sql, SchemaLocation location) {
        this(sql, "pilgrim:" + location.lockName().substring(0, 40));
    }

    NamedLock(Sql sql, String name) {
        this.sql = sql;
        this.name = name;
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        boolean isTaken = sql.value("SELECT GET_LOCK(?, 0)", name).equals("1");
        ownId = isTaken ? sql.value("SELECT IS_USED_LOCK(?)", name) : "";
        return isTaken;
    }

    @Override
    public boolean isHeld() throws SQLException {
        return !ownId.isEmpty() && sql.value("SELECT IS_USED_LOCK(?)", name).equals(ownId);
    }

    @Override
    public @Nullable String holder() throws SQLException {
        String id = sql.value("SELECT IS_USED_LOCK(?)", name);
        if (id.isEmpty()) {
            return null;
        }
        return "connection " + id
                + sql.value(
                        "SELECT CONCAT(', user ', user, ', from ', host) FROM information_schema.processlist WHERE id = ?",
                        id);
    }

    @Override
    public void release() throws SQLException {
        if (!sql.value("SELECT RELEASE_LOCK(?)", name).equals("1")) {
            throw new SQLException("The connection no longer held the lock.");
        }
    }
}
