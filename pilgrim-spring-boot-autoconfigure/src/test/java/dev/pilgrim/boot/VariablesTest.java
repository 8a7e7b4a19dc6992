package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.test.context.ContextConfiguration;

/** Environment variables and system properties are obeyed or refused, and none steers a test. */
class VariablesTest extends StarterTest {
    private static final TestDatabase REAL = Server.SQLITE.newDatabase();
    private static final TestDatabase MEANT = Server.SQLITE.newDatabase();

    private final TestDatabase file = Server.SQLITE.newDatabase();

    private static void export(ConfigurableApplicationContext context, String... variables) {
        Map<String, Object> values = new HashMap<>();
        Stream.of(variables).map(variable -> variable.split("=", 2)).forEach(pair -> values.put(pair[0], pair[1]));
        String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        context.getEnvironment().getPropertySources().replace(name, new SystemEnvironmentPropertySource(name, values));
    }

    private ApplicationContextRunner with(String variables) {
        return runner.withPropertyValues(dataSourceOf(file))
                .withInitializer(context -> export(context, variables.split(" ")));
    }

    @ParameterizedTest
    @CsvSource({
        "PILGRIM_VALIDATE_ONYL=true, like pilgrim.validate-only",
        "PILGRM_VALIDATE_ONLY=true, like pilgrim.validate-only",
        "SPRING_PILGRIM_VALIDATE_ONLY=true, like pilgrim.validate-only",
        "PILGRIM__VALIDATE__ONLY=true, pilgrim",
        "PILGRIM_ENABLE=false, like pilgrim.enabled",
        "PILGRIM_PLACEHOLDER_WHO=x, like pilgrim.placeholders.*",
        "PILGRIM_DRY_RUN=true, has no dry run",
        "PILGRIM_TARGETS_X_SHEMA=a, pilgrim.targets",
        "PILGRIM_VALIDATE_ONLY=true, is pending",
        "PILGRIM_VALIDATEONLY=true, is pending"
    })
    void aNearMissIsRefused(String variable, String message) {
        fails(with(variable), message);
        assertThat(file.tables()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"pilgrim.validate-onyl=true", "pilgrm.validate-only=true", "PILGRIM_VALIDATE_ONLY=true"})
    void soIsOneAmongTheSystemProperties(String property) {
        fails(with("A=b").withSystemProperties(property), "looks like pilgrim.validate-only");
        assertThat(file.tables()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "PILGRIM_PORT=tcp://10.0.0.1:80 PILGRIM_SERVICE_HOST=10.0.0.1 PILGRIM_SERVICE_PORT=80 PILGRIM_PORT_80_TCP=tcp://10.0.0.1:80 PILGRIM_PORT_80_TCP_PORT=80 PILGRIMS_PORT=tcp://10.0.0.2:80",
                "PILGRIM_HOME=/opt PILGRIM_VERSION=1 PILGRIM_CLASSPATH=lib PILGRIM_SCHEMA_FILE=schema.sql PILGRIM_DRY_RUN=false",
                "PILGRIM_PLACEHOLDERS_WHO=x PILGRIM_ENV_0=dev PILGRIM_LOCK_WAIT=1m",
                "PILGRIM_TABEL=pilgrim_migrations PILGRIM_TABLE=${PILGRIM_TABEL}"
            })
    void otherVariablesPass(String variables) {
        starts(with(variables));
        assertThat(file.tables()).contains("note");
    }

    @Test
    void aVariableFillsItsPlaceholderInEitherCase() {
        scripts.add(B, "CREATE TABLE place AS SELECT '${REGION} ${region}' AS name;", "DROP TABLE place;");
        starts(with("PILGRIM_PLACEHOLDERS_REGION=eu"));
        assertThat(file.query("SELECT name FROM place")).containsExactly("eu eu");
    }

    @Test
    void aServiceLinkDoesNotHideAConfiguredPort() {
        with("PILGRIM_PORT=tcp://10.0.0.1:80")
                .withInitializer(context -> context.getEnvironment()
                        .getPropertySources()
                        .addLast(new MapPropertySource(
                                "file", Map.of("pilgrim.port", "5433", "pilgrim.enabled", "off"))))
                .run(context -> assertThat(
                                context.getBean(PilgrimProperties.class).getPort())
                        .isEqualTo(5433));
        assertThat(file.tables()).isEmpty();
    }

    @Test
    void outsideATestContextTheUrlIsObeyed() {
        TestDatabase named = Server.SQLITE.newDatabase();
        starts(with("PILGRIM_URL=" + named.url()));
        assertThat(named.tables()).contains("note");
    }

    @Configuration(proxyBeanMethods = false)
    @ImportAutoConfiguration({DataSourceAutoConfiguration.class, PilgrimAutoConfiguration.class})
    static class Application {}

    static class Exported implements ApplicationContextInitializer<ConfigurableApplicationContext> {
        @Override
        public void initialize(ConfigurableApplicationContext context) {
            export(
                    context,
                    "PILGRIM_URL=" + REAL.url(),
                    "PILGRIM_USERNAME=admin",
                    "PILGRIM_SCHEMAS=live",
                    "MEANT_URL=" + MEANT.url());
        }
    }

    @Nested
    @SpringBootTest(classes = Application.class, properties = "pilgrim.directory=classpath:notes")
    @ContextConfiguration(initializers = Exported.class)
    class InATest {
        @Test
        void anExportedUrlIsPassedOver(@Autowired Pilgrim pilgrim, @Autowired DataSource source) {
            pilgrim.fresh();
            assertThat(notes(source)).isOne();
            assertThat(REAL.tables()).isEmpty();
        }
    }

    @Nested
    @SpringBootTest(
            classes = Application.class,
            properties = {"pilgrim.directory=classpath:notes", "pilgrim.url=${MEANT_URL}", "pilgrim.schemas="})
    @ContextConfiguration(initializers = Exported.class)
    class InATestThatNamesItsVariable {
        @Test
        void thatOneCounts() {
            assertThat(MEANT.tables()).contains("note");
        }
    }
}
