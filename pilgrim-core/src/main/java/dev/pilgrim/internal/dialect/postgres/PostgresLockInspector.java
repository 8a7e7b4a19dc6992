package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.LockInspector;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks PostgreSQL whom a session waits for.
 *
 * @param pid the session's process, or 0 behind a pooler, where the session is found by its statement
 */
record PostgresLockInspector(long pid) implements LockInspector {
    // Follows the queue of waiting sessions to those at its head, and lists these first.
    private static final String BLOCKERS = """
            WITH RECURSIVE blocker(pid) AS (
              SELECT pg_catalog.unnest(pg_catalog.pg_blocking_pids(pid)) FROM pg_catalog.pg_stat_activity
              WHERE wait_event_type = 'Lock' AND (pid = ? OR (datname = current_database() AND pg_catalog.left(query, 100) = pg_catalog.left(NULLIF(?, ''), 100)))
              UNION SELECT pg_catalog.unnest(pg_catalog.pg_blocking_pids(pid)) FROM blocker)
            SELECT pid, application_name, usename, pg_catalog.host(client_addr), COALESCE(NULLIF(backend_type, 'client backend'), state),
              extract(epoch FROM pg_catalog.clock_timestamp() - COALESCE(xact_start, state_change))::bigint
            FROM blocker LEFT JOIN pg_catalog.pg_stat_activity USING (pid)
            ORDER BY pg_catalog.cardinality(pg_catalog.pg_blocking_pids(pid)) > 0, xact_start LIMIT 3""";

    /** Returns the supertype, so that the JVM can verify the caller without loading this class. */
    static LockInspector of(long pid) {
        return new PostgresLockInspector(pid);
    }

    @Override
    public @Nullable String blockers(Sql other, String statement) throws SQLException {
        List<String> sessions = other.rows(BLOCKERS, pid, pid == 0 ? statement : "").stream()
                .map(row -> row.get(0).equals("0")
                        ? "a prepared transaction"
                        : LockInspector.describe(
                                row.get(0), row.get(1), row.get(2), row.get(3), row.get(4), row.get(5)))
                .toList();
        return sessions.isEmpty() ? null : String.join(" and ", sessions);
    }
}
