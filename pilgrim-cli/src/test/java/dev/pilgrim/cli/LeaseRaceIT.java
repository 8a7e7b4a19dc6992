package dev.pilgrim.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Processes race on the Spanner emulator, and the first holder of the lease is killed. */
@Tag("slow")
class LeaseRaceIT {
    private static final int PROCESSES = Integer.getInteger("lease.processes", 3);
    private static final int ROUNDS = Integer.getInteger("lease.rounds", 1);
    private static final int SCRIPTS = 100;

    @Test
    void eachScriptRunsOnceAlsoWhenTheHolderIsKilled() throws Exception {
        race(true);
        for (int round = 1; round < ROUNDS; round++) {
            race(round % 2 == 0);
        }
    }

    /** Spanner aborts a dead client's transaction after seconds. The emulator would keep it, and let nobody else write. */
    private static void freezeOutsideATransaction(Child holder, TestDatabase database) {
        while (true) {
            holder.signal("STOP");
            Executor afterItsLastRequest =
                    CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS, task -> new Thread(task).start());
            if (CompletableFuture.runAsync(() -> database.execute("DELETE FROM log WHERE id = 0"), afterItsLastRequest)
                    // The emulator may abort this probe in favour of a waiting process, which tells nothing.
                    .handle((written, aborted) -> aborted == null)
                    .completeOnTimeout(false, 1500, TimeUnit.MILLISECONDS)
                    .join()) {
                return;
            }
            holder.signal("CONT");
        }
    }

    private static void race(boolean kill) throws Exception {
        TestDatabase database = Server.SPANNER.newDatabase();
        // A script that ran twice would leave two rows, since the key is new each time.
        database.execute("CREATE TABLE log (uid STRING(36) DEFAULT (GENERATE_UUID()), id INT)");
        Scripts scripts = Scripts.create();
        for (int i = 1; i <= SCRIPTS; i++) {
            scripts.add("2024-01-01/" + i + "_Row.sql", "INSERT INTO log (id) VALUES (" + i + ");", "");
        }
        String driver = Path.of(Class.forName("com.google.cloud.spanner.jdbc.JdbcDriver")
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toURI())
                .toString();
        List<Child> children = IntStream.range(0, PROCESSES)
                .mapToObj(i -> Jar.start(
                        database, scripts, "up", "--classpath", driver, "--database-option", "lease-time=15s"))
                .collect(Collectors.toCollection(ArrayList::new));
        try {
            if (kill) {
                Child holder = await().pollInterval(Duration.ofMillis(5))
                        .atMost(Duration.ofMinutes(5))
                        .until(
                                () -> children.stream()
                                        .filter(child ->
                                                child.err().contains("Applied 2024-01-01/3_") || !child.isAlive())
                                        .findFirst(),
                                Optional::isPresent)
                        .orElseThrow();
                freezeOutsideATransaction(holder, database);
                holder.close();
                children.remove(holder);
                assertThat(holder.output()).contains("Applied").doesNotContain("Applied 2024-01-01/" + SCRIPTS + "_");
            }
            assertThat(children)
                    .allSatisfy(child ->
                            assertThat(child.exitCode()).as(child::output).isZero());
        } finally {
            children.forEach(Child::close);
        }
        assertThat(database.query("SELECT id FROM log")).hasSize(SCRIPTS).doesNotHaveDuplicates();
        assertThat(database.query("SELECT script FROM pilgrim_migrations WHERE state = 'applied'"))
                .hasSize(SCRIPTS);
    }
}
