package dev.pilgrim.internal.flyway.dialect;

import dev.pilgrim.internal.dialect.Session;

/** Access to Flyway's table on SQLite, where Flyway has no lock and no user. */
final class SqliteFlyway extends FlywayAccess {
    SqliteFlyway(Session session) {
        super(
                session,
                new Types(
                        "VARCHAR",
                        "BOOLEAN",
                        "TEXT NOT NULL DEFAULT (strftime('%Y-%m-%d %H:%M:%f','now'))",
                        "1",
                        "0",
                        ""));
    }

    @Override
    public String index(String schema, String table) {
        return "CREATE INDEX " + session.names().qualified(schema, table + "_s_idx") + " ON " + quote(table)
                + " (\"success\")";
    }

    @Override
    public String user() {
        return "";
    }
}
