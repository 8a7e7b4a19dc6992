package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.RunResult;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The lease of the distributed databases. */
class LeaseTest {
    abstract static class Lease extends DatabaseTest {
        abstract void handToAnother();

        @Override
        PilgrimBuilder builder() {
            return super.builder().databaseOption("lease-time", "3s");
        }

        @Test
        void theHeartbeatKeepsItBeyondItsTime() throws Exception {
            scripts.table(A, "a").table(B, "b");
            PausedRun holder = new PausedRun(builder(), B);
            try (holder) {
                assertThatThrownBy(builder().lockWait(Duration.ofSeconds(4)).build()::up)
                        .hasMessageContaining("is held by process");
            }
            assertThat(holder.result.get().scripts()).containsExactly(A, B);
        }

        @Test
        void aHolderThatLosesItStops() throws Exception {
            scripts.table(A, "a").table(B, "b");
            PausedRun holder = new PausedRun(builder(), B);
            try (holder) {
                handToAnother();
                await().until(() -> Thread.getAllStackTraces().keySet().stream()
                        .noneMatch(thread -> thread.getName().equals("pilgrim-lease")));
            }
            assertThatThrownBy(holder.result::get).hasMessageContaining("lease");
            assertThat(tables()).containsExactly("a");
            assertThat(pilgrim().up().scripts()).containsExactly(B);
        }

        @Test
        void anUnknownOptionIsRefused() {
            assertThatThrownBy(builder().databaseOption("leasetime", "1s").build()::up)
                    .hasMessageContainingAll("is no option", "lease-time");
        }
    }

    @Nested
    @Tag("slow")
    class Spanner extends Lease {
        @Override
        Installation installation() {
            return Server.SPANNER;
        }

        @Override
        void handToAnother() {
            database.execute("UPDATE pilgrim_migrations_lock SET generation = 9, expires_at = 0 WHERE TRUE");
        }

        @Test
        void aRefusedBatchNamesItsStatementAndGoesOnFromThere() {
            String start = "CREATE TABLE a (id INT);\nCREATE TABLE b (id INT);\n";
            scripts.add(A, start + "CREATE INDEX i ON nowhere (id);\nCREATE TABLE c (id INT);", "");
            assertThatThrownBy(pilgrim()::up).hasMessageContainingAll("line 4", "tatements 1 to 2 stay applied");
            apply(start + "CREATE INDEX i ON b (id);\nCREATE TABLE c (id INT);");
            assertThat(tables()).containsExactly("a", "b", "c");
        }
    }

    @Nested
    class ClickHouse extends Lease {
        @Override
        Installation installation() {
            return Server.CLICKHOUSE;
        }

        @Override
        void handToAnother() {
            database.execute("CREATE TABLE pilgrim_migrations_lock_9 (id Int8) ENGINE = Null COMMENT '0 another'");
        }

        @Test
        void aMutationHasEndedBeforeItsScriptCounts() {
            apply(
                    "CREATE TABLE a (id INT, n INT);\nINSERT INTO a VALUES (1, 1);\nALTER TABLE a UPDATE n = 2 + sleep(0.5) WHERE TRUE SETTINGS mutations_sync = 0;");
            assertThat(database.value("SELECT n FROM a")).isEqualTo("2");
        }

        @Test
        void soHasOneFromJavaInAnotherDatabase() {
            TestDatabase other = installation().newDatabase();
            other.execute("CREATE TABLE a (id INT, n INT)", "INSERT INTO a VALUES (1, 1)");
            builder()
                    .javaMigrations(List.of(Code.of(
                            "2024-01-01/1_Fill",
                            context -> context.execute("ALTER TABLE " + other.name()
                                    + ".a UPDATE n = 2 + sleep(0.5) WHERE TRUE SETTINGS mutations_sync = 0"))))
                    .build()
                    .up();
            assertThat(other.value("SELECT n FROM a")).isEqualTo("2");
        }

