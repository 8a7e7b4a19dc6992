package dev.pilgrim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Three workers race through the same batches, and each is killed at seeded moments. The profile {@code endurance} raises the number. */
class BatchCrashIT {
    private static final int KILLS = Integer.getInteger("batch.kills", 6);
    private static final int WORKERS = 3;

    private final Scripts scripts = Scripts.create();
    private final Random random = new Random(Long.getLong("crash.seed", 4));
    private final AtomicInteger kills = new AtomicInteger();

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MYSQL"})
    void eachRowIsChangedExactlyOnce(Server server) {
        TestDatabase database = server.newDatabase();
        scripts.add("2024-01-01/1_T.sql", "CREATE TABLE t (a INT, b VARCHAR(9), n INT, PRIMARY KEY (a, b));", "");
        Pilgrim pilgrim = Pilgrim.builder()
                .url(database.url())
                .directory(scripts.location())
                .build();
        pilgrim.up();
        String numbers = IntStream.range(0, 200)
                .mapToObj(i -> "SELECT " + i + " AS i")
                .collect(Collectors.joining(" UNION ALL ", "(", ")"));
        database.execute("INSERT INTO t SELECT x.i, CONCAT('k', y.i), 0 FROM " + numbers + " x, " + numbers + " y");
        int rounds = 0;
        while (kills.get() < KILLS) {
            String id = "2024-01-02/" + ++rounds + "_Count.sql";
            scripts.write(
                    id,
                    "-- PILGRIM::UP batch:t background\nUPDATE t SET n = n + 1 WHERE ${batch};\n-- PILGRIM::DOWN\n");
            assertThat(pilgrim.up().background()).containsExactly(id);
            IntStream.range(0, WORKERS)
                    .mapToObj(worker -> CompletableFuture.runAsync(
                            () -> killUntilDone(database, id), task -> new Thread(task).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
            pilgrim.finish();
            assertThat(database.query("SELECT n, count(*) FROM t GROUP BY n")).containsExactly(rounds + "\t40000");
        }
        assertThat(pilgrim.validate().scripts(ScriptState.APPLIED)).hasSize(rounds + 1);
        System.out.println(kills + " kills on " + server + " in " + rounds + " passes, and none needed a repair");
    }

    /** Counts a kill only if the worker has taken up the job and has not ended. */
    private void killUntilDone(TestDatabase database, String id) {
        while (kills.get() < KILLS) {
            try (Child worker = Jar.start(database, scripts, "finish")) {
                while (worker.isAlive() && !worker.err().contains("Working on " + id)) {
                    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100 + random.nextInt(400)));
                if (!worker.isAlive()) {
                    assertThat(worker.exitCode()).as(worker::output).isZero();
                    return;
                }
                kills.addAndGet(worker.out().isEmpty() ? 1 : 0);
            }
        }
    }
}
