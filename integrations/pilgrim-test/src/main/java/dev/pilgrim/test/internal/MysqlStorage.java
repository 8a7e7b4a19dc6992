package dev.pilgrim.test.internal;

import java.sql.SQLException;
import java.util.List;

/** Stores the test databases on a MySQL or MariaDB server. */
final class MysqlStorage implements DatabaseStorage {
    /** The table that marks a template as complete. It is created last. */
    static final String COMPLETE = "pilgrim_test_complete";

    private static final int SEQUENCE_HAS_RUN_OUT = 4084;

    private final ServerUrl url;
    private final SqlRunner admin;

    MysqlStorage(ServerUrl url) throws SQLException {
        this.url = url;
        admin = new SqlRunner(url.login("").connect());
    }

    @Override
    public Login login(String name) {
        return url.login(name);
    }

    @Override
    public String identity() throws SQLException {
        return url.start().replaceFirst("//.*", "")
                + url.arguments()
                + admin.rows(
                        "SELECT VERSION(), CURRENT_USER(), @@sql_mode, @@collation_server, @@time_zone, @@default_storage_engine");
    }

    @Override
    public List<String> databases() throws SQLException {
        return admin.column("SHOW DATABASES");
    }

    @Override
    public void create(String name) throws SQLException {
        admin.execute("CREATE DATABASE " + name);
    }

    @Override
    public void copy(String from, String to) throws SQLException {
        drop(to);
        try (SqlRunner commands = new SqlRunner(login(from).connect())) {
            if (DatabaseNames.dayOf(from) == null) {
                emptySequenceCaches(commands);
            }
            new MysqlCopier(commands, from, to).run();
        }
    }

    /**
     * Restarts each sequence at its next value. The stored value is past the values that the server has cached, so a
     * copy would skip those.
     */
    private static void emptySequenceCaches(SqlRunner commands) throws SQLException {
        for (String name : commands.column(
                "SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE() AND table_type = 'SEQUENCE'")) {
            String sequence = MysqlCopier.quoted(name);
            try {
                commands.execute("ALTER SEQUENCE " + sequence + " RESTART WITH "
                        + commands.column("SELECT NEXTVAL(" + sequence + ")").get(0));
            } catch (SQLException e) {
                if (e.getErrorCode() != SEQUENCE_HAS_RUN_OUT) {
                    throw e;
                }
            }
        }
    }

    @Override
    public void publish(String from, String spareName, String template) throws SQLException {
        copy(from, template);
        admin.execute("CREATE TABLE " + template + "." + COMPLETE + " (id INT PRIMARY KEY)");
    }

    @Override
    public boolean hasTemplate(String template) throws SQLException {
        return admin.finds("SELECT 1 FROM information_schema.tables WHERE table_schema = '" + template
                + "' AND table_name = '" + COMPLETE + "'");
    }

    @Override
    public void drop(String name) throws SQLException {
        // Kills the database's sessions, since a transaction that a test left open would make the DROP wait for a year.
        for (String id : admin.column("SELECT id FROM information_schema.processlist WHERE db = '" + name + "'")) {
            try {
                admin.execute("KILL " + id);
            } catch (SQLException goneOrAnotherUsers) {
                // The session is gone, or belongs to another user. If it still holds a lock, the DROP fails.
            }
        }
        admin.execute("SET lock_wait_timeout = 60");
        admin.execute("DROP DATABASE IF EXISTS " + name);
    }

    @Override
    public boolean tryLock(String lock) throws SQLException {
        return admin.column("SELECT GET_LOCK('" + nameOf(lock) + "', 0)").contains("1");
    }

    @Override
    public void unlock(String lock) throws SQLException {
        admin.execute("DO RELEASE_LOCK('" + nameOf(lock) + "')");
    }

    private static String nameOf(String lock) {
        return "pilgrim_test_" + DatabaseNames.hash(lock, 32);
    }
}
