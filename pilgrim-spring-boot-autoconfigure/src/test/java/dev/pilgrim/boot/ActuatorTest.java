package dev.pilgrim.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.boot.internal.PilgrimEndpoint;
import dev.pilgrim.boot.internal.PilgrimWebEndpoint;
import dev.pilgrim.testing.Relay;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;

/** The endpoint, health and meters, for one database and for many. */
class ActuatorTest extends StarterTest {
    private final ApplicationContextRunner exposed =
            runner.withPropertyValues("management.endpoints.web.exposure.include=pilgrim");

    private static Map<String, Object> document(ApplicationContext context) {
        return context.getBean(PilgrimEndpoint.class).status();
    }

    private static Health health(ApplicationContext context) {
        return context.getBean("pilgrimHealthIndicator", HealthIndicator.class).health();
    }

    private static MeterRegistry meters(ApplicationContext context) {
        MeterRegistry registry = new SimpleMeterRegistry();
        context.getBean(MeterBinder.class).bindTo(registry);
        return registry;
    }

    @Test
    void theEndpointIsWorkedOutAtEachRequestAndHealthIsCached() {
        exposed.run(context -> {
            assertThat(health(context).getStatus().getCode()).isEqualTo("UP");
            scripts.table(B, "b");
            assertThat(health(context).getStatus().getCode()).isEqualTo("UP");
            assertThat(document(context))
                    .isEqualTo(context.getBean(Pilgrim.class).status().toMap())
                    .containsEntry("status", "PENDING");
            assertThat(health(context).getDetails()).containsEntry("reason", B + " is pending");
            context.getBean(Pilgrim.class).up();
            assertThat(health(context).getStatus().getCode()).isEqualTo("UP");
        });
    }

    @Test
    void metersCountTheStartsRunAndLaterFailures() {
        runner.run(context -> {
            MeterRegistry registry = meters(context);
            scripts.add(B, "typo;", "");
            assertThatThrownBy(context.getBean(Pilgrim.class)::up).isInstanceOf(ScriptFailedException.class);
            assertThat(registry.get("pilgrim.scripts")
                            .tag("state", "pending")
                            .gauge()
                            .value())
                    .isOne();
            assertThat(registry.get("pilgrim.run").functionTimer().count()).isEqualTo(2);
            assertThat(registry.get("pilgrim.script").functionTimer().count()).isOne();
            assertThat(registry.get("pilgrim.lock.wait").functionTimer().count())
                    .isEqualTo(2);
            assertThat(registry.get("pilgrim.failures").functionCounter().count())
                    .isOne();
        });
    }

    @ParameterizedTest
    @CsvSource({"never, false", "when-authorized, false", "always, true"})
    void sqlShowsOnlyIfAllowed(String setting, boolean shown) {
        exposed.withPropertyValues("management.endpoint.pilgrim.show-sql=" + setting)
                .run(context -> {
                    scripts.add(B, "CREATE TABLE b (id INT);\nsensitive_typo;", "");
                    assertThatThrownBy(context.getBean(Pilgrim.class)::up).isInstanceOf(ScriptFailedException.class);
                    scripts.add(A, "-- sensitive_edit", "");
                    PilgrimWebEndpoint web = context.getBean(PilgrimWebEndpoint.class);

                    assertThat(web.status().getBody().toString() + health(context))
                            .contains("statement 2 (line 3)")
                            .doesNotContain("sensitive");
                    assertThat(List.of(
                                    web.page(SecurityContext.NONE).getBody(),
                                    web.script(SecurityContext.NONE, A.split("/"))
                                            .getBody(),
                                    web.script(SecurityContext.NONE, B.split("/"))
                                            .getBody()))
                            .allMatch(body -> body.toString().contains("sensitive") == shown);
                    assertThat(web.script(SecurityContext.NONE, "..", "secret").getStatus())
                            .isEqualTo(404);
                });
    }

