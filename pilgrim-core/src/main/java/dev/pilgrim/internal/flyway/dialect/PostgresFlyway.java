package dev.pilgrim.internal.flyway.dialect;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import java.sql.SQLException;
import java.util.Collection;

/**
 * Access to Flyway's table and lock on PostgreSQL. Privileges are looked up and not tried out, since a failed statement
 * would abort the transaction of a run behind a pooler.
 */
final class PostgresFlyway extends FlywayAccess {
    // The base of Flyway's lock keys: the ASCII codes of "Flyway".
    private static final long LOCK_BASE = 0x466C79776179L;
    private static final String CAN_WRITE = "pg_catalog.current_setting('transaction_read_only') = 'off'";
    private static final String NOT_OF_EXTENSION =
            " AND oid NOT IN (SELECT objid FROM pg_catalog.pg_depend WHERE deptype = 'e')";
    private static final String SCHEMA = "(SELECT oid FROM pg_catalog.pg_namespace WHERE nspname = ?)";

    PostgresFlyway(Session session) {
        super(session, new Types("VARCHAR", "BOOLEAN", "TIMESTAMP NOT NULL DEFAULT now()", "TRUE", "FALSE", ""));
    }

    @Override
    public void joinLock(String schema, String table) {
        session.alsoLock(String.valueOf(LOCK_BASE + lockNumber(schema, table)));
    }

    @Override
    public String user() throws SQLException {
        return sql.value("SELECT current_user");
    }

    @Override
    public boolean sharesConnection(FlywaySettings settings) {
        return !settings.flag("postgresqltransactionallock", true);
    }

    @Override
    public boolean mayWrite(String schema, String table) throws SQLException {
        return !sql.value(
                        "SELECT 1 FROM pg_catalog.pg_class WHERE relnamespace = " + SCHEMA + " AND relname = ? AND "
                                + CAN_WRITE
                                + " AND pg_catalog.has_table_privilege(oid, 'INSERT') AND pg_catalog.has_table_privilege(oid, 'UPDATE')"
                                + " AND pg_catalog.has_table_privilege(oid, 'DELETE')",
                        schema,
                        table)
                .isEmpty();
    }

    @Override
    public boolean mayCreateIn(String schema) throws SQLException {
        return !sql.value(
                        "SELECT (" + CAN_WRITE + " AND pg_catalog.has_schema_privilege(" + SCHEMA + ", 'CREATE'))::int",
                        schema)
                .equals("0");
    }

    @Override
    protected Collection<String> objects(String schema) throws SQLException {
        return sql.column(
                "SELECT relname FROM pg_catalog.pg_class WHERE relkind IN ('r', 'p', 'v', 'S') AND relnamespace = "
                        + SCHEMA + NOT_OF_EXTENSION
                        + " UNION ALL SELECT typname FROM pg_catalog.pg_type WHERE typcategory NOT IN ('A', 'C') AND typnamespace = "
                        + SCHEMA + NOT_OF_EXTENSION
                        + " UNION ALL SELECT proname FROM pg_catalog.pg_proc WHERE pronamespace = " + SCHEMA
                        + NOT_OF_EXTENSION,
                schema,
                schema,
                schema);
    }
}
