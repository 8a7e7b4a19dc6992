package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.commands.InProcessCli;
import dev.pilgrim.release.Manual.Example;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.io.StringReader;
import java.lang.reflect.Constructor;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.handler.NoUnboundElementsBindHandler;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import tools.jackson.databind.ObjectMapper;

/** The manual's examples compile, run or parse. */
class ManualExamplesTest {
    private static final String IMPORTS = Stream.of(
                    "dev.pilgrim",
                    "dev.pilgrim.api",
                    "dev.pilgrim.api.schema",
                    "dev.pilgrim.test",
                    "dev.pilgrim.flyway",
                    "org.flywaydb.core",
                    "org.springframework.boot.test.context",
                    "org.springframework.jdbc.core",
                    "java.sql",
                    "java.util",
                    "javax.sql",
                    "org.junit.jupiter.api",
                    "org.springframework.stereotype",
                    "org.springframework.beans.factory.annotation")
            .map(name -> "import " + name + ".*;")
            .collect(Collectors.joining());

    private static final String BIG_TABLES = "docs/big-tables.md";

    private final TestDatabase database = Server.H2.newDatabase();
    private final Scripts scripts =
            Scripts.create().write("2024-01-01/1_Readme.sql", sql().get(0).text());
    private final PilgrimBuilder builder =
            Pilgrim.builder().url(database.url()).directory(scripts.location()).env("dev");

    static List<Example> sql() {
        return Manual.blocks("sql").stream()
                .filter(example -> !example.page().equals(BIG_TABLES))
                .toList();
    }

    static List<Example> properties() {
        return Manual.blocks("properties");
    }

    static List<Example> commands() {
        return Manual.calls("pilgrim").stream()
                .filter(call -> !call.text().matches("pilgrim repair( .*FLAG)?"))
                .toList();
    }

    @Test
    void scriptsGoUpAndDownAndLintAcceptsTheRest() {
        int number = 1;
        for (Example example : sql().subList(1, sql().size())) {
            String id = "2024-01-01/" + ++number + "_Example.sql";
            if (example.text().contains("PILGRIM::UP")) {
                scripts.write(id, example.text());
            } else {
                Scripts alone = Scripts.create().add(id, example.text(), "");
                assertThat(Pilgrim.builder()
                                .url(database.url())
                                .directory(alone.location())
                                .build()
                                .tools()
                                .lint()
                                .passed())
                        .as("%s", example)
                        .isTrue();
            }
        }
        assertThat(builder.build().up().scripts()).hasSizeGreaterThan(1);
        builder.build().reset();
        assertThat(database.tables()).containsExactly("pilgrim_migrations");
    }

    @Test
    void aNewRequiredColumnTakesThreeDeploys() {
        TestDatabase library = Server.POSTGRES.newDatabase();
        List<String> steps = Manual.blocks("sql").stream()
                .filter(example -> example.page().equals(BIG_TABLES))
                .map(Example::text)
                .skip(1)
                .toList();
        Scripts deployed = Scripts.create()
                .add(
                        "2026-01-01/1_Book.sql",
                        "CREATE TABLE book (id int PRIMARY KEY, title text); INSERT INTO book SELECT i, 'T' || i FROM generate_series(1, 20000) i;",
                        "DROP TABLE book;")
                .write("2026-02-01/1_AddSlug.sql", steps.get(0))
                .write("2026-03-01/1_FillSlug.sql", steps.get(1));
        Pilgrim pilgrim = Pilgrim.builder()
                .url(library.url())
                .directory(deployed.location())
                .strictChecks(true)
                .build();
        assertThat(pilgrim.up().background()).containsExactly("2026-03-01/1_FillSlug.sql");
        for (int i = 2; i < steps.size(); i++) {
            deployed.write("2026-04-01/" + i + "_Require.sql", steps.get(i));
        }
        assertThat(pilgrim.tools().lintSince("2026-01-01/1_Book.sql").passed()).isTrue();
        assertThatThrownBy(pilgrim::up).hasMessageContaining("pilgrim finish");
        for (String query : Manual.blocks("properties").stream()
                .flatMap(block -> block.text().lines())
                .filter(line -> line.contains("pg_stat_replication"))
                .toList()) {
            Pilgrim.builder()
                    .url(library.url())
                    .directory(deployed.location())
                    .holdWhile(query.split("=", 2)[1])
                    .build()
                    .finish();
        }
        assertThat(pilgrim.up().scripts()).hasSize(3);
        assertThat(library.value(
                        "SELECT attnotnull FROM pg_attribute WHERE attrelid = 'book'::regclass AND attname = 'slug'"))
                .isEqualTo("t");
    }