    @Test
    void aDatabaseThatIsDownGetsAnAnswerWithoutThePoolsWait() throws IOException {
        Relay relay = new Relay(Server.POSTGRES.newDatabase());
        exposed.withPropertyValues(dataSourceOf(relay.database()))
                .withPropertyValues(
                        "pilgrim.status-timeout=500ms", "spring.datasource.hikari.connection-timeout=600000")
                .run(context -> {
                    relay.close();
                    assertThat(context.getBean(PilgrimWebEndpoint.class)
                                    .status()
                                    .getStatus())
                            .isEqualTo(503);
                    assertThat(document(context))
                            .containsEntry("status", "UNAVAILABLE")
                            .containsKeys("error", "applied");
                    assertThat(health(context).getStatus().getCode()).isEqualTo("DOWN");
                });
    }

    @Test
    void eachNamedTargetShowsEverywhere() {
        Scripts orders = Scripts.create().table(B, "b");
        exposed.withPropertyValues(
                        "pilgrim.targets.orders.url="
                                + Server.SQLITE.newDatabase().url(),
                        "pilgrim.targets.orders.directory=" + orders.location())
                .run(context -> {
                    orders.table(A, "a");
                    Map<String, Object> document = document(context);
                    assertThat(document).containsEntry("status", "PENDING").containsEntry("pending", List.of());
                    assertThat(document.get("targets").toString()).startsWith("{orders={status=PENDING");
                    assertThat(health(context).getDetails())
                            .containsEntry("targets", Map.of("orders", "PENDING", "default", "UP_TO_DATE"));
                    assertThat(meters(context)
                                    .get("pilgrim.scripts")
                                    .tags("target", "orders", "state", "pending")
                                    .gauge()
                                    .value())
                            .isOne();
                    assertThat(context.getBean(PilgrimWebEndpoint.class)
                                    .script(SecurityContext.NONE, "orders", A)
                                    .getBody())
                            .containsEntry("state", "pending");
                });
    }

    @Test
    void fiveHundredSchemasGetOneDirectory() {
        TestDatabase database = Server.POSTGRES.newDatabase();
        List<String> tenants =
                IntStream.range(0, 500).mapToObj(i -> "tenant" + i).toList();
        database.execute(
                tenants.stream().map(tenant -> "CREATE SCHEMA " + tenant).collect(Collectors.joining(";")),
                "CREATE TABLE tenant7.note (id INT)");
        ApplicationContextRunner service = exposed.withPropertyValues(dataSourceOf(database))
                .withPropertyValues("pilgrim.status-timeout=2m")
                .withBean(PilgrimSchemas.class, () -> () -> tenants);

        fails(service, "1 of 500 schemas failed");
        assertThat(database.value("SELECT count(*) FROM pg_indexes WHERE indexname = 'note_pkey'"))
                .isEqualTo("499");
        database.execute("DROP TABLE tenant7.note");
        service.run(context -> {
            assertThat(document(context)).containsEntry("status", "UP_TO_DATE");
            assertThat(meters(context)
                            .get("pilgrim.scripts")
                            .tag("state", "applied")
                            .gauge()
                            .value())
                    .isEqualTo(500);
        });
        assertThat(database.tables()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "pilgrim.up=2024-01-01/1_A.sql, false, UP",
        "pilgrim.disable-checksum-validation=true, true, UP",
        "pilgrim.up=true, true, DOWN",
        "pilgrim.validate-latest=true, false, DOWN"
    })
    void healthIsDownOnlyForWhatWouldStopAStart(String setting, boolean edits, String code) {
        exposed.withPropertyValues(setting).run(context -> {
            scripts.table(edits ? A : B, "other");
            assertThat(health(context).getStatus().getCode()).isEqualTo(code);
        });
    }

    @Test
    void healthRecoversWithoutWaitingForItsCache() {
        exposed.withPropertyValues("pilgrim.status-cache=1h").run(context -> {
            JdbcTemplate sql = context.getBean(JdbcTemplate.class);
            sql.execute("ALTER TABLE pilgrim_migrations RENAME COLUMN state TO gone");
            assertThat(health(context).getStatus().getCode()).isEqualTo("DOWN");
            sql.execute("ALTER TABLE pilgrim_migrations RENAME COLUMN gone TO state");
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> health(context).getStatus().getCode().equals("UP"));
        });
    }
}
