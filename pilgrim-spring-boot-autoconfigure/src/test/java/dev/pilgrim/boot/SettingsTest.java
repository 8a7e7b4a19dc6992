package dev.pilgrim.boot;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.PilgrimEvent;
import dev.pilgrim.testing.Census;
import dev.pilgrim.testing.PublicSchema;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;

/** What the properties and the application's beans make of a start. */
class SettingsTest extends StarterTest {
    private final TestDatabase file = Server.SQLITE.newDatabase();
    private final ApplicationContextRunner onFile = runner.withPropertyValues(dataSourceOf(file));

    @ParameterizedTest
    @MethodSource("dev.pilgrim.testing.PublicSchema#all")
    void aPublicSchemaGoesUpAndDown(PublicSchema schema) {
        TestDatabase database = schema.server().newDatabase();
        ApplicationContextRunner service = runner.withPropertyValues(dataSourceOf(database))
                .withPropertyValues("pilgrim.directory=" + schema.scripts().location());
        starts(service);
        assertThat(Census.of(database)).isEqualTo(schema.census());
        if (schema.down() != null) {
            starts(service.withPropertyValues("pilgrim.down=2024-01-01/1_Start.sql"));
            assertThat(database.tables()).containsExactly("pilgrim_migrations");
        }
    }

    @Test
    void validateOnlyRefusesPendingAndPassesAhead() {
        ApplicationContextRunner production = onFile.withPropertyValues("pilgrim.validate-only=true");
        fails(production, A + " is pending");
        assertThat(file.tables()).isEmpty();
        scripts.table(B, "b");
        starts(onFile);
        scripts.delete(B);
        starts(production);
    }

    @Test
    void oneSettingReadsFlywaysDefaultLocation() {
        starts(onFile.withPropertyValues("pilgrim.directory=", "pilgrim.layout=flyway"));
        assertThat(file.tables()).contains("from_flyway");
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void aHalfDoneSwitchFromFlywayIsNotSilent(CapturedOutput log) {
        starts(onFile.withPropertyValues("pilgrim.directory="));
        assertThat(log).contains("classpath:db/migration, set `layout` to flyway");

        scripts.delete(A)
                .write("V1__a.sql", "CREATE TABLE a AS SELECT '${who} ${what}' AS id;")
                .add(B, "", "");
        fails(
                onFile.withPropertyValues("pilgrim.layout=liquibase", "spring.liquibase.defaultSchema=app"),
                "Rename it to pilgrim.schema");
        ApplicationContextRunner switched =
                onFile.withPropertyValues("pilgrim.layout=flyway", "pilgrim.placeholders.who=Ann");
        fails(switched.withPropertyValues("spring.flyway.group=true"), "the placeholder what, which has no value");
        assertThat(file.tables()).isEmpty();
        starts(switched.withPropertyValues("spring.flyway.username=ann"));
        assertThat(log)
                .contains(
                        "spring.flyway.username is no property",
                        "V1__a.sql holds ${what}",
                        "The UP of " + B + " is empty")
                .doesNotContain("holds ${who}");
    }

    @Test
    void validateOnlyCanWaitForTheJob() {
        CompletableFuture<Void> job = CompletableFuture.runAsync(
                Pilgrim.builder().url(file.url()).directory(scripts.location()).build()::up,
                CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS));
        starts(onFile.withPropertyValues("pilgrim.validate-only=true", "pilgrim.validate-wait=2m"));
        job.join();
    }

