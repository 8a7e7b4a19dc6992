package dev.pilgrim.internal.flyway.dialect;

import dev.pilgrim.internal.dialect.Session;

/** Access to Flyway's table and lock on SQL Server. */
final class SqlServerFlyway extends FlywayAccess {
    SqlServerFlyway(Session session) {
        super(session, new Types("NVARCHAR", "BIT", "DATETIME NOT NULL DEFAULT GETDATE()", "1", "0", ""));
    }

    @Override
    public void joinLock(String schema, String table) {
        session.alsoLock("Flyway-" + lockNumber(schema, table));
    }
}
