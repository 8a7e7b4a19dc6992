package dev.pilgrim.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.PgDump;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** A tool that is stopped or killed leaves nothing behind that is in the next one's way. */
@ParameterizedClass
@EnumSource(names = {"POSTGRES", "MARIADB"})
class StopIT {
    private final TestDatabase target;
    private final TestDatabase scratch;
    private final String role;
    private final boolean isPostgres;
    private final Scripts scripts = Scripts.create();

    StopIT(Server server) {
        target = server.newDatabase();
        scratch = target.named(target.name() + "_scratch");
        role = "made_" + target.name();
        isPostgres = server == Server.POSTGRES;
        scripts.add(
                        "2024-01-01/1_A.sql",
                        "CREATE USER " + role + "; CREATE TABLE a (id INT);",
                        "DROP TABLE a; DROP USER " + role + ";")
                .add(
                        "2024-01-02/1_B.sql",
                        "CREATE TABLE b (id INT);\nSELECT " + (isPostgres ? "pg_sleep" : "SLEEP") + "(${pause});",
                        "DROP TABLE b;");
    }

    private Child rehearse(int pause) {
        return Jar.start(
                target, scripts, "rehearse", "--scratch-url", scratch.url(), "--placeholder", "pause=" + pause);
    }

    private Child asleep(int pause) {
        Child child = rehearse(pause);
        String query = isPostgres
                ? "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = '"
                : "SELECT 1 FROM information_schema.processlist WHERE state = 'User sleep' AND db = '";
        await().atMost(Duration.ofMinutes(2))
                .until(() -> !child.isAlive()
                        || !target.query(query + scratch.name() + "'").isEmpty());
        assertThat(child.isAlive()).as(child::output).isTrue();
        return child;
    }

    private List<String> leftovers() {
        return target.query((isPostgres
                        ? "SELECT datname FROM pg_database WHERE datname = '%s' UNION ALL SELECT rolname FROM pg_roles WHERE rolname = '%s'"
                        : "SELECT 'database' FROM information_schema.schemata WHERE schema_name = '%s' UNION ALL SELECT 'user' FROM mysql.user WHERE user = '%s'")
                .formatted(scratch.name(), role));
    }

    @Test
    void sigtermCleansUp() {
        try (Child child = asleep(600)) {
            child.terminate();
            assertThat(child.exitCode()).isNotZero();
            assertThat(child.err()).contains("The process was told to stop");
        }
        assertThat(leftovers()).isEmpty();
    }

    @Test
    void theNextCommandCleansUpAfterAKill() {
        asleep(4).close();
        assertThat(leftovers()).hasSize(2);
        Child next = rehearse(0);
        assertThat(next.exitCode()).as(next::output).isZero();
        assertThat(leftovers()).isEmpty();
    }

    @Test
    void whatWasTakenIntoUseAfterAKillStays() {
        asleep(4).close();
        target.execute("CREATE TABLE real_one (id INT)", "GRANT SELECT ON real_one TO " + role);
        Child next = rehearse(0);
        assertThat(next.exitCode()).as(next::output).isOne();
        assertThat(next.err()).contains("It stays on the server");
        assertThat(leftovers()).hasSize(1);
    }

    @Test
    void rowsThatSomebodyPutThereAfterAKillStay() {
        asleep(4).close();
        scratch.execute("CREATE TABLE notes (id INT)", "INSERT INTO notes VALUES (1)");
        Child next = rehearse(0);
        assertThat(next.exitCode()).as(next::output).isOne();
        assertThat(next.err()).contains("rows in notes");
        assertThat(scratch.query("SELECT id FROM notes")).containsExactly("1");
    }

    @Test
    void aDumpThatWaitsForATableEndsAtItsTimeout() throws SQLException {
        assumeTrue(isPostgres);
        PgDump.required(target);
        Jar.run(target, scripts, "up", "--placeholder", "pause=0");
        Path file = Folders.temporary("dump").resolve("schema.sql");
        try (Connection other = target.connect();
                Statement locks = other.createStatement()) {
            other.setAutoCommit(false);
            locks.execute("LOCK TABLE a");
            Child dump =
                    Jar.start(target, scripts, "dump", "--schema-file", file.toString(), "--statement-timeout", "2s");
            assertThat(dump.exitCode()).as(dump::output).isOne();
            assertThat(dump.err()).contains("passed its timeout of 2s");
        }
        assertThat(file).doesNotExist();
    }
}
