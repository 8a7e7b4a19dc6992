package dev.pilgrim.test.internal;

import java.sql.SQLException;
import java.util.List;

/** Stores the test databases on a PostgreSQL server, which copies a database by its files. */
final class PostgresStorage implements DatabaseStorage {
    // The first half of each advisory lock's key.
    private static final int LOCK_CLASS = 0x50475453;
    // CREATE DATABASE copies neither a database's settings nor the privileges on it, so this block copies both.
    private static final String COPY_SETTINGS_AND_RIGHTS = """
            DO $$ DECLARE r record; source record; BEGIN
              SELECT oid, datdba, datacl INTO source FROM pg_database WHERE datname = '{from}';
              IF source.datacl IS NOT NULL THEN
                REVOKE ALL ON DATABASE {to} FROM PUBLIC;
                FOR r IN SELECT * FROM aclexplode(source.datacl) WHERE grantee <> source.datdba LOOP
                  EXECUTE format('GRANT %s ON DATABASE {to} TO %s %s', r.privilege_type,
                    CASE r.grantee WHEN 0 THEN 'PUBLIC' ELSE r.grantee::regrole::text END,
                    CASE WHEN r.is_grantable THEN 'WITH GRANT OPTION' END);
                END LOOP;
              END IF;
              FOR r IN SELECT setrole, split_part(item, '=', 1) AS name, substr(item, strpos(item, '=') + 1) AS value
                  FROM pg_db_role_setting, unnest(setconfig) item WHERE setdatabase = source.oid LOOP
                -- These two are lists, which are stored with their quotes.
                EXECUTE format('ALTER %s DATABASE {to} SET %I = %s',
                  CASE WHEN r.setrole <> 0 THEN 'ROLE ' || r.setrole::regrole::text || ' IN' END, r.name,
                  CASE WHEN r.name IN ('search_path', 'temp_tablespaces') AND r.value <> '""' THEN r.value
                    WHEN r.value = '""' THEN quote_literal('') ELSE quote_literal(r.value) END);
              END LOOP;
            END $$""";

    private final ServerUrl url;
    private final SqlRunner admin;

    PostgresStorage(ServerUrl url) throws SQLException {
        this.url = url;
        admin = new SqlRunner(url.login(url.database().isEmpty() ? "postgres" : url.database())
                .connect());
    }

    @Override
    public Login login(String name) {
        return url.login(name);
    }

    @Override
    public String identity() throws SQLException {
        return url.arguments() + admin.rows("SELECT version(), current_user, current_setting('TimeZone')");
    }

    @Override
    public List<String> databases() throws SQLException {
        return admin.column("SELECT datname FROM pg_database WHERE pg_get_userbyid(datdba) = current_user");
    }

    @Override
    public void create(String name) throws SQLException {
        admin.execute("CREATE DATABASE " + name);
    }

    @Override
    public void copy(String from, String to) throws SQLException {
        drop(to);
        // Blocks connections to the source during the copy. A template never allows connections.
        boolean isOpen = admin.finds("SELECT 1 FROM pg_database WHERE datallowconn AND datname = '" + from + "'");
        if (isOpen) {
            shut(from);
        }
        try {
            admin.execute("CREATE DATABASE " + to + " TEMPLATE " + from);
        } finally {
            if (isOpen) {
                admin.execute("ALTER DATABASE " + from + " ALLOW_CONNECTIONS true");
            }
        }
        admin.execute(COPY_SETTINGS_AND_RIGHTS.replace("{from}", from).replace("{to}", to));
    }

    @Override
    public void publish(String from, String spareName, String template) throws SQLException {
        copy(from, spareName);
        shut(spareName);
        try {
            admin.execute("ALTER DATABASE " + spareName + " RENAME TO " + template);
        } catch (SQLException e) {
            // Another run may have published the same template: an advisory lock does not exclude a run whose URL names
            // another database.
            if (!databases().contains(template)) {
                throw e;
            }
            drop(spareName);
        }
    }

    @Override
    public void drop(String name) throws SQLException {
        if (databases().contains(name)) {
            shut(name);
            admin.execute("DROP DATABASE IF EXISTS " + name);
        }
    }

    private void shut(String name) throws SQLException {
        // An interrupted DROP leaves an invalid database (datconnlimit = -2), which refuses ALTER.
        if (admin.finds("SELECT 1 FROM pg_database WHERE datconnlimit <> -2 AND datname = '" + name + "'")) {
            admin.execute("ALTER DATABASE " + name + " ALLOW_CONNECTIONS false");
        }
        admin.execute(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = session_user AND datname = '"
                        + name + "'");
    }

    @Override
    public boolean tryLock(String lock) throws SQLException {
        return admin.finds("SELECT 1 WHERE pg_try_advisory_lock(" + LOCK_CLASS + ", " + number(lock) + ")");
    }

    @Override
    public void unlock(String lock) throws SQLException {
        admin.execute("SELECT pg_advisory_unlock(" + LOCK_CLASS + ", " + number(lock) + ")");
    }

    /**
     * Looks for the lock in pg_locks. Trying to take the lock would only find holders in this connection's database.
     */
    @Override
    public boolean isLockedByAnother(String lock) throws SQLException {
        return admin.finds("SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND classid = " + LOCK_CLASS
                + " AND objid = " + number(lock));
    }

    private static int number(String lock) {
        return Integer.parseInt(DatabaseNames.hash(lock, 7), 16);
    }
}
