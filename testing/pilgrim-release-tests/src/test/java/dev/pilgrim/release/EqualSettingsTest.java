package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.Check;
import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.boot.PilgrimAutoConfiguration;
import dev.pilgrim.boot.PilgrimCustomizer;
import dev.pilgrim.boot.PilgrimInitializer;
import dev.pilgrim.commands.InProcessCli;
import dev.pilgrim.testing.Folders;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

/** The engine, the starter and the command line have the same settings, with the same defaults. */
class EqualSettingsTest {
    private static final String URL = "postgres://127.0.0.1/db";
    private static final Duration TIME = Duration.ofSeconds(7);
    /** What only code can give, Flyway's own settings, and the default location, which is on the class path in Boot. */
    private static final Set<String> WIRING = Set.of(
            "dataSource",
            "classLoader",
            "javaMigrations",
            "flyway",
            "flywayCode",
            "entities",
            "listener",
            "listeners",
            "defaultDirectory",
            "defaultLocation",
            "build");

    private record Setting(String method, String flag, String property, UnaryOperator<PilgrimBuilder> call) {
        @Override
        public String toString() {
            return flag;
        }
    }

    private static Setting same(String method, String pair, UnaryOperator<PilgrimBuilder> call) {
        return new Setting(method, "--" + pair, pair, call);
    }

    private static Setting on(String method, String name, UnaryOperator<PilgrimBuilder> call) {
        return new Setting(method, "--" + name, name + "=true", call);
    }

    private static Setting part(ConnectionSettings.Part part, String value) {
        return same(
                "connection",
                part.name().toLowerCase(Locale.ROOT) + "=" + value,
                builder -> builder.connection(ConnectionSettings.ofUrl(URL).with(part, value)));
    }

    static Stream<Setting> settings() {
        return Stream.concat(
                Stream.of(ConnectionSettings.Part.values())
                        .map(part -> part(part, part == ConnectionSettings.Part.DRIVER ? "mysql" : "7")),
                Stream.of(
                        same(
                                "url",
                                "url=postgres://127.0.0.1/other",
                                builder -> builder.url("postgres://127.0.0.1/other")),
                        same("directory", "directory=a,b", builder -> builder.directory("a", "b")),
                        same("env", "env=a,b", builder -> builder.env("a", "b")),
                        same("layout", "layout=goose", builder -> builder.layout("goose")),
                        on("flywaySync", "disable-flyway-sync", builder -> builder.flywaySync(false)),
                        same("adoptTable", "adopt-table=t", builder -> builder.adoptTable("t")),
                        on("redoEdited", "redo-edited", builder -> builder.redoEdited(true)),
                        on("grants", "grants", builder -> builder.grants(true)),
                        same("scratchUrl", "scratch-url=h2:x", builder -> builder.scratchUrl("h2:x")),
                        same(
                                "encoding",
                                "encoding=ISO-8859-1",
                                builder -> builder.encoding(StandardCharsets.ISO_8859_1)),
                        same("schema", "schema=s", builder -> builder.schema("s")),
                        same("table", "table=t", builder -> builder.table("t")),
                        same("historySchema", "history-schema=s", builder -> builder.historySchema("s")),
                        on("strictChecks", "strict-checks", builder -> builder.strictChecks(true)),
                        on(
                                "allowExistingTables",
                                "allow-existing-tables",
                                builder -> builder.allowExistingTables(true)),
                        on("createSchema", "create-schema", builder -> builder.createSchema(true)),
                        same(
                                "onFailure",
                                "on-failure=rollback-run",
                                builder -> builder.onFailure(OnFailure.ROLLBACK_RUN)),
                        same("pooler", "pooler=none", builder -> builder.pooler(Pooler.NONE)),
                        same("waitTimeout", "wait-timeout=7s", builder -> builder.waitTimeout(TIME)),
                        same("lockWait", "lock-wait=7s", builder -> builder.lockWait(TIME)),
                        same("lockTimeout", "lock-timeout=7s", builder -> builder.lockTimeout(TIME)),
                        same("batchRest", "batch-rest=7s", builder -> builder.batchRest(TIME)),
                        same("holdWhile", "hold-while=VALUES(1)", builder -> builder.holdWhile("VALUES(1)")),
                        same("lockRetries", "lock-retries=7", builder -> builder.lockRetries(7)),
                        same("statementTimeout", "statement-timeout=7s", builder -> builder.statementTimeout(TIME)),
                        same("scriptTimeout", "script-timeout=7s", builder -> builder.scriptTimeout(TIME)),
                        same("runTimeout", "run-timeout=7s", builder -> builder.runTimeout(TIME)),
                        on(
                                "checksumValidation",
                                "disable-checksum-validation",
                                builder -> builder.checksumValidation(false)),
                        on("strictOrdering", "strict-ordering", builder -> builder.strictOrdering(true)),
                        on("check", "validate-migration-order", builder -> builder.check(Check.MIGRATION_ORDER)),
                        on("check", "validate-checksums", builder -> builder.check(Check.CHECKSUMS)),
                        on("check", "validate-latest", builder -> builder.check(Check.LATEST)),
                        new Setting(
                                "placeholder",
                                "--placeholder=a=b",
                                "placeholders.a=b",
                                builder -> builder.placeholder("a", "b")),
                        new Setting(
                                "databaseOption",
                                "--database-option=lease-time=7s",
                                "database-options.lease-time=7s",
                                builder -> builder.databaseOption("lease-time", "7s"))));
    }

