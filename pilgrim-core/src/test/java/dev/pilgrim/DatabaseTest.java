package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.zaxxer.hikari.HikariDataSource;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OtherServer;
import dev.pilgrim.testing.PlainSql;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeEach;

/** A fresh database and a fresh folder of scripts for each test. */
abstract class DatabaseTest {
    static final String A = "2024-01-01/1_A.sql";
    static final String B = "2024-01-02/1_B.sql";
    static final String C = "2024-01-03/1_C.sql";

    final Scripts scripts = new Scripts(Folders.temporary("migrations"), sql -> PlainSql.on(server(), sql));
    TestDatabase database;

    abstract Installation installation();

    final Server server() {
        return installation().server();
    }

    @BeforeEach
    void createDatabase() {
        database = installation().newDatabase();
    }

    PilgrimBuilder builder() {
        return Pilgrim.builder().url(database.url()).directory(scripts.location());
    }

    Pilgrim pilgrim() {
        return builder().build();
    }

    /** Applies one script with an empty DOWN. */
    void apply(String up) {
        scripts.add(A, up, "");
        assertThat(pilgrim().up().scripts()).containsExactly(A);
    }

    /** Without the one that each run on a cluster gives, which GaleraTest is about. */
    List<String> warningsOfUp() {
        return Warnings.during(pilgrim()::up).stream()
                .filter(warning -> installation() != OtherServer.GALERA || !warning.startsWith("This cluster"))
                .toList();
    }

    List<String> inState(ScriptState state) {
        return pilgrim().status().scripts(state).stream()
                .map(ScriptStatus::script)
                .toList();
    }

    /** The tables that scripts have made. */
    List<String> tables() {
        return database.tables().stream()
                .filter(table -> !table.startsWith("pilgrim_"))
                .toList();
    }

    List<String> ids(String table) {
        return database.query("SELECT id FROM " + table + " ORDER BY id");
    }

    void assumeTransactions() {
        assumeTrue(server().hasTransactions(), "it has neither transactions nor keys");
    }

    HikariDataSource pool(int size, boolean autoCommit) {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl(database.jdbcUrl());
        pool.setUsername(database.user());
        pool.setPassword(database.password());
        pool.setMaximumPoolSize(size);
        pool.setAutoCommit(autoCommit);
        pool.setConnectionTimeout(10_000);
        return pool;
    }

    /** A source that hands out this one connection again and again, as a pool that cannot evict does. A lease gets another. */
    DataSource always(Connection connection) {
        AtomicBoolean inUse = new AtomicBoolean();
        Object unclosable = Proxy.newProxyInstance(
                DatabaseTest.class.getClassLoader(), new Class<?>[] {Connection.class}, (proxy, method, arguments) -> {
                    try {
                        if (method.getName().equals("close")) {
                            inUse.set(false);
                            return null;
                        }
                        return method.invoke(connection, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
        return (DataSource) Proxy.newProxyInstance(
                DatabaseTest.class.getClassLoader(),
                new Class<?>[] {DataSource.class},
                (proxy, method, arguments) -> !method.getName().equals("getConnection")
                        ? false
                        : inUse.getAndSet(true) && server().hasLease() ? database.connect() : unclosable);
    }

    Pilgrim on(DataSource source) {
        return Pilgrim.builder()
                .dataSource(source)
                .directory(scripts.location())
                .build();
    }

    /** Starts a run on another thread, and holds it at the start of a script until it is closed. */
    static final class PausedRun implements AutoCloseable {
        private final CountDownLatch reached = new CountDownLatch(1);
        private final CompletableFuture<Void> goOn = new CompletableFuture<>();
        final FutureTask<RunResult> result;

        PausedRun(PilgrimBuilder builder, String script) throws InterruptedException {
            Pilgrim paused = builder.listener(event -> {
                        if (event.type() == PilgrimEvent.Type.SCRIPT_STARTED && script.equals(event.script())) {
                            reached.countDown();
                            goOn.join();
                        }
                    })
                    .build();
            result = new FutureTask<>(paused::up);
            new Thread(result).start();
            assertThat(reached.await(1, TimeUnit.MINUTES)).isTrue();
        }

        @Override
        public void close() {
            goOn.complete(null);
            await().atMost(Duration.ofMinutes(1)).until(result::isDone);
        }
    }
}
