package dev.pilgrim;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.BackgroundWorker;
import dev.pilgrim.api.WorkProgress;
import dev.pilgrim.testing.Server;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table {@code t}, made by the script A, whose column {@code n} counts how often each row was changed. */
abstract class BigTableTest extends DatabaseTest {
    static final int BIG = 12_000;
    static final String D = "2024-01-04/1_D.sql";
    static final String COUNT = "UPDATE t SET n = n + 1 WHERE ${batch};";
    static final String DIGITS = IntStream.range(0, 10)
            .mapToObj(i -> "SELECT " + i + " AS d")
            .collect(Collectors.joining(" UNION ALL ", "(", ")"));

    boolean hasBatches() {
        return List.of(Server.POSTGRES, Server.MYSQL, Server.MARIADB, Server.SQLITE, Server.H2)
                .contains(server());
    }

    void table(int rows) {
        assumeTrue(hasBatches(), "it has no batches");
        scripts.add(A, "CREATE TABLE t (id INT PRIMARY KEY, n INT, x INT);", "DROP TABLE t;");
        pilgrim().up();
        database.execute(
                "INSERT INTO t SELECT i, 0, 0 FROM (SELECT 1 + a.d + 10 * b.d + 100 * c.d + 1000 * e.d + 10000 * f.d AS i FROM "
                        + Stream.of("a", "b", "c", "e")
                                .map(name -> DIGITS + " " + name)
                                .collect(Collectors.joining(", "))
                        + ", (SELECT 0 AS d UNION ALL SELECT 1) f) s WHERE i <= " + rows);
    }

    void script(String id, String options, String up, String down) {
        scripts.write(id, "-- PILGRIM::UP " + options + "\n" + up + "\n-- PILGRIM::DOWN\n" + down + "\n");
    }

    /** Makes a big table, and queues the script B that counts its rows. */
    void queue(String down) {
        table(BIG);
        script(B, "batch:t background", COUNT, down);
        assertThat(pilgrim().up().background()).containsExactly(B);
    }

    /** Lets a worker do the first batch of B. */
    void begin() {
        BackgroundWorker worker = builder().batchRest(Duration.ZERO).build().worker();
        for (int turn = 0; turn < 2; turn++) {
            assertThat(worker.work()).isNotNull();
        }
        assertThat(progress().rowsDone()).isPositive();
    }

    WorkProgress progress() {
        return requireNonNull(pilgrim().details(List.of(B)).get(0).status().progress());
    }

    List<String> counts() {
        return database.query("SELECT DISTINCT n FROM t ORDER BY n");
    }
}
