package dev.pilgrim.test.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.test.Launch;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.io.IOException;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Several processes on one server. */
class ForksTest {
    /** Takes a copy, says so, and waits to be ended. */
    static final class Fork {
        private Fork() {}

        public static void main(String[] arguments) throws SQLException, InterruptedException {
            DatabaseCopy copy = new DatabaseCopy(
                    TestServer.at(arguments[0]),
                    builder -> builder.directory(arguments[1]).listener(event -> {
                        if (event.type() == PilgrimEvent.Type.SCRIPT_FINISHED) {
                            System.out.println("has migrated");
                        }
                    }));
            try (SqlRunner commands = new SqlRunner(copy.getConnection())) {
                System.out.println(copy + " has " + commands.rows("SELECT * FROM a") + " ready");
            }
            Thread.sleep(Long.MAX_VALUE);
        }
    }

    private static Child fork(String url, Scripts scripts) {
        return new Child(
                scripts.folder(),
                Map.of(),
                Child.java(
                        "-cp", System.getProperty("java.class.path"), Fork.class.getName(), url, scripts.location()));
    }

    private static String copyOf(Child fork) {
        return Pattern.compile("(pilgrim_test_\\w+)\\S* has \\[\\[1]] ready")
                .matcher(fork.awaitOutput("ready").out())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MARIADB", "H2"})
    void forksShareOneTemplateAndDropOnlyWhatAKilledOneHasLeft(Server server) throws SQLException, IOException {
        String url = Launch.urlOf(server);
        DatabaseStorage storage = server == Server.H2
                ? new FileStorage(true, "")
                : server == Server.POSTGRES
                        ? new PostgresStorage(ServerUrl.of(url))
                        : new MysqlStorage(ServerUrl.of(url));
        String lookAlike = "pilgrim_test_r" + DatabaseNames.newRun() + "_1_00000000";
        String oldTemplate = DatabaseNames.ofTemplate(LocalDate.of(2020, 1, 1), url);
        storage.create(lookAlike);
        storage.create(oldTemplate);
        Scripts scripts = Scripts.create()
                .add(
                        "2024-01-01/1_A.sql",
                        "-- " + UUID.randomUUID() + "\nCREATE TABLE a (id INT); INSERT INTO a VALUES (1);",
                        "");
        try (Child living = fork(url, scripts)) {
            String left;
            try (Child killed = fork(url, scripts)) {
                left = copyOf(killed);
                assertThat(copyOf(living)).isNotEqualTo(left);
                assertThat(living.out() + killed.out()).containsOnlyOnce("has migrated");
            }
            // Another database in the URL must not hide the living one's lock.
            try (Child next = fork(Launch.urlOf(server), scripts)) {
                assertThat(copyOf(next)).isNotEqualTo(left);
                assertThat(storage.databases())
                        .contains(copyOf(living), lookAlike)
                        .doesNotContain(left, oldTemplate);
            }
        } finally {
            storage.drop(lookAlike);
        }
    }
}
