package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.api.Findings;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import dev.pilgrim.tools.Tools;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The commands other than up obey the timeouts, and leave nothing behind that is in the next command's way. */
@ParameterizedClass
@EnumSource(names = {"POSTGRES", "MARIADB", "MYSQL"})
class StopTest extends DatabaseTest {
    private static final Duration SHORT = Duration.ofMillis(700);

    private final Server server;

    StopTest(Server server) {
        this.server = server;
    }

    @Override
    Installation installation() {
        return server;
    }

    private String sleep(double seconds) {
        return (server == Server.POSTGRES ? "SELECT pg_sleep(" : "SELECT SLEEP(") + seconds + ");";
    }

    private TestDatabase absentScratch() {
        return database.named(database.name() + "_scratch");
    }

    private boolean exists(TestDatabase other) {
        return !database.query((server == Server.POSTGRES
                                ? "SELECT 1 FROM pg_database WHERE datname = '"
                                : "SELECT 1 FROM information_schema.schemata WHERE schema_name = '")
                        + other.name() + "'")
                .isEmpty();
    }

    @Test
    void freshDoesNotWaitForEverForATable() throws SQLException {
        scripts.table(A, "a");
        pilgrim().up();
        try (Connection report = database.connect()) {
            report.setAutoCommit(false);
            TestDatabase.query(report, "SELECT * FROM a");
            assertThatThrownBy(builder().statementTimeout(SHORT).build()::fresh)
                    .hasMessageContaining("passed its timeout");
            assertThatThrownBy(builder().runTimeout(SHORT).build()::fresh).hasMessageContaining("passed its timeout");
            assertThatThrownBy(builder().lockTimeout(SHORT).lockRetries(1).build()::fresh)
                    .hasMessageContainingAll("Dropping the objects failed", "timeout");
        }
        if (database.tables().contains("pilgrim_migrations")) {
            assertThat(pilgrim().up().scripts()).isEmpty();
        } else {
            assertThatThrownBy(pilgrim()::up).hasMessageContaining("an earlier fresh was stopped");
        }
        assertThat(pilgrim().fresh().scripts()).containsExactly(A);
    }

    @Test
    void driftDoesNotWaitForEverForATableOfTheTarget() throws SQLException {
        assumeTrue(server == Server.POSTGRES, "a lock on a table does not hide its definition");
        apply("CREATE TABLE a (id INT); CREATE VIEW v AS SELECT id FROM a;");
        try (Connection other = database.connect()) {
            other.setAutoCommit(false);
            other.createStatement().execute("LOCK TABLE a");
            for (PilgrimBuilder limited : List.of(
                    builder().runTimeout(SHORT),
                    builder().statementTimeout(SHORT),
                    builder().lockTimeout(SHORT))) {
                assertThatThrownBy(limited.scratchUrl(absentScratch().url())
                                .build()
                                .tools()::drift)
                        .hasMessageContaining("timeout");
            }
        }
    }

    @Test
    void theRunsTimeoutHoldsForAllRunsOfATool() {
        scripts.add(A, sleep(0.4), sleep(0.4)).add(B, sleep(0.4), sleep(0.4));
        Tools tools = builder()
                .runTimeout(SHORT)
                .scratchUrl(absentScratch().url())
                .build()
                .tools();
        assertThatThrownBy(tools::rehearse).hasMessageContaining("The command passed its timeout");
        assertThat(exists(absentScratch())).isFalse();
    }

    @Test
    void aSquashThatTimesOutIsNotWritten() {
        scripts.table(A, "a").add(B, sleep(60), "");
        Tools tools = builder()
                .statementTimeout(SHORT)
                .scratchUrl(absentScratch().url())
                .build()
                .tools();
        assertThatThrownBy(() -> tools.squash(B))
                .hasMessageContainingAll("passed its timeout", B, "no file was written");
        assertThat(pilgrim().status().scripts()).hasSize(2);
        assertThat(exists(absentScratch())).isFalse();
    }

    @Test
    void aScratchDatabaseThatIsInUseIsLeftAloneAndAnInterruptCleansItUp() throws InterruptedException {
        TestDatabase scratch = server.newDatabase();
        scripts.table(A, "a").add(B, sleep(60), "");
        Tools tools = builder().scratchUrl(scratch.url()).build().tools();
        FutureTask<Findings> first = new FutureTask<>(tools::rehearse);
        Thread thread = new Thread(first);
        thread.start();
        await().atMost(Duration.ofMinutes(1)).until(() -> scratch.tables().contains("a"));
        assertThatThrownBy(tools::rehearse).hasMessageContaining("Another command is using");
        thread.interrupt();
        assertThatThrownBy(first::get).hasMessageContaining("interrupted");
        assertThat(scratch.tables()).isEmpty();
    }
}