        @Test
        void aKilledMutationFailsItsScript() {
            database.execute("CREATE TABLE a (id INT, n INT)", "INSERT INTO a VALUES (1, 1)", "SYSTEM STOP MERGES a");
            scripts.add(A, "ALTER TABLE a UPDATE n = 2 WHERE TRUE SETTINGS mutations_sync = 0;", "");
            CompletableFuture<RunResult> run = CompletableFuture.supplyAsync(pilgrim()::up);
            String ofA = " WHERE database = '" + database.name() + "' AND table = 'a'";
            await().until(() -> run.isDone()
                    || !database.query("SELECT 1 FROM system.mutations" + ofA).isEmpty());
            database.execute("KILL MUTATION" + ofA);
            assertThatThrownBy(run::join).hasMessageContaining("was killed");
        }

        @Test
        void theBuilderIsRefused() {
            assertThatThrownBy(builder()
                            .javaMigrations(List.of(Code.building("2024-01-01/1_Shop", BuilderContract::shop)))
                            .build()::up)
                    .hasMessageContaining("the schema builder does not know this database");
        }
    }

    /** No real CockroachDB: a PostgreSQL database that gives that name, which shows the detection and the lease. */
    @Nested
    class PostgresThatSaysItIsCockroach extends Lease {
        @Override
        Installation installation() {
            return Server.POSTGRES;
        }

        @Test
        void aStatementThatFailsAmongOthersIsAnOrdinaryFailure() {
            scripts.add(
                    A, "CREATE TABLE a (id INT PRIMARY KEY); INSERT INTO a VALUES (1); INSERT INTO a VALUES (1);", "");
            assertThatThrownBy(pilgrim()::up)
                    .hasMessageContaining("Statement 1 stays applied. The script is recorded as failed");
        }

        @Test
        void aTakeOverDoesNotUndoWhatTheOldHolderHasJustRecorded() {
            apply("CREATE TABLE a (id INT);");
            database.execute("UPDATE pilgrim_migrations SET state = 'applying', active_run = 'old'");
            Pilgrim next = pilgrim();
            assertThatThrownBy(() -> {
                        try (Connection old = database.connect()) {
                            old.setAutoCommit(false);
                            TestDatabase.query(old, "UPDATE pilgrim_migrations SET statements_done = 1 RETURNING 1");
                            CompletableFuture<RunResult> run = CompletableFuture.supplyAsync(next::up);
                            await().until(() -> !database.query(
                                            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")
                                    .isEmpty());
                            old.commit();
                            run.join();
                        }
                    })
                    .hasCauseInstanceOf(PilgrimException.class);
            assertThat(database.query("SELECT statements_done FROM pilgrim_migrations"))
                    .containsExactly("1");
        }

        @Test
        @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
        void aTransactionThatBlocksTheLeaseDoesNotHangTheRun() throws SQLException {
            apply("CREATE TABLE a (id INT);");
            scripts.table(B, "b");
            try (Connection stuck = database.connect();
                    Statement statement = stuck.createStatement()) {
                stuck.setAutoCommit(false);
                statement.execute("UPDATE pilgrim_migrations_lock SET holder = 'stuck' WHERE TRUE");
                assertThatThrownBy(builder().lockWait(Duration.ofSeconds(1)).build()::up)
                        .hasMessageContaining("was not freed within 1s");
                stuck.rollback();
            }
            assertThat(pilgrim().up().scripts()).containsExactly(B);
        }

        @BeforeEach
        void rename() {
            database.execute(
                    "CREATE OR REPLACE FUNCTION pg_catalog.version() RETURNS text LANGUAGE sql AS $$SELECT 'CockroachDB CCL v25.2'$$");
        }

        @Override
        void handToAnother() {
            database.execute("UPDATE pilgrim_migrations_lock SET generation = 9, expires_at = 0");
        }
    }
}