    @Test
    void javaCompilesAndItsMigrationsRun() throws Exception {
        Path folder = Folders.temporary("examples");
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-cp", System.getProperty("java.class.path")));
        List<String> classes = new ArrayList<>();
        for (Example example : Manual.blocks("java")) {
            String name = "Example" + arguments.size();
            String text = example.text();
            Pattern.compile("(?m)^class (\\w+) (implements|extends) \\w+Migration")
                    .matcher(text)
                    .results()
                    .filter(found -> !example.page().equals(BIG_TABLES))
                    .forEach(found -> classes.add(found.group(1)));
            String members = text.startsWith("@") ? text : "void run(DataSource dataSource) {" + text + "}";
            arguments.add(Files.writeString(
                            folder.resolve(name + ".java"),
                            text.startsWith("package ")
                                    ? text
                                    : IMPORTS
                                            + (text.contains("\nclass ")
                                                    ? text
                                                    : "class " + name + " {" + members + "}"))
                    .toString());
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            List<JavaMigration> migrations = new ArrayList<>();
            for (String name : classes) {
                Constructor<?> constructor = loader.loadClass(name).getDeclaredConstructor();
                constructor.setAccessible(true);
                migrations.add((JavaMigration) constructor.newInstance());
            }
            Pilgrim pilgrim = builder.javaMigrations(migrations).build();
            pilgrim.upTo("2024-09-28/1_CreatePost");
            database.execute("INSERT INTO post (title) VALUES ('A title')");
            pilgrim.up();
        }
        assertThat(database.query("SELECT slug FROM post")).containsExactly("A-title");
    }

    @ParameterizedTest
    @MethodSource("properties")
    void propertiesBind(Example example) throws IOException {
        Properties given = new Properties();
        given.load(new StringReader(example.text()));
        assertThatCode(() -> new Binder(new MapConfigurationPropertySource(given))
                        .bind(
                                "pilgrim",
                                Bindable.of(PilgrimProperties.class),
                                new NoUnboundElementsBindHandler(BindHandler.DEFAULT)))
                .doesNotThrowAnyException();
        assertThat(given.stringPropertyNames())
                .filteredOn(name -> name.contains(".pilgrim."))
                .isSubsetOf(Project.properties().keySet());
    }

    @Test
    void variablesInManifestsAreProperties() {
        assertThat(Manual.blocks("yaml").stream()
                        .flatMap(block -> Pattern.compile("PILGRIM_(\\w+)")
                                .matcher(block.text())
                                .results())
                        .map(found -> "pilgrim."
                                + found.group(1).toLowerCase(Locale.ROOT).replace('_', '-')))
                .isNotEmpty()
                .isSubsetOf(Project.properties().keySet());
    }

    @ParameterizedTest
    @MethodSource("commands")
    void commandLinesParse(Example call) {
        scripts.write("lib/README", "");
        String[] words =
                call.text().replaceAll(" +[#>].*| \\.\\.\\.|'|^pilgrim ", "").split(" +");
        assertThatCode(() -> new InProcessCli(scripts.folder(), Map.of())
                        .builder(words)
                        .build())
                .doesNotThrowAnyException();
    }

    @Test
    void mavenCallsNameProfilesThatExist() {
        String poms = Project.read("pom.xml") + Project.read("pilgrim-core/pom.xml");
        assertThat(Manual.calls("mvn").stream()
                        .flatMap(call -> Pattern.compile(" -P(\\w+)")
                                .matcher(call.text())
                                .results()))
                .isNotEmpty()
                .allSatisfy(profile -> assertThat(poms).contains("<id>" + profile.group(1) + "</id>"));
    }

    @Test
    void theStatusDocumentHasTheRealKeys() {
        assertThat(Manual.blocks("json").stream()
                        .flatMap(block -> JsonKeys.paths("", new ObjectMapper().readTree(block.text())))
                        .map(path -> "status gives " + path))
                .isNotEmpty()
                .isSubsetOf(Project.read("testing/pilgrim-release-tests/api/json.txt")
                        .lines()
                        .toList());
    }

    @Test
    void eachArtifactIsOfThisVersion() {
        assertThat(Stream.concat(Manual.blocks("xml").stream(), Manual.blocks("kotlin").stream())
                        .map(Example::text)
                        .filter(text -> text.contains("dev.pilgrim")))
                .hasSizeGreaterThan(2)
                .allMatch(text -> text.contains(Project.VERSION));
    }
}