    @Test
    void upAndDownTakeAnIdAndARestartRevertsNoMore() {
        scripts.table(B, "b");
        starts(onFile.withPropertyValues("pilgrim.up=false"));
        assertThat(file.tables()).isEmpty();
        starts(onFile.withPropertyValues("pilgrim.script=" + A));
        assertThat(file.tables()).doesNotContain("b");
        starts(onFile);
        for (int restart = 0; restart < 2; restart++) {
            starts(onFile.withPropertyValues("pilgrim.down=true", "pilgrim.script=" + A));
            assertThat(file.tables()).containsExactly("note", "pilgrim_migrations");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            pilgrim.down=true                                        | has no script id
            pilgrim.down=2024-01-01/1_A.sql pilgrim.up=true          | contradicts
            pilgrim.down=2024-01-01/1_A.sql pilgrim.validate-only=on | contradicts
            pilgrim.validate-onyl=true                               | were left unbound
            pilgrim.directory=classpath:nowhere                      | does not exist
            pilgrim.up=false pilgrim.validate-latest=true            | is pending
            pilgrim.targets.x.directory=x                            | has no database
            """)
    void badSettingsFailTheStartAndChangeNothing(String properties, String message) {
        fails(onFile.withPropertyValues(properties.split(" ")), message);
        assertThat(file.tables()).isEmpty();
    }

    @Test
    void startsWithoutScriptsAndWhenDisabled() {
        starts(onFile.withPropertyValues("pilgrim.directory="));
        onFile.withPropertyValues("pilgrim.enabled=false")
                .run(context -> assertThat(context).doesNotHaveBean(Pilgrim.class));
        assertThat(file.tables()).isEmpty();
    }

    @Test
    void aUrlIsEnoughWithoutADataSourceOrActuatorOrMicrometer() {
        bare.run(context -> assertThat(context).hasNotFailed().doesNotHaveBean(Pilgrim.class));
        fails(bare.withPropertyValues("pilgrim.validate-only=true"), "Pilgrim has no database");
        starts(bare.withPropertyValues("pilgrim.url=sqlite:elsewhere.db", "pilgrim.segments=" + file.name())
                .withClassLoader(new FilteredClassLoader(
                        "io.micrometer", "org.springframework.boot.actuate", "org.springframework.boot.health")));
        assertThat(file.tables()).contains("note");
    }

    @Configuration(proxyBeanMethods = false)
    static class Dedicated {
        @Bean
        @PilgrimDataSource
        DataSource dedicated() {
            return memory();
        }
    }

    @Test
    void anUnclearChoiceOfDataSourceIsAnError() {
        ApplicationContextRunner two = bare.withBean("one", DataSource.class, StarterTest::memory)
                .withBean("two", DataSource.class, StarterTest::memory);
        fails(two, "It is unclear which DataSource");
        two.withUserConfiguration(Dedicated.class)
                .run(context -> assertThat(notes(context.getBean("dedicated", DataSource.class)))
                        .isOne());
    }

    @Test
    void theApplicationsBeansSteerTheRun() {
        List<String> calls = new ArrayList<>();
        starts(onFile.withBean(PilgrimCustomizer.class, () -> (target, builder) -> builder.table(target + "_history"))
                .withBean(
                        PilgrimStrategy.class,
                        () -> (target, pilgrim) -> calls.addAll(pilgrim.up().scripts())));
        assertThat(calls).containsExactly(A);
        assertThat(file.tables()).contains("default_history");

        starts(onFile.withBean(PilgrimInitializer.class, () -> new PilgrimInitializer(() -> calls.add("own"))));
        starts(onFile.withBean(
                Pilgrim.class,
                () -> Pilgrim.builder()
                        .url(file.url())
                        .directory(Scripts.create().table(B, "b").location())
                        .table("mine")
                        .build()));
        assertThat(calls).endsWith("own");
        assertThat(file.tables()).contains("mine", "b").doesNotContain("pilgrim_migrations");
    }

    static class Hearing implements ApplicationListener<PilgrimApplicationEvent> {
        final List<PilgrimEvent.Type> byInterface = new ArrayList<>();
        final List<PilgrimEvent.Type> byAnnotation = new ArrayList<>();

        @Override
        public void onApplicationEvent(PilgrimApplicationEvent event) {
            byInterface.add(event.event().type());
        }

        @EventListener
        void on(PilgrimApplicationEvent event) {
            byAnnotation.add(event.event().type());
        }
    }

    static class NeedsTheDatabase extends Hearing {
        NeedsTheDatabase(JdbcTemplate unused) {}
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void aListenerThatWaitsForTheMigrationHearsItAfterwards(CapturedOutput log) {
        runner.withBean(NeedsTheDatabase.class)
                .run(context -> assertThat(context.getBean(Hearing.class).byInterface)
                        .isEqualTo(context.getBean(Hearing.class).byAnnotation)
                        .hasSize(5));
        assertThat(log).doesNotContain("Exception", "listener failed");
    }

    @Test
    void redoEditedAppliesAnEditAndIsRefusedBesideValidateOnly() {
        ApplicationContextRunner developing = onFile.withPropertyValues("pilgrim.redo-edited=true");
        starts(developing);
        scripts.table(A, "other");
        fails(developing.withPropertyValues("pilgrim.validate-only=true"), "contradicts pilgrim.validate-only");
        assertThat(file.tables()).contains("note");
        starts(developing);
        assertThat(file.tables()).containsExactly("other", "pilgrim_migrations");
    }

    @Test
    void bothKindsOfSpringListenerHearEachEventOnce() {
        runner.withBean(Hearing.class)
                .run(context -> assertThat(context.getBean(Hearing.class).byAnnotation)
                        .isEqualTo(context.getBean(Hearing.class).byInterface)
                        .containsExactly(
                                PilgrimEvent.Type.RUN_STARTED,
                                PilgrimEvent.Type.LOCK_ACQUIRED,
                                PilgrimEvent.Type.SCRIPT_STARTED,
                                PilgrimEvent.Type.SCRIPT_FINISHED,
                                PilgrimEvent.Type.RUN_FINISHED));
    }

    @Test
    void usesOnlyTheEnginesPublicApi() {
        ArchRuleDefinition.noClasses()
                .should()
                .dependOnClassesThat(resideInAPackage("dev.pilgrim.internal..")
                        .and(resideOutsideOfPackage("dev.pilgrim.internal.message")))
                .check(new ClassFileImporter().importPackages("dev.pilgrim.boot"));
    }
}
