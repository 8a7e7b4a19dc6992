package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.api.RunResult;
import dev.pilgrim.testing.Galera;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.OtherServer;
import dev.pilgrim.testing.TestDatabase;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Runs on two nodes of one cluster. */
@Tag("versions")
class GaleraTest extends DatabaseTest {
    @Override
    Installation installation() {
        return OtherServer.GALERA;
    }

    @Test
    void withoutALeaseThereIsAWarning() {
        scripts.table(A, "a");
        assertThat(Warnings.during(pilgrim()::up)).singleElement().asString().contains("lease-time");
    }

    @RepeatedTest(5)
    void withALeaseEachScriptRunsOnce() {
        scripts.add("2024-01-01/0_Log.sql", "CREATE TABLE log (id INT AUTO_INCREMENT PRIMARY KEY, script INT);", "");
        for (int i = 1; i <= 20; i++) {
            scripts.add(
                    "2024-01-01/" + i + "_Step.sql",
                    "CREATE TABLE t%d (id INT PRIMARY KEY); INSERT INTO log (script) VALUES (%1$d);".formatted(i),
                    "");
        }
        TestDatabase second = Galera.onSecondNode(database);
        List<CompletableFuture<RunResult>> runs = Stream.of(database, second, database, second)
                .map(node -> builder()
                        .url(node.url())
                        .databaseOption("lease-time", "30s")
                        .build())
                .map(pilgrim -> CompletableFuture.supplyAsync(pilgrim::up, task -> new Thread(task).start()))
                .toList();
        assertThat(runs.stream().flatMap(run -> run.join().scripts().stream()))
                .hasSize(21)
                .doesNotHaveDuplicates();
        await().until(() -> database.query("SELECT script FROM log").size() >= 20);
        assertThat(database.query("SELECT script FROM log")).hasSize(20).doesNotHaveDuplicates();
    }
}
