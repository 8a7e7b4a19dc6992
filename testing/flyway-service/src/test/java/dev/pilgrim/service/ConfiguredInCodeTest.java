package dev.pilgrim.service;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.boot.PilgrimCustomizer;
import dev.pilgrim.boot.PilgrimStrategy;
import dev.pilgrim.flyway.PilgrimFlyway;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.flywaydb.core.api.exception.FlywayValidateException;
import org.flywaydb.core.api.output.MigrateResult;
import org.junit.jupiter.api.Test;
import org.springframework.beans.BeanUtils;
import org.springframework.context.annotation.AnnotatedBeanDefinitionReader;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Profile;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.io.support.PropertiesLoaderUtils;
import org.springframework.util.ClassUtils;

/** What the service tells Flyway in code holds under Pilgrim, with no bean ported. */
class ConfiguredInCodeTest extends Deployments {
    private static final String ALL = "pilgrim_migrations";

    private void addStrategy(Consumer<Flyway> strategy) {
        addBean("FlywayMigrationStrategy", Flyway.class, strategy);
    }

    private void addCustomizer(Consumer<FluentConfiguration> customizer) {
        addBean("FlywayConfigurationCustomizer", FluentConfiguration.class, customizer);
    }

    private void addInitializer(
            String name, Function<GenericApplicationContext, Flyway> flyway, Consumer<Flyway> strategy) {
        Class<?> type = bootType("FlywayMigrationInitializer");
        beans.add(context -> register(
                context,
                name,
                type,
                () -> BeanUtils.instantiateClass(
                        requireNonNull(ClassUtils.getConstructorIfAvailable(
                                type, Flyway.class, bootType("FlywayMigrationStrategy"))),
                        flyway.apply(context),
                        implement("FlywayMigrationStrategy", Flyway.class, strategy))));
    }

    private static FluentConfiguration audit(GenericApplicationContext context) {
        return Flyway.configure()
                .dataSource(context.getBean(DataSource.class))
                .locations("audit")
                .schemas("AUDIT");
    }

    @Test
    void aCustomizerAndARepairRunUnchanged() {
        database = Server.POSTGRES.newDatabase();
        List<MigrateResult> results = new ArrayList<>();
        addCustomizer(
                configuration -> configuration.table("by_code").placeholders(Map.of("skip", "--", "factor", "10")));
        addStrategy(flyway -> {
            flyway.repair();
            results.add(flyway.migrate());
        });
        withFlyway(PROD, "--spring.flyway.target=2");
        database.execute(
                "UPDATE by_code SET checksum = 1 WHERE version = '1'",
                "INSERT INTO by_code VALUES (8, '1.5', 'Gone', 'SQL', 'V1_5__Gone.sql', 1, 'x', now(), 0, true), (9, '3', 'Reset', 'SQL', 'V3__Reset.sql', 1, 'x', now(), 0, false)");
        assertThat(withPilgrim(PROD)).isZero();
        assertThat(runByPilgrim(ALL)).containsExactly("V3__Reset.sql", "V4__Fee.sql", "V5__Bonus");
        assertThat(results.get(1))
                .extracting("initialSchemaVersion", "targetSchemaVersion", "migrationsExecuted")
                .containsExactly("2", "5", 3);
        withFlyway(PROD);
        assertThat(cents()).isEqualTo("59");
    }

    @Test
    void aStrategyThatOnlyReportsMigratesNothing() {
        List<Object> seen = new ArrayList<>();
        addInitializer("report", context -> context.getBean(Flyway.class), flyway -> {
            seen.add(flyway.validateWithResult().validationSuccessful);
            assertThat(flyway.validateWithResult().invalidMigrations)
                    .extracting("version")
                    .contains("1", "5");
            assertThatThrownBy(flyway::validate)
                    .isInstanceOf(FlywayValidateException.class)
                    .hasMessageContaining("V1__Account.sql");
        });
        assertThat(withPilgrim(PROD)).isEqualTo(5);
        assertThat(seen).containsExactly(false);
    }

    @Test
    void anExclusionOfFlywayInAHigherSourceIsAnOffSwitch() throws IOException {
        withPilgrim(
                PROD,
                "--spring.autoconfigure.exclude="
                        + bootType("FlywayAutoConfiguration").getName() + ","
                        + PropertiesLoaderUtils.loadAllProperties("application.properties")
                                .get("spring.autoconfigure.exclude"));
        assertThat(database.tables()).isEmpty();
    }

    /** Has a Flyway bean that only a profile switches on. */
    static class WithOwnFlyway {
        @Bean(initMethod = "migrate")
        @Profile("migrate")
        Flyway own(DataSource source) {
            return Flyway.configure().dataSource(source).load();
        }
    }

