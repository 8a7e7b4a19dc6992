package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.zaxxer.hikari.HikariDataSource;
import dev.pilgrim.api.BackgroundWorker;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.api.SchemaOutcome;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** Batches and scripts beside the transactions of a service, on the servers that have row locks. */
class LiveTableTest {
    abstract static class BesideAService extends BigTableTest {
        Connection holding(String update) throws SQLException {
            Connection service = database.connect();
            service.setAutoCommit(false);
            run(service, update);
            return service;
        }

        static void run(Connection connection, String update) throws SQLException {
            try (Statement statement = connection.createStatement()) {
                statement.setQueryTimeout(30);
                statement.execute(update);
            }
        }

        CompletableFuture<RunResult> finishing() {
            return CompletableFuture.supplyAsync(() -> pilgrim().finish(), task -> new Thread(task).start());
        }

        @Test
        void batchesStopBeforeALockedRowAndHoldNoOther() throws SQLException {
            queue("");
            CompletableFuture<RunResult> finish;
            try (Connection service = holding("UPDATE t SET x = 1 WHERE id = 5000")) {
                finish = finishing();
                await().atMost(Duration.ofMinutes(1))
                        .until(() -> String.valueOf(progress().reason()).contains("needs a lock of"));
                assertThat(progress().rowsDone()).isBetween(4998L, 4999L);
                run(service, "UPDATE t SET x = 1 WHERE id IN (4998, 5001)");
                service.commit();
            }
            assertThat(finish.join().scripts()).containsExactly(B);
            assertThat(counts()).containsExactly("1");
        }

        @Test
        void theServiceIsNoVictimOfADeadlockOverAJoinedRowOrAnIndex() throws Exception {
            table(BIG);
            database.execute(
                    "CREATE TABLE u (id INT PRIMARY KEY, m INT)",
                    "INSERT INTO u VALUES (0, 1)",
                    "CREATE INDEX t_n ON t (n)");
            script(
                    B,
                    "batch:t background",
                    server() == Server.POSTGRES
                            ? "UPDATE t SET n = n + m FROM u WHERE u.id = x AND ${batch};"
                            : "UPDATE t JOIN u ON u.id = x SET n = n + m WHERE ${batch};",
                    "");
            pilgrim().up();
            CompletableFuture<RunResult> finish = finishing();
            try (Connection service = holding("SELECT 1")) {
                while (!finish.isDone()) {
                    run(service, "UPDATE u SET m = 1");
                    String next = database.value("SELECT COALESCE(min(id), 0) FROM t WHERE n = 0");
                    run(service, "UPDATE t SET x = 0 WHERE id = " + next);
                    service.commit();
                    run(service, "SELECT x FROM t WHERE n = 0 ORDER BY n, id LIMIT 1 FOR UPDATE");
                    service.commit();
                    Thread.sleep(50);
                }
            }
            finish.join();
            assertThat(counts()).containsExactly("1");
        }

        @Test
        void aScriptThatWaitsNamesTheSessionInTheLogTheErrorAndTheStatus() throws SQLException {
            table(1);
            scripts.add(B, "ALTER TABLE t ADD y INT;", "");
            try (Connection service = holding("UPDATE t SET x = 1")) {
                String id = TestDatabase.query(
                                service,
                                server() == Server.POSTGRES ? "SELECT pg_backend_pid()" : "SELECT CONNECTION_ID()")
                        .get(0);
                Pilgrim impatient = builder()
                        .lockTimeout(Duration.ofSeconds(2))
                        .lockRetries(1)
                        .build();
                List<String> log = Warnings.during(() -> assertThatThrownBy(impatient::up)
                        .hasMessageContainingAll(
                                "session " + id + " (",
                                "user " + database.user(),
                                "idle in transaction, for ",
                                "Wait until that session"));
                assertThat(log).anyMatch(line -> line.startsWith(B + " waits for a lock of"));
                assertThat(pilgrim().status().toJson()).contains("session " + id);
            }
        }

