package dev.pilgrim.test.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.MigrationContext;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.api.PilgrimListener;
import dev.pilgrim.test.Launch;
import dev.pilgrim.test.MigratedDatabase;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.jdbc.test.autoconfigure.JdbcTest;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

/** The annotation in Spring tests. */
class SpringTest {
    private static final List<String> RUNS = new ArrayList<>();

    @SpringBootApplication
    static class Application {
        @Bean
        PilgrimListener counter() {
            return event -> {
                if (event.type() == PilgrimEvent.Type.SCRIPT_FINISHED) {
                    RUNS.add(event.toString());
                }
            };
        }

        @Bean
        ApplicationRunner seed(JdbcTemplate jdbc) {
            return arguments -> jdbc.execute("INSERT INTO a VALUES (2)");
        }
    }

    abstract static class Writer {
        @Autowired
        JdbcTemplate jdbc;

        List<Integer> addRow() {
            jdbc.execute("INSERT INTO a VALUES (9)");
            return jdbc.queryForList("SELECT id FROM a ORDER BY id", Integer.class);
        }
    }

    @SpringBootTest
    @MigratedDatabase
    static class First extends Writer {
        @Test
        void findsWhatTheStartHasLeft() {
            assertThat(addRow()).containsExactly(1, 2, 9);
        }

        @Nested
        class Inner {
            @Test
            void sharesItsOuterClasssDatabase() {
                assertThat(addRow()).containsExactly(1, 2, 9, 9);
            }
        }
    }

    @SpringBootTest
    @MigratedDatabase(perTest = true)
    @DirtiesContext
    static class SameContext extends Writer {
        @BeforeAll
        static void setUp(@Autowired JdbcTemplate jdbc) {
            jdbc.execute("INSERT INTO a VALUES (3)");
        }

        @RepeatedTest(2)
        void findsTheClasssRowsAndNothingOfOtherTests() {
            assertThat(addRow()).containsExactly(1, 2, 3, 9);
        }

        @Nested
        class Inner {
            @RepeatedTest(2)
            void findsTheSame() {
                assertThat(addRow()).containsExactly(1, 2, 3, 9);
            }
        }
    }

    @JdbcTest
    @MigratedDatabase
    @DirtiesContext
    static class Slice extends Writer {
        @Test
        void getsTheSameTemplate(@Autowired DataSource source) throws SQLException {
            assertThat(addRow()).startsWith(1).endsWith(9);
            assertThat(source.unwrap(HikariDataSource.class).getJdbcUrl()).contains("pilgrim_test_");
        }
    }

    @SpringBootTest
    @MigratedDatabase(url = "h2")
    static class OwnDataSource extends Writer {
        @TestConfiguration
        static class Own {
            @Bean
            DataSource source() {
                return new DriverManagerDataSource(System.getProperty("own"), "sa", "");
            }
        }

        @Test
        void neverRuns() {
            throw new AssertionError();
        }
    }

    @SpringBootTest
    static class OnlyInner extends Writer {
        @Nested
        @MigratedDatabase(url = "h2")
        class Inner {
            @Test
            void neverRuns() {
                throw new AssertionError();
            }
        }
    }

    @SpringBootTest(properties = "pilgrim.enabled=false")
    @MigratedDatabase(url = "h2")
    static class SwitchedOff {
        @Test
        void neverRuns() {
            throw new AssertionError();
        }
    }

    @SpringBootTest
    @MigratedDatabase
    @DirtiesContext
    static class Plain extends Writer {
        @Test
        void writes() {
            assertThat(addRow()).containsExactly(1, 2, 9);
        }
    }

    @SpringBootTest(properties = "pilgrim.data-source=owner")
    @MigratedDatabase(url = "h2")
    static class OnlyPilgrimOnTheCopy extends Writer {
        @TestConfiguration
        static class Two {
            @Bean
            @Primary
            DataSource source() {
                return new DriverManagerDataSource("jdbc:h2:mem:primary", "sa", "");
            }

            @Bean
            DataSource owner(@Value("${spring.datasource.url}") String url) {
                return new DriverManagerDataSource(url, "sa", "");
            }
        }

        @Test
        void neverRuns() {
            throw new AssertionError();
        }
    }

    @SpringBootTest
    @MigratedDatabase(url = "h2")
    @DirtiesContext
    static class Seeded extends Writer {
        static int seed;

        @DynamicPropertySource
        static void properties(DynamicPropertyRegistry registry) {
            registry.add("SEED", () -> seed);
        }

        @TestConfiguration
        static class Code {
            @Bean
            JavaMigration seeding(@Value("${SEED}") int value) {
                return new JavaMigration() {
                    @Override
                    public String id() {
                        return "2024-01-02/1_Seed";
                    }

                    @Override
                    public void up(MigrationContext context) throws SQLException {
                        context.execute("INSERT INTO a VALUES (?)", value);
                    }
                };
            }
        }

        @Test
        void findsItsOwnSeed() {
            assertThat(addRow()).containsExactly(1, 2, seed, 9);
        }
    }