    private static Map<String, Object> state(PilgrimBuilder builder) throws IllegalAccessException {
        Map<String, Object> state = new TreeMap<>();
        for (Field field : PilgrimBuilder.class.getDeclaredFields()) {
            field.setAccessible(true);
            state.put(
                    field.getName(),
                    field.get(builder) instanceof ConnectionSettings connection
                            ? Stream.of(ConnectionSettings.Part.values())
                                    .map(connection::get)
                                    .toList()
                            : field.get(builder));
        }
        state.keySet().removeAll(WIRING);
        return state;
    }

    private static PilgrimBuilder engine() {
        return Pilgrim.builder().url(URL);
    }

    private static PilgrimBuilder cli(String... flags) {
        return new InProcessCli(Folders.temporary("home"), Map.of("PILGRIM_URL", URL)).builder(flags);
    }

    /** Without the Spring profiles, which are its default for env. */
    private static PilgrimBuilder starter(String... properties) {
        List<PilgrimBuilder> built = new ArrayList<>();
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(PilgrimAutoConfiguration.class))
                .withPropertyValues("pilgrim.url=" + URL, "pilgrim.env=")
                .withPropertyValues(properties)
                .withBean(PilgrimInitializer.class, () -> new PilgrimInitializer(() -> {}))
                .withBean(PilgrimCustomizer.class, () -> (target, builder) -> built.add(builder))
                .run(context -> assertThat(context).hasNotFailed());
        return built.get(0);
    }

    @Test
    void theDefaultsAreEqual() throws IllegalAccessException {
        assertThat(state(engine()))
                .containsKey("lockWait")
                .isEqualTo(state(cli()))
                .isEqualTo(state(starter()));
    }

    @ParameterizedTest
    @MethodSource("settings")
    void aSettingMeansTheSameInAllThree(Setting setting) throws IllegalAccessException {
        assertThat(state(setting.call().apply(engine())))
                .isNotEqualTo(state(engine()))
                .isEqualTo(state(cli(setting.flag())))
                .isEqualTo(state(starter("pilgrim." + setting.property())));
    }

    @Test
    void noSettingOfTheEngineIsLeftOut() {
        assertThat(Stream.of(PilgrimBuilder.class.getMethods())
                        .filter(method -> method.getDeclaringClass() != Object.class)
                        .map(Method::getName)
                        .filter(name -> !WIRING.contains(name)))
                .hasSameElementsAs(settings().map(Setting::method).toList());
    }

    @Test
    void aVariableHasThePropertyOfItsNameUnlessOnlyAProcessNeedsIt() {
        Set<String> properties = Project.properties().keySet();
        assertThat(InProcessCli.variables().values())
                .filteredOn(key -> !properties.contains(
                        key.toLowerCase(Locale.ROOT).replaceFirst("_", ".").replace('_', '-')))
                .containsExactlyInAnyOrder(
                        "PILGRIM_PASSWORD_FILE",
                        "PILGRIM_CLASSPATH",
                        "PILGRIM_FLYWAY_CONF",
                        "PILGRIM_SCHEMA_FILE",
                        "PILGRIM_AUTO_DUMP");
    }
}
