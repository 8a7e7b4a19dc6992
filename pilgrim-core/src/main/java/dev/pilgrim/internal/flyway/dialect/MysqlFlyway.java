package dev.pilgrim.internal.flyway.dialect;

import dev.pilgrim.internal.dialect.Session;
import java.sql.SQLException;
import java.util.Collection;

/** Access to Flyway's table and lock on MySQL and MariaDB. */
final class MysqlFlyway extends FlywayAccess {
    MysqlFlyway(Session session) {
        super(
                session,
                new Types(
                        "VARCHAR", "BOOL", "TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP", "1", "0", " ENGINE=InnoDB"));
    }

    @Override
    public void joinLock(String schema, String table) {
        session.alsoLock("Flyway-" + lockNumber(schema, table));
    }

    @Override
    protected Collection<String> objects(String schema) throws SQLException {
        return sql.column(
                "SELECT table_name FROM information_schema.tables WHERE table_schema = ?"
                        + " UNION ALL SELECT routine_name FROM information_schema.routines WHERE routine_schema = ?",
                schema,
                schema);
    }

    @Override
    public String connectionSchema() throws SQLException {
        return String.valueOf(sql.connection().getCatalog());
    }
}