        @Test
        void aWorkerThatRestsHoldsNoConnectionAndNeedsOnlyOne() {
            queue("");
            script(C, "background", "CREATE INDEX t_x ON t (x);", "");
            try (HikariDataSource pool = pool(1, false)) {
                Pilgrim pilgrim = Pilgrim.builder()
                        .dataSource(pool)
                        .directory(scripts.location())
                        .batchRest(Duration.ZERO)
                        .build();
                pilgrim.up();
                BackgroundWorker worker = pilgrim.worker();
                for (int turns = 0; turns < 1000 && worker.work() != null; turns++) {
                    await().pollDelay(Duration.ZERO)
                            .until(() -> pool.getHikariPoolMXBean().getActiveConnections() == 0);
                }
            }
            assertThat(inState(ScriptState.APPLIED)).containsExactly(A, B, C);
        }
    }

    @Nested
    class Postgres extends BesideAService {
        @Override
        Installation installation() {
            return Server.POSTGRES;
        }

        @Test
        void rowSecurityMakesAFillFailAloud() {
            table(300);
            String owner = database.reader().user();
            database.execute(
                    "GRANT ALL ON SCHEMA public TO " + owner,
                    "ALTER TABLE pilgrim_migrations OWNER TO " + owner,
                    "ALTER TABLE t OWNER TO " + owner,
                    "ALTER TABLE t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY");
            script(B, "batch:t background", COUNT, "");
            assertThatThrownBy(builder()
                            .url(database.url() + "?options=-c%20role%3D" + owner)
                            .build()::up)
                    .hasMessageContaining("row-level security");
            assertThat(inState(ScriptState.PENDING)).containsExactly(B);
        }

        @Test
        void anIndexBuildThatWasCutOffIsBuiltAgain() throws SQLException {
            table(BIG);
            script(B, "background", "CREATE INDEX CONCURRENTLY t_x ON t (x);", "");
            pilgrim().up();
            try (Connection service = holding("UPDATE t SET x = 1 WHERE id = 1")) {
                CompletableFuture<RunResult> finish = finishing();
                String builder =
                        " FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'CREATE INDEX%' AND wait_event_type = 'Lock'";
                await().atMost(Duration.ofMinutes(1))
                        .until(() -> !database.query("SELECT 1" + builder).isEmpty());
                scripts.table(C, "hotfix");
                assertThat(pilgrim().up().scripts()).containsExactly(C);
                database.query("SELECT pg_terminate_backend(pid)" + builder);
                assertThatThrownBy(finish::join).hasMessageContaining("pilgrim finish " + B);
                service.commit();
            }
            assertThat(pilgrim().finish().scripts()).containsExactly(B);
            assertThat(database.value("SELECT indisvalid FROM pg_index WHERE indexrelid = 't_x'::regclass"))
                    .isEqualTo("t");
        }

        @Test
        void aNoticeShowsWhileItsStatementRuns() throws SQLException {
            table(1);
            scripts.add(
                    B, "DO $$ BEGIN RAISE NOTICE 'half way in %', current_database(); UPDATE t SET n = 1; END $$;", "");
            try (Connection service = holding("UPDATE t SET x = 1")) {
                List<String> log = new CopyOnWriteArrayList<>();
                CompletableFuture<Void> up = CompletableFuture.runAsync(
                        () -> Warnings.hearAll(log, pilgrim()::up), task -> new Thread(task).start());
                String notice = B + ": half way in " + database.name();
                await().atMost(Duration.ofMinutes(1)).until(() -> log.contains(notice));
                service.commit();
                up.join();
                assertThat(log).containsOnlyOnce(notice);
            }
        }

