package dev.pilgrim.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** Fills a column of a big table beside a writer: by one UPDATE, by batches, and on MySQL by pt-online-schema-change. */
final class Backfill {
    private static final int ROWS = 1_000_000;
    private static final int RUNS = 3;
    private static final String FILL = "UPDATE book SET slug = lower(title)";
    private static final String PEER = "pt-online-schema-change";

    private record Sample(long millis, long stall, long failedWrites) {}

    private Backfill() {}

    static void measure() {
        System.out.printf(
                "%n| Server | Way | Time | Ratio | Longest stall | Failed writes |%n|---|---|---|---|---|---|%n");
        for (Server server : List.of(Server.POSTGRES, Server.MYSQL)) {
            Map<String, Consumer<TestDatabase>> ways = new LinkedHashMap<>();
            ways.put("One UPDATE", database -> database.execute(FILL));
            ways.put("`batch:book`", Backfill::inBatches);
            if (server == Server.MYSQL && Files.exists(Path.of("/usr/bin", PEER))) {
                ways.put(PEER, Backfill::byPeer);
            }
            Map<String, List<Sample>> samples = new LinkedHashMap<>();
            for (int run = 0; run < RUNS; run++) {
                ways.forEach((name, way) -> samples.computeIfAbsent(name, absent -> new ArrayList<>())
                        .add(besideWriter(server, way)));
            }
            long floor = median(samples.values().iterator().next());
            samples.forEach((name, all) -> System.out.printf(
                    Locale.ROOT,
                    "| %s | %s | %d | %.2f | %d | %d |%n",
                    server.name().toLowerCase(Locale.ROOT),
                    name,
                    median(all),
                    (double) median(all) / floor,
                    all.stream().mapToLong(Sample::stall).max().orElseThrow(),
                    all.stream().mapToLong(Sample::failedWrites).sum()));
        }
        for (int rows : List.of(ROWS, 10 * ROWS)) {
            System.out.printf(
                    Locale.ROOT,
                    "%nMost heap in use after a collection, at %,d rows: %,d KB",
                    rows,
                    heapAt(rows) / 1024);
        }
        System.out.println();
    }

    private static long median(List<Sample> samples) {
        return samples.stream().mapToLong(Sample::millis).sorted().toArray()[samples.size() / 2];
    }

    private static TestDatabase books(Server server, int rows) {
        TestDatabase database = server.newDatabase();
        database.execute("CREATE TABLE book (id BIGINT PRIMARY KEY, title VARCHAR(80), slug VARCHAR(80), loans INT)");
        if (server == Server.POSTGRES) {
            database.execute(
                    "INSERT INTO book SELECT i, 'Book ' || md5(i::text), NULL, 0 FROM generate_series(1, " + rows
                            + ") i",
                    "VACUUM ANALYZE book",
                    "CHECKPOINT");
        } else {
            database.execute(
                    "SET cte_max_recursion_depth = " + rows,
                    "INSERT INTO book WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < " + rows
                            + ") SELECT i, CONCAT('Book ', MD5(i)), NULL, 0 FROM s",
                    "ANALYZE TABLE book");
        }
        return database;
    }

    private static void inBatches(TestDatabase database) {
        Scripts scripts = Scripts.create()
                .write(
                        "2024-01-01/1_Fill.sql",
                        "-- PILGRIM::UP batch:book\n" + FILL + " WHERE ${batch};\n-- PILGRIM::DOWN\n");
        Pilgrim.builder()
                .url(database.url())
                .directory(scripts.location())
                .allowExistingTables(true)
                .build()
                .up();
    }

    /** The peer cannot fill a column, so it makes the column a stored generated one. */
    private static void byPeer(TestDatabase database) {
        Child peer = new Child(
                Folders.temporary("peer"),
                Map.of(),
                List.of(
                        PEER,
                        "--no-version-check",
                        "--recursion-method=none",
                        "--no-check-alter",
                        "--execute",
                        "--alter=DROP COLUMN slug, ADD COLUMN slug VARCHAR(80) AS (lower(title)) STORED",
                        "h=%s,P=%d,u=%s,p=%s,D=%s,t=book"
                                .formatted(
                                        database.host(),
                                        database.port(),
                                        database.user(),
                                        database.password(),
                                        database.name())));
        assertThat(peer.exitCode()).as(peer::output).isZero();
    }

    private static Sample besideWriter(Server server, Consumer<TestDatabase> way) {
        TestDatabase database = books(server, ROWS);
        AtomicBoolean isDone = new AtomicBoolean();
        CompletableFuture<Sample> writer =
                CompletableFuture.supplyAsync(() -> write(database, isDone), task -> new Thread(task).start());
        long start = System.nanoTime();
        way.accept(database);
        long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
        isDone.set(true);
        Sample written = writer.join();
        assertThat(database.value("SELECT count(*) FROM book WHERE slug = lower(title)"))
                .isEqualTo("" + ROWS);
        database.execute("DROP TABLE book");
        return new Sample(millis, written.stall(), written.failedWrites());
    }

    /** Updates a random row about a hundred times a second. */
    private static Sample write(TestDatabase database, AtomicBoolean isDone) {
        Random random = new Random(1);
        long stall = 0;
        long failed = 0;
        try (Connection connection = database.connect();
                PreparedStatement update =
                        connection.prepareStatement("UPDATE book SET loans = loans + 1 WHERE id = ?")) {
            while (!isDone.get()) {
                long start = System.nanoTime();
                try {
                    update.setLong(1, 1 + random.nextInt(ROWS));
                    update.executeUpdate();
                } catch (SQLException e) {
                    failed++;
                }
                stall = Math.max(stall, TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
        return new Sample(0, stall, failed);
    }

    private static long heapAt(int rows) {
        TestDatabase database = books(Server.POSTGRES, rows);
        CompletableFuture<Void> fill =
                CompletableFuture.runAsync(() -> inBatches(database), task -> new Thread(task).start());
        long most = 0;
        while (!fill.isDone()) {
            System.gc();
            most = Math.max(
                    most,
                    Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory());
            LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        }
        fill.join();
        database.execute("DROP TABLE book");
        return most;
    }
}
