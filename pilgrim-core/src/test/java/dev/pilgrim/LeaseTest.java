package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.testing.Server;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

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
    class Spanner extends Lease {
        @Override
        Server server() {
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
        Server server() {
            return Server.CLICKHOUSE;
        }

        @Override
        void handToAnother() {
            database.execute("CREATE TABLE pilgrim_migrations_lock_9 (id Int8) ENGINE = Null COMMENT '0 another'");
        }

        @Test
        void aMutationHasEndedBeforeItsScriptCounts() {
            apply(
                    "CREATE TABLE a (id INT, n INT);\nINSERT INTO a VALUES (1, 1);\nALTER TABLE a UPDATE n = 2 + sleep(0.5) WHERE TRUE;");
            assertThat(database.value("SELECT n FROM a")).isEqualTo("2");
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
        Server server() {
            return Server.POSTGRES;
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