        @Test
        void eachTenantHasItsOwnWork() {
            database.execute("CREATE SCHEMA a; CREATE SCHEMA b");
            scripts.add(A, "CREATE TABLE t (id int PRIMARY KEY, n int DEFAULT 0);", "");
            SchemaOutcome.requireAll(pilgrim().eachSchema(List.of("a", "b"), 1, Pilgrim::up));
            database.execute("INSERT INTO a.t SELECT generate_series(1, " + BIG + "); INSERT INTO b.t VALUES (1)");
            script(B, "batch:t background", COUNT, "");
            assertThat(pilgrim().eachSchema(List.of("a", "b"), 2, Pilgrim::up))
                    .extracting(outcome -> outcome.result().background())
                    .containsExactly(List.of(B), List.of());
            SchemaOutcome.requireAll(pilgrim().eachSchema(List.of("a", "b"), 2, Pilgrim::finish));
            assertThat(database.query("SELECT n FROM a.t UNION SELECT n FROM b.t"))
                    .containsExactly("1");
        }

        @Test
        void aSquashWaitsForUnfinishedWorkAndTakesAllRowsOnANewDatabase() {
            queue("");
            begin();
            Path squash = builder()
                    .scratchUrl(Server.POSTGRES.newDatabase().url())
                    .build()
                    .tools()
                    .squash(B);
            assertThat(squash).content().contains("WHERE 1 = 1;");
            assertThat(pilgrim().up().background()).containsExactly(B);
            assertThat(builder()
                            .url(Server.POSTGRES.newDatabase().url())
                            .build()
                            .up()
                            .scripts())
                    .singleElement()
                    .asString()
                    .contains("Squash");
            pilgrim().finish();
            assertThat(pilgrim().up().scripts()).isEmpty();
            assertThat(counts()).containsExactly("1");
        }

        @Test
        void underFlywaysLayoutItsTableGetsTheRowAtTheEnd() {
            Scripts files = Scripts.create()
                    .write(
                            "V1__T.sql",
                            "CREATE TABLE t AS SELECT generate_series(1, " + BIG
                                    + ") id, 0 n; ALTER TABLE t ADD PRIMARY KEY (id);")
                    .write("V3__U.sql", "CREATE TABLE u (id int);");
            Pilgrim pilgrim = builder()
                    .layout("flyway")
                    .directory(files.location())
                    .javaMigrations(List.of(new BatchContract.Fill(
                            "V2__Fill",
                            "background",
                            (context, rows) -> context.execute(
                                    "UPDATE t SET n = n + 1 WHERE id BETWEEN ? AND ?",
                                    rows.get(0).get("id"),
                                    rows.get(rows.size() - 1).get("id")))))
                    .build();
            assertThat(pilgrim.up().background()).hasSize(1);
            String versions = "SELECT version FROM flyway_schema_history ORDER BY installed_rank";
            assertThat(database.query(versions)).containsExactly("1", "3");
            assertThat(pilgrim.up().background()).hasSize(1);
            assertThat(pilgrim.finish().scripts()).hasSize(1);
            assertThat(database.query(versions)).containsExactly("1", "3", "2");
            assertThat(pilgrim.up().scripts()).isEmpty();
            assertThat(counts()).containsExactly("1");
        }

        @Test
        void lintKnowsTheSizeOfATableAndWhatIsUnfinished() {
            queue("");
            database.execute("CREATE TABLE small (n int)");
            scripts.add(
                    C,
                    "UPDATE t SET x = 1 WHERE x IS NULL; UPDATE t SET x = 2 WHERE id = 7; UPDATE small SET n = 1; CREATE TABLE copy AS SELECT n FROM t;",
                    "SELECT 1;");
            assertThat(pilgrim().tools().lint().list())
                    .extracting(finding -> finding.rule() + " " + finding.isError())
                    .containsExactly("whole-table true", "missing-requires true");
            script(C, "requires:" + B, "UPDATE t SET x = n;", "SELECT 1;");
            assertThat(pilgrim().tools().lintSince(B).list())
                    .extracting(finding -> finding.rule() + " " + finding.isError())
                    .containsExactly("whole-table false");
        }
    }

    @Nested
    class MySql extends BesideAService {
        @Override
        Installation installation() {
            return Server.MYSQL;
        }
    }

    @Nested
    class MariaDb extends BesideAService {
        @Override
        Installation installation() {
            return Server.MARIADB;
        }
    }
}
