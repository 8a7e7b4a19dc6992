package dev.pilgrim.service;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.util.ClassUtils;

/** The service switches with one setting, and goes back. Its account holds 509 if each script has run once. */
class SwitchTest extends Deployments {

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "H2"})
    void switchesOverAndBack(Server server) {
        database = server.newDatabase();
        withFlyway(PROD, "--spring.flyway.target=1");
        assertThat(withPilgrim(PROD, "--spring.flyway.target=3")).isZero();
        assertThat(cents()).isEqualTo("500");
        withFlyway(PROD, "--spring.flyway.target=4");
        assertThat(withPilgrim(PROD)).isZero();
        withFlyway(PROD);
        withPilgrim(PROD, "--pilgrim.validate-only=true");

        assertThat(cents()).isEqualTo("509");
        assertThat(log()).containsExactly("V1", "applied", "V2", "V3", "applied", "V4", "applied", "V5", "applied");
        assertThat(database.query("SELECT script FROM pilgrim_migrations WHERE origin IS NULL"))
                .containsExactlyInAnyOrder("V2__Cents", "V3__Reset.sql", "V5__Bonus");
    }

    @Test
    void flywayFindsNothingToDoOnADatabaseThatPilgrimMade() {
        withPilgrim(PROD);
        withFlyway(PROD, "--spring.flyway.baseline-on-migrate=true");
        assertThat(cents()).isEqualTo("509");
    }

    @Test
    void onlyPilgrimMigrates() {
        assertThat(withPilgrim(PROD, "--pilgrim.up=V1__Account.sql")).isEqualTo(4);
        assertThat(cents()).isEqualTo("5");
    }

    @Test
    void theHigherSourceWinsValueByValue() {
        start("pilgrim.placeholders.skip=", PROD, "--pilgrim.layout=flyway", "--pilgrim.placeholders.factor=10");
        assertThat(cents()).isEqualTo("59");
        assertThat(log()).doesNotContain("demo");

        database = Server.H2.newDatabase();
        withPilgrim(PROD, "--pilgrim.directory=classpath:db/migration,classpath:db/demo");
        assertThat(log()).contains("demo");
    }

    @Test
    void flywayTurnedOffAboveTheLayoutMeansNoMigration() {
        withPilgrim("--spring.profiles.active=prod,unmanaged");
        assertThat(database.tables()).isEmpty();
        assertThat(withPilgrim(PROD, "--pilgrim.layout=flyway", "--spring.flyway.enabled=false"))
                .isEqualTo(-1);
        assertThat(cents()).isEqualTo("509");
    }

    @Test
    void aSwitchBesideTheLayoutStaysASwitch() {
        beans.add(context -> context.getEnvironment()
                .getPropertySources()
                .addLast(new MapPropertySource(
                        "base", Map.of("pilgrim.layout", "flyway", "spring.flyway.enabled", "${MIGRATE:true}"))));
        start("unused=", PROD, "--MIGRATE=false");
        assertThat(database.tables()).isEmpty();
        start("unused=", PROD);
        assertThat(runByPilgrim("pilgrim_migrations")).hasSize(5);
    }

    @Test
    void flywaysUrlAndUserAreThoseOfTheMigration() {
        TestDatabase other = Server.POSTGRES.newDatabase();
        withPilgrim(
                PROD,
                "--spring.flyway.url=" + other.jdbcUrl(),
                "--spring.flyway.user=" + other.user(),
                "--spring.flyway.password=" + other.password());
        assertThat(database.tables()).isEmpty();
        assertThat(other.value("SELECT cents FROM acct")).isEqualTo("509");

        database = Server.POSTGRES.newDatabase();
        String owner = "owner_" + database.name();
        database.execute("CREATE USER " + owner + " PASSWORD 'secret'", "GRANT ALL ON SCHEMA public TO " + owner);
        withPilgrim(PROD, "--spring.flyway.user=" + owner, "--spring.flyway.password=secret");
        assertThat(database.query("SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'public'"))
                .containsExactly(owner);
    }

    @Test
    void aPropertyThatCannotBeObeyedFailsTheStart() {
        assertThatThrownBy(() -> withPilgrim("--spring.flyway.tablespace=fast"))
                .hasStackTraceContaining("cannot obey spring.flyway.tablespace");
        assertThat(database.tables()).isEmpty();
    }

    /** A property that a later Spring Boot adds has to be looked at. */
    @Test
    void eachPropertyOfSpringBootsIsKnown() {
        List<String> known = Stream.of("LISTS", "FLAGS", "TEXTS", "OTHERS")
                .flatMap(list -> ((List<?>) requireNonNull(ReflectionTestUtils.getField(
                                ClassUtils.resolveClassName("dev.pilgrim.boot.internal.FlywayProperties", null), list)))
                        .stream())
                .map(name -> name.toString().replace("-", "").split("\\.", 2)[0])
                .toList();
        assertThat(bootType("FlywayProperties").getDeclaredFields())
                .isNotEmpty()
                .allSatisfy(field -> assertThat(known).contains(field.getName().toLowerCase(Locale.ROOT)));
    }
}
