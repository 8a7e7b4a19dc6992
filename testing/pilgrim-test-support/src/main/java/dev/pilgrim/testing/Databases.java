package dev.pilgrim.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Creates the tests' databases, and drops each after its test. Leftovers would slow MariaDB, where some catalog queries
 * open every table on the server.
 */
public final class Databases implements BeforeEachCallback, AfterEachCallback {
    private static final String PASSWORD = "Aa1" + UUID.randomUUID().toString().substring(0, 18);
    // The prefix holds the process id, since several JVMs share a server.
    private static final String PREFIX =
            "t" + Long.toString(ProcessHandle.current().pid(), Character.MAX_RADIX) + "x";
    private static final AtomicInteger NAMES = new AtomicInteger();
    private static final ThreadLocal<List<Runnable>> DROPS = new ThreadLocal<>();

    static String newName() {
        return PREFIX + NAMES.incrementAndGet();
    }

    static TestDatabase create(TestDatabase admin, String name) {
        switch (admin.server()) {
            case ORACLE -> {
                admin.execute("CREATE USER " + name + " IDENTIFIED BY \"" + PASSWORD + "\"");
                admin.execute("GRANT CONNECT, RESOURCE, CREATE VIEW, UNLIMITED TABLESPACE TO " + name);
                admin.execute("GRANT EXECUTE ON SYS.DBMS_LOCK TO " + name);
                return admin.as(name, PASSWORD);
            }
            case SPANNER -> {
                // The driver creates the database when it first connects.
                admin.named("db" + name).query("SELECT 1");
                return admin.named("db" + name);
            }
            case MARIADB, MYSQL -> {
                admin.execute("CREATE DATABASE " + name + " CHARACTER SET utf8mb4");
                dropAfterTest(admin, "SET foreign_key_checks = 0, lock_wait_timeout = 1", "DROP DATABASE " + name);
            }
            case POSTGRES -> {
                admin.execute("CREATE DATABASE " + name);
                dropAfterTest(admin, "DROP DATABASE " + name + " WITH (FORCE)");
            }
            default -> admin.execute("CREATE DATABASE " + name);
        }
        return admin.named(name);
    }

    /**
     * Registers commands to run after the current test. A database that is created outside a test, such as for a whole
     * class, stays until its server ends.
     */
    private static void dropAfterTest(TestDatabase admin, String... commands) {
        List<Runnable> drops = DROPS.get();
        if (drops != null) {
            drops.add(() -> admin.execute(commands));
        }
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        DROPS.set(new ArrayList<>());
    }

    @Override
    public void afterEach(ExtensionContext context) {
        List<Runnable> drops = DROPS.get();
        DROPS.remove();
        for (Runnable drop : drops == null ? List.<Runnable>of() : drops) {
            try {
                drop.run();
            } catch (IllegalStateException goneOrInUse) {
                // The test has dropped the database, or it is in use and stays until its server ends.
            }
        }
    }
}
