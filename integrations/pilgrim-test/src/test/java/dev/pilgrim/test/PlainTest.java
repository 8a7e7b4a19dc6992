package dev.pilgrim.test;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The annotation in tests without Spring. */
class PlainTest {
    private static final List<String> RUNS = new ArrayList<>();
    private static final Set<String> DATABASES = new HashSet<>();
    private static Scripts scripts = Scripts.create();

    static class Settings implements Consumer<PilgrimBuilder> {
        @Override
        public void accept(PilgrimBuilder builder) {
            builder.directory(scripts.location())
                    .placeholder("first", System.getProperty("first", "1"))
                    .listener(event -> {
                        if (event.type() == PilgrimEvent.Type.SCRIPT_FINISHED) {
                            RUNS.add(event.toString());
                        }
                    });
        }
    }

    private static List<String> addRow(DataSource database) throws SQLException {
        DATABASES.add(database.toString());
        try (Connection connection = database.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("INSERT INTO a VALUES (9)");
            return TestDatabase.query(connection, "SELECT id FROM a ORDER BY id");
        }
    }

    @MigratedDatabase(perTest = true, settings = Settings.class)
    static class EachTest {
        @RepeatedTest(2)
        void findsOnlyTheScriptsRow(DataSource database) throws SQLException {
            assertThat(addRow(database)).containsExactly(System.getProperty("first", "1"), "9");
        }
    }

    @MigratedDatabase(settings = Settings.class)
    static class WholeClass {
        @BeforeAll
        static void fill(DataSource database) throws SQLException {
            assertThat(addRow(database)).hasSize(2);
        }

        @Nested
        class Inner {
            @Test
            void sharesIt(DataSource database) throws SQLException {
                assertThat(addRow(database)).hasSize(3);
            }
        }
    }

    @MigratedDatabase(url = "h2", perTest = true)
    static class TooEarly {
        TooEarly(DataSource database) {}

        @Test
        void neverRuns() {
            throw new AssertionError();
        }
    }

    @MigratedDatabase(url = "h2", settings = Settings.class)
    static class WithoutParameter {
        @Test
        void theScriptsHaveRun() {
            assertThat(RUNS).hasSize(1);
        }
    }

    @MigratedDatabase(url = "h2", perTest = true, settings = Settings.class)
    static class EachWithoutParameter extends WithoutParameter {}

    @BeforeEach
    void writeScripts() {
        RUNS.clear();
        DATABASES.clear();
        scripts = Scripts.create()
                .add(
                        "2024-01-01/1_A.sql",
                        "-- " + UUID.randomUUID() + "\nCREATE TABLE a (id INT); INSERT INTO a VALUES (${first});",
                        "");
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MARIADB", "MYSQL", "H2", "SQLITE"})
    void theScriptsRunOnceForEachKey(Server server) {
        String url = Launch.urlOf(server);
        assertThat(Launch.failures(Map.of("pilgrim.test-url", url), EachTest.class, WholeClass.class))
                .isEmpty();
        assertThat(RUNS).hasSize(1);
        assertThat(DATABASES).hasSize(3);

        assertThat(Launch.failures(Map.of("pilgrim.test-url", url, "first", "2"), EachTest.class))
                .isEmpty();
        assertThat(RUNS).hasSize(2);

        scripts.add("2024-01-01/2_B.sql", "typo;", "");
        assertThat(Launch.failures(Map.of("pilgrim.test-url", url), EachTest.class))
                .as("a failed run leaves no template")
                .hasSize(2)
                .allMatch(failure -> failure.contains("2_B.sql failed"));
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void onMysqlAScriptMayReadAnotherDatabaseButNotChangeIt(Server server) {
        TestDatabase real = server.newDatabase();
        real.execute("CREATE TABLE kept (id INT)", "INSERT INTO kept VALUES (1)");
        Map<String, String> properties = Map.of("pilgrim.test-url", real.url());
        for (String change : List.of(
                "DELETE FROM %s.kept;",
                "USE %s; DROP TABLE kept;",
                "CREATE DATABASE %s_reports;",
                "CREATE VIEW v AS SELECT * FROM %s.kept;",
                "CREATE TRIGGER t AFTER INSERT ON a FOR EACH ROW DELETE FROM %s.kept;")) {
            scripts.add("2024-01-01/2_B.sql", change.formatted(real.name()), "");
            assertThat(Launch.failures(properties, WholeClass.class))
                    .singleElement()
                    .asString()
                    .contains(
                            change.startsWith("CREATE V") || change.startsWith("CREATE T")
                                    ? "A use of"
                                    : "2_B.sql, line 2",
                            "outside the test's database");
        }
        scripts.add("2024-01-01/2_B.sql", "CREATE TABLE b AS SELECT * FROM " + real.name() + ".kept;", "");
        assertThat(Launch.failures(properties, WholeClass.class)).isEmpty();
        assertThat(real.query("SELECT id FROM kept")).containsExactly("1");
    }

    @Test
    void theScriptsAlsoRunForATestThatTakesNoDataSource() {
        assertThat(Launch.failures(Map.of(), WithoutParameter.class, EachWithoutParameter.class))
                .isEmpty();
        scripts.add("2024-01-01/2_B.sql", "typo;", "");
        assertThat(Launch.failures(Map.of(), WithoutParameter.class, EachWithoutParameter.class))
                .hasSize(2)
                .allMatch(failure -> failure.contains("2_B.sql failed"));
    }

    @Test
    void aWrongUseIsExplained() {
        assertThat(Launch.failures(Map.of(), TooEarly.class))
                .singleElement()
                .asString()
                .contains("no database before a test starts");
        assertThat(Launch.failures(Map.of("pilgrim.test-url", "mssql://sa:secret@127.0.0.1:1/a"), WholeClass.class))
                .singleElement()
                .asString()
                .contains("cannot make databases")
                .doesNotContain("secret");
    }
}
