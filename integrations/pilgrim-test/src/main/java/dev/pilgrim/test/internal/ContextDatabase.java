package dev.pilgrim.test.internal;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.HikariPoolMXBean;
import dev.pilgrim.api.SettingsException;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * The database of one application context. Its name never changes, since the pool keeps the URL. Each new test class
 * gets the database in the state that it had after the application's start.
 */
final class ContextDatabase {
    static final String BEAN = ContextDatabase.class.getName();
    private static final boolean HAS_HIKARI =
            ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource", ContextDatabase.class.getClassLoader());

    private final TestServer server;
    private final ConfigurableApplicationContext context;
    private final String name;
    private final Map<Class<?>, String> kept = new HashMap<>();
    private @Nullable Class<?> owner;
    private @Nullable Thread runningTest;

    ContextDatabase(TestServer server, ConfigurableApplicationContext context) {
        this.server = server;
        this.context = context;
        name = server.newName();
        server.create(name);
    }

    Login login() {
        return server.login(name);
    }

    ContextCheck checks(boolean onlyValidates) {
        return new ContextCheck(context, server, name, onlyValidates);
    }

    String name() {
        return name;
    }

    void fill(String key, Runnable migration) {
        boolean wasCopied = server.fill(name, key, migration);
        emptyPools();
        if (wasCopied) {
            // Runs the migration on the copy too, for the application's other targets, its listeners and its checks.
            migration.run();
        }
    }

    synchronized void claim(Class<?> test) {
        if (owner == null) {
            keepOrRestore(ContextDatabase.class);
            owner = test;
        } else if (!owner.equals(test)) {
            throw inUse();
        }
    }

    /** Saves a copy of the database on the first call for a class. Each later call for that class restores the copy. */
    synchronized void keepOrRestore(Class<?> key) {
        String copy = kept.get(key);
        if (copy == null) {
            copy = server.newName();
            server.copy(name, copy);
            kept.put(key, copy);
        } else {
            emptyPools();
            server.copy(copy, name);
        }
        emptyPools();
    }

    synchronized void startTest(Class<?> test) {
        if (runningTest != null && !runningTest.equals(Thread.currentThread())) {
            throw inUse();
        }
        keepOrRestore(test);
        runningTest = Thread.currentThread();
    }

    synchronized void endTest() {
        runningTest = Thread.currentThread().equals(runningTest) ? null : runningTest;
    }

    synchronized void release(Class<?> test) {
        owner = test.equals(owner) ? null : owner;
        String copy = kept.remove(test);
        if (copy != null) {
            server.drop(copy);
        }
    }

    private static SettingsException inUse() {
        return new SettingsException(
                "Two tests that share a context want its database at the same time.",
                "Run them in separate forks, or give both the same @ResourceLock.");
    }

    /**
     * Evicts the connections of the Hikari pools. Copying has ended them, and a pool does not validate a connection
     * that it has just used.
     */
    private void emptyPools() {
        for (String bean : context.getBeanNamesForType(DataSource.class, false, false)) {
            if (HAS_HIKARI && context.getBeanFactory().getSingleton(bean) instanceof DataSource source) {
                Hikari.evict(source);
            }
        }
    }

    private static final class Hikari {
        static void evict(DataSource source) {
            try {
                HikariPoolMXBean pool = source.isWrapperFor(HikariDataSource.class)
                        ? source.unwrap(HikariDataSource.class).getHikariPoolMXBean()
                        : null;
                if (pool != null) {
                    pool.softEvictConnections();
                }
            } catch (SQLException e) {
                throw new IllegalStateException("Cannot reach the pool behind " + source, e);
            }
        }
    }

    synchronized void drop() {
        server.drop(name);
        kept.values().forEach(server::drop);
    }
}
