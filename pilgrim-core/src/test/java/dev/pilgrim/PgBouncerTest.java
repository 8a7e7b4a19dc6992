package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.PgBouncer;
import dev.pilgrim.testing.Server;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** PostgreSQL behind a pooler in transaction mode. */
class PgBouncerTest extends DatabaseTest {
    private PgBouncer pooler;

    @Override
    Installation installation() {
        return Server.POSTGRES;
    }

    @BeforeEach
    void startPooler() throws IOException {
        pooler = new PgBouncer(database);
        database = pooler.before(database);
    }

    @AfterEach
    void stopPooler() {
        if (pooler != null) {
            pooler.close();
        }
    }

    @Test
    void backgroundWorkGoesThroughThePooler() {
        database.execute("CREATE SCHEMA s");
        scripts.add(
                        A,
                        "CREATE TABLE t AS SELECT generate_series(1, 12000) id, 0 n; ALTER TABLE t ADD PRIMARY KEY (id);",
                        "")
                .write(
                        B,
                        "-- PILGRIM::UP batch:t background\n" + BigTableTest.COUNT + BigTableTest.COUNT
                                + "\n-- PILGRIM::DOWN\n")
                .write(C, "-- PILGRIM::UP background\nALTER TABLE t ADD CHECK (n = 2);\n-- PILGRIM::DOWN\n");
        Pilgrim pilgrim = builder().schema("s").build();
        assertThat(pilgrim.up().background()).containsExactly(B, C);
        assertThat(pilgrim.worker().work()).isNotNull();
        assertThat(pilgrim.finish().scripts()).containsExactly(B, C);
        assertThat(database.query("SELECT DISTINCT n FROM s.t")).containsExactly("2");
    }

    @Test
    void needsOnlyOneConnectionAndLeavesNothingOnTheServerConnections() {
        database.execute("CREATE SCHEMA s");
        for (int i = 0; i < 8; i++) {
            scripts.add(
                    "2024-02-01/" + i + "_T.sql",
                    "SET work_mem = '9MB'; CREATE TABLE t" + i + " (id int);",
                    "DROP TABLE t" + i);
        }
        try (HikariDataSource pool = pool(1, true)) {
            Pilgrim pilgrim = Pilgrim.builder()
                    .dataSource(pool)
                    .directory(scripts.location())
                    .schema("s")
                    .lockTimeout(Duration.ofSeconds(5))
                    .build();
            assertThat(pilgrim.up().scripts()).hasSize(8);
            assertThat(pilgrim.down().scripts()).hasSize(1);
        }
        assertThat(database.query("SELECT 1 FROM pg_tables WHERE schemaname = 's'"))
                .hasSize(8);
        assertThat(
                        database.query(
                                "SELECT 1 FROM pg_locks l, pg_database d WHERE locktype = 'advisory' AND d.oid = l.database AND datname = current_database()"))
                .isEmpty();
        for (int i = 0; i < 4; i++) {
            assertThat(database.value(
                            "SELECT current_setting('work_mem'), current_schema(), current_setting('lock_timeout')"))
                    .isEqualTo("4MB\tpublic\t0");
        }
    }

    @Test
    void aSecondRunWaitsAndAFailureIsRecorded() throws Exception {
        scripts.table(A, "a")
                .add(B, "CREATE INDEX CONCURRENTLY ix ON a (id);", "")
                .add(C, "typo;", "");
        PausedRun first = new PausedRun(builder(), B);
        try (first) {
            assertThat(inState(ScriptState.RUNNING)).containsExactly(B);
            assertThatThrownBy(builder().lockWait(Duration.ZERO).build()::up)
                    .hasMessageContaining("The migration lock is held");
        }
        assertThatThrownBy(first.result::get).hasMessageContaining(C + " failed");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(C + " failed");
        assertThat(database.query("SELECT state FROM pilgrim_migrations")).containsExactly("applied", "applied");
    }

    @Test
    void rollbackRunUndoesTheWholeRun() {
        scripts.table(A, "a").table(B, "b").add(C, "typo;", "");
        assertThatThrownBy(builder().onFailure(OnFailure.ROLLBACK_RUN).build()::up)
                .hasMessageContaining("The whole run was rolled back");
        assertThat(tables()).isEmpty();
    }

    @Test
    void refusesAScriptWhoseSettingsWouldGetLost() {
        scripts.table(A, "a").add(B, "SET work_mem = '9MB';\nVACUUM;", "");
        assertThatThrownBy(pilgrim()::up)
                .hasMessageContainingAll(B + " cannot run on this connection", "Nothing was run");
    }

    @Test
    void waitingNeedsNoOtherDatabaseThanItsOwn() {
        assertThatCode(builder().build()::awaitServer).doesNotThrowAnyException();
    }
}