    @Test
    void aJavaMigrationRunsAgainForEachValueOfAProperty() {
        RUNS.clear();
        Map<String, String> properties = Map.of("pilgrim.directory", newScripts());
        for (int seed : new int[] {3, 4, 3}) {
            Seeded.seed = seed;
            assertThat(Launch.failures(properties, Seeded.class)).isEmpty();
        }
        assertThat(RUNS).as("two scripts for each of two templates").hasSize(4);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pilgrim.schema=%s",
                "pilgrim.schemas=%s",
                "pilgrim.history-schema=%s",
                "spring.datasource.hikari.catalog=%s",
                "spring.datasource.hikari.connection-init-sql=USE %s"
            })
    void onMysqlNoSettingLeadsToAnotherDatabase(String setting) {
        TestDatabase real = Server.MARIADB.newDatabase();
        String[] parts = setting.formatted(real.name()).split("=", 2);
        assertThat(Launch.failures(
                        Map.of("pilgrim.test-url", real.url(), "pilgrim.directory", newScripts(), parts[0], parts[1]),
                        Plain.class))
                .singleElement()
                .asString()
                .contains("is another database");
        assertThat(real.tables()).isEmpty();
    }

    @Test
    void thePartsOfTheApplicationsUrlAreReplaced() {
        TestDatabase real = Server.POSTGRES.newDatabase();
        assertThat(Launch.failures(
                        Map.of(
                                "pilgrim.test-url",
                                "h2",
                                "pilgrim.directory",
                                newScripts(),
                                "pilgrim.driver",
                                "postgres",
                                "pilgrim.host",
                                real.host(),
                                "pilgrim.port",
                                "" + real.port(),
                                "pilgrim.segments",
                                real.name()),
                        Plain.class))
                .isEmpty();
        assertThat(real.tables()).isEmpty();
    }

    @Test
    void aTargetThatOnlyValidatesIsNotMigrated() {
        TestDatabase real = Server.POSTGRES.newDatabase();
        Map<String, String> properties = new HashMap<>(Map.of(
                "pilgrim.test-url",
                "h2",
                "pilgrim.directory",
                newScripts(),
                "pilgrim.targets.orders.url",
                real.url(),
                "pilgrim.targets.orders.directory",
                newScripts(),
                "pilgrim.validate-only",
                "true"));
        assertThat(Launch.failures(properties, Plain.class))
                .singleElement()
                .asString()
                .contains("in spite of pilgrim.validate-only");
        assertThat(real.tables()).isEmpty();

        properties.remove("pilgrim.validate-only");
        assertThat(Launch.failures(properties, Plain.class)).isEmpty();
        properties.remove("pilgrim.directory");
        assertThat(Launch.failures(properties, Plain.class))
                .singleElement()
                .asString()
                .contains("this application has none");
    }

    @Test
    void aContextThatWouldNotUseTheCopyIsRefused() {
        assertThat(Launch.failures(Map.of("pilgrim.directory", newScripts()), OnlyPilgrimOnTheCopy.class))
                .singleElement()
                .asString()
                .contains("would use jdbc:h2:mem:primary");
        assertThat(Launch.failures(Map.of("pilgrim.directory", newScripts()), OnlyInner.class))
                .singleElement()
                .asString()
                .contains("Put the annotation on");
        assertThat(Launch.failures(Map.of(), SwitchedOff.class))
                .singleElement()
                .asString()
                .contains("Pilgrim does not run");
    }

    private static String newScripts() {
        return Scripts.create()
                .add(
                        "2024-01-01/1_A.sql",
                        "-- " + UUID.randomUUID() + "\nCREATE TABLE a (id INT); INSERT INTO a VALUES (1);",
                        "")
                .location();
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MARIADB", "H2", "SQLITE"})
    void classesShareAContextAndContextsATemplate(Server server) {
        RUNS.clear();
        TestDatabase applications = Server.POSTGRES.newDatabase();
        Map<String, String> properties = Map.of(
                "pilgrim.test-url",
                Launch.urlOf(server),
                "pilgrim.directory",
                newScripts(),
                "pilgrim.url",
                applications.url(),
                "pilgrim.validate-only",
                "true",
                "spring.datasource.hikari.jdbc-url",
                applications.jdbcUrl(),
                "spring.datasource.url",
                applications.jdbcUrl(),
                "spring.datasource.driver-class-name",
                "org.postgresql.Driver");
        assertThat(Launch.failures(properties, First.class, SameContext.class, Slice.class))
                .isEmpty();
        assertThat(RUNS).hasSize(1);
        assertThat(applications.tables()).isEmpty();
    }

    @Test
    void anotherDataSourceIsNeverMigrated() throws SQLException {
        String own = "jdbc:h2:mem:own;DB_CLOSE_DELAY=-1";
        assertThat(Launch.failures(Map.of("own", own, "pilgrim.directory", newScripts()), OwnDataSource.class))
                .singleElement()
                .asString()
                .contains("and not the database of @MigratedDatabase");
        try (Connection connection = DriverManager.getConnection(own, "sa", "")) {
            assertThat(TestDatabase.query(connection, "SHOW TABLES")).isEmpty();
        }
    }
}
