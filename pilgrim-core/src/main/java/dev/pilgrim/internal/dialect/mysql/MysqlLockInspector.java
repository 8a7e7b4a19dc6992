package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.LockInspector;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Asks MySQL or MariaDB whom a session waits for. What a user may see depends on the server and the grants, so each
 * source is tried in turn, from the most exact one.
 */
record MysqlLockInspector(long id) implements LockInspector {
    private static final String STATE = "SELECT state FROM information_schema.processlist WHERE id = ?";
    private static final String WAITS_FOR_ROW =
            "SELECT 1 FROM information_schema.innodb_trx WHERE trx_state = 'LOCK WAIT' AND trx_mysql_thread_id = ?";
    private static final List<String> OF_TABLE = List.of("""
            SELECT DISTINCT h.processlist_id FROM performance_schema.threads t
            JOIN performance_schema.metadata_locks w ON w.owner_thread_id = t.thread_id AND w.lock_status = 'PENDING'
            JOIN performance_schema.metadata_locks g ON g.object_type = w.object_type AND g.object_schema <=> w.object_schema
              AND g.object_name <=> w.object_name AND g.lock_status = 'GRANTED' AND g.owner_thread_id <> t.thread_id
            JOIN performance_schema.threads h ON h.thread_id = g.owner_thread_id WHERE t.processlist_id = ?""");
    private static final List<String> OF_ROW = List.of("""
            SELECT DISTINCT b.trx_mysql_thread_id FROM information_schema.innodb_trx w
            JOIN performance_schema.data_lock_waits l ON l.requesting_engine_transaction_id = w.trx_id
            JOIN information_schema.innodb_trx b ON b.trx_id = l.blocking_engine_transaction_id WHERE w.trx_mysql_thread_id = ?""", """
            SELECT DISTINCT b.trx_mysql_thread_id FROM information_schema.innodb_trx w
            JOIN information_schema.innodb_lock_waits l ON l.requesting_trx_id = w.trx_id
            JOIN information_schema.innodb_trx b ON b.trx_id = l.blocking_trx_id WHERE w.trx_mysql_thread_id = ?""");

    // The sessions that could hold the lock: those with an older transaction, or else those idle for longer.
    private static final List<String> LIKELY = List.of("""
            SELECT p.id FROM information_schema.processlist w JOIN information_schema.processlist p ON p.id <> w.id
            JOIN information_schema.innodb_trx t ON t.trx_mysql_thread_id = p.id
            WHERE w.id = ? AND TIMESTAMPDIFF(SECOND, t.trx_started, NOW()) >= w.time ORDER BY p.db <=> w.db DESC, t.trx_started LIMIT 1""", """
            SELECT p.id FROM information_schema.processlist w JOIN information_schema.processlist p ON p.id NOT IN (w.id, CONNECTION_ID())
            WHERE w.id = ? AND p.db = w.db AND p.time >= w.time ORDER BY p.time DESC""");

    /** Returns the supertype, so that the JVM can verify the caller without loading this class. */
    static LockInspector of(Sql sql) throws SQLException {
        return new MysqlLockInspector(
                Long.parseLong(sql.row("SELECT CONNECTION_ID()", 1).get(0)));
    }

    @Override
    public @Nullable String blockers(Sql other, String statement) throws SQLException {
        boolean waitsForTable = other.value(STATE, id).matches("Waiting for .*(lock|flush)");
        if (!waitsForTable && ifAllowed(other, WAITS_FOR_ROW, id).isEmpty()) {
            return null;
        }
        String known = firstAnswer(other, waitsForTable ? OF_TABLE : OF_ROW, " and ");
        String likely = known.isEmpty() ? firstAnswer(other, LIKELY, " or ") : "";
        return !known.isEmpty()
                ? known
                : likely.isEmpty()
                        ? "a session that this user cannot see without the right PROCESS"
                        : "probably " + likely;
    }

    private String firstAnswer(Sql other, List<String> queries, String separator) throws SQLException {
        for (String query : queries) {
            StringJoiner sessions = new StringJoiner(separator);
            for (String blocker : ifAllowed(other, query, id).stream()
                    .filter(found -> !found.isEmpty())
                    .limit(3)
                    .toList()) {
                sessions.add(describe(other, Long.parseLong(blocker)));
            }
            if (sessions.length() > 0) {
                return sessions.toString();
            }
        }
        return "";
    }

    private static String describe(Sql other, long session) throws SQLException {
        List<String> row = other.row(
                "SELECT user, SUBSTRING_INDEX(host, ':', 1), command, time FROM information_schema.processlist WHERE id = "
                        + session,
                4);
        row = row.isEmpty() ? List.of("", "", "", "") : row;
        List<String> age = ifAllowed(
                other,
                "SELECT TIMESTAMPDIFF(SECOND, trx_started, NOW()) FROM information_schema.innodb_trx WHERE trx_mysql_thread_id = ?",
                session);
        List<String> application = ifAllowed(
                other,
                "SELECT attr_value FROM performance_schema.session_connect_attrs WHERE processlist_id = ? AND attr_name IN ('program_name', '_client_name') ORDER BY attr_name = '_client_name'",
                session);
        return LockInspector.describe(
                Long.toString(session),
                application.isEmpty() ? "" : application.get(0),
                row.get(0),
                row.get(1),
                row.get(2).equals("Sleep")
                        ? (age.isEmpty() ? "idle" : "idle in transaction")
                        : row.get(2).isEmpty() ? "" : "active",
                age.isEmpty() ? row.get(3) : age.get(0));
    }

    private static List<String> ifAllowed(Sql other, String query, long session) {
        try {
            return other.column(query, session);
        } catch (SQLException deniedOrAbsent) {
            return List.of();
        }
    }
}