    @Test
    void aFlywayBeanThatIsSwitchedOffStaysOff() {
        beans.add(context -> new AnnotatedBeanDefinitionReader(context).register(WithOwnFlyway.class));
        assertThat(start("pilgrim.layout=flyway", PROD, "--spring.flyway.enabled=false", "--pilgrim.layout=flyway"))
                .isEqualTo(-1);
        assertThat(database.tables()).isEmpty();
        start(
                "pilgrim.layout=flyway",
                PROD,
                "--spring.flyway.enabled=false",
                "--pilgrim.layout=flyway",
                "--pilgrim.enabled=true");
        assertThat(database.tables()).contains("acct");
    }

    @Test
    void aStrategyMayCleanAndSetABaseline() {
        addStrategy(flyway -> {
            flyway.clean();
            database.execute(
                    "CREATE TABLE acct (cents INT)",
                    "CREATE TABLE log (what VARCHAR(99))",
                    "INSERT INTO acct VALUES (1)");
            flyway.baseline();
            flyway.migrate();
        });
        withPilgrim(PROD, "--spring.flyway.clean-disabled=false");
        withPilgrim(PROD, "--spring.flyway.clean-disabled=false");
        assertThat(database.query("SELECT cents FROM acct")).containsExactly("109");
        assertThatThrownBy(() -> withPilgrim(PROD, "--spring.flyway.clean-disabled=true"))
                .hasStackTraceContaining("cleanDisabled");
    }

    @Test
    void aSecondInitializerBecomesATarget() {
        addInitializer("second", context -> audit(context).load(), Flyway::migrate);
        assertThatThrownBy(() -> withPilgrim(PROD, "--pilgrim.validate-only=true"))
                .hasStackTraceContaining("pending");
        withPilgrim(PROD);
        assertThat(cents()).isEqualTo("509");
        assertThat(runByPilgrim("audit." + ALL)).containsExactly("V1__Account.sql");
        withPilgrim(PROD, "--pilgrim.validate-only=true");
        withFlyway(PROD);
        assertThat(database.query("SELECT id FROM audit.trail")).hasSize(1);
    }

    @Test
    void whatPilgrimCannotObeyIsRefusedOrLeftToFlyway() {
        addInitializer("second", context -> audit(context).tablespace("fast").load(), Flyway::migrate);
        withPilgrim(PROD);
        assertThat(database.query("SELECT id FROM audit.trail")).hasSize(1);
        addCustomizer(configuration -> configuration.tablespace("fast"));
        assertThatThrownBy(() -> withPilgrim(PROD)).hasStackTraceContaining("cannot obey tablespace");
    }

    @Test
    void aFlywayBeanOfTheApplicationsOwnIsRead() {
        beans.add(context -> context.registerBean(
                "own",
                Flyway.class,
                () -> audit(context).load(),
                definition -> definition.setInitMethodName("migrate")));
        withPilgrim();
        assertThat(runByPilgrim("audit." + ALL)).containsExactly("V1__Account.sql");
        assertThat(database.tables()).doesNotContain("acct");
    }

    @Test
    void aFlywayBeanThatNothingStartsIsNotMigrated() {
        beans.add(context ->
                context.registerBean("own", Flyway.class, () -> audit(context).load()));
        assertThat(withPilgrim()).isOne();
        assertThat(withPilgrim("--pilgrim.up=true")).isZero();
    }

    @Test
    void aCustomizerMayNameAnotherDatabase() {
        TestDatabase other = Server.H2.newDatabase();
        addCustomizer(configuration -> configuration.dataSource(other.jdbcUrl(), other.user(), other.password()));
        withPilgrim(PROD);
        assertThat(database.tables()).isEmpty();
        assertThat(other.tables()).contains("acct");
    }

    @Test
    void pilgrimsOwnBeansWin() {
        addStrategy(Flyway::clean);
        addCustomizer(configuration -> configuration.table("by_flyways").tablespace("fast"));
        beans.add(context -> context.registerBean(PilgrimStrategy.class, () -> (target, pilgrim) -> pilgrim.up(1)));
        beans.add(context -> context.registerBean(
                PilgrimCustomizer.class, () -> (target, builder) -> builder.adoptTable("by_pilgrims")));
        withPilgrim(PROD);
        assertThat(cents()).isEqualTo("5");
        assertThat(database.tables()).contains("by_pilgrims").doesNotContain("by_flyways");
    }

    @Test
    void theBridgeIsOneLine() {
        Flyway flyway = Flyway.configure()
                .dataSource(database.jdbcUrl(), database.user(), database.password())
                .locations("audit")
                .load();
        assertThat(PilgrimFlyway.of(flyway).migrate().migrations)
                .extracting("version")
                .containsExactly("1");
        assertThat(runByPilgrim(ALL)).containsExactly("V1__Account.sql");
        assertThat(flyway.migrate().migrationsExecuted).isZero();
    }
}
