package dev.pilgrim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.pilgrim.api.Check;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Finding and reading scripts, as people name and save them. */
@Isolated("it changes the default locale")
class ScriptFilesTest extends DatabaseTest {
    private static final String CLEAN =
            "-- PILGRIM::UP\nCREATE TABLE t AS SELECT 'é\n' AS id;\n-- PILGRIM::DOWN\nDROP TABLE t;\n";
    // The same as: printf '%s' "<CLEAN without its last line end>" | sha256sum
    private static final String CLEAN_CHECKSUM = "e8175320e6aeda889c611bb3bcc5b148075693144b915c8a9f46a196ef3f8865";

    @Override
    Installation installation() {
        return Server.SQLITE;
    }

    static Stream<Arguments> savedForms() {
        return Stream.of(
                arguments("clean", CLEAN.getBytes(UTF_8)),
                arguments("BOM", ("\uFEFF" + CLEAN).getBytes(UTF_8)),
                arguments("CRLF", CLEAN.replace("\n", "\r\n").getBytes(UTF_8)),
                arguments("CR", CLEAN.replace("\n", "\r").getBytes(UTF_8)),
                arguments("no last line end", CLEAN.strip().getBytes(UTF_8)),
                arguments("blank end", (CLEAN + " \t\n".repeat(20_000)).getBytes(UTF_8)),
                arguments("UTF-16LE", ("\uFEFF" + CLEAN.replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_16LE)),
                arguments("UTF-16BE", ("\uFEFF" + CLEAN).getBytes(StandardCharsets.UTF_16BE)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("savedForms")
    void everyFormHasTheSameEffectAndThePinnedChecksum(String form, byte[] bytes) {
        scripts.write(A, bytes);
        pilgrim().up();
        assertThat(ids("t")).as(form).containsExactly("é\n");
        assertThat(database.value("SELECT checksum FROM pilgrim_migrations")).isEqualTo(CLEAN_CHECKSUM);
    }

    @Test
    void bytesThatDoNotDecodeNameTheLineAndTheSetting() {
        scripts.write(A, CLEAN.getBytes(StandardCharsets.ISO_8859_1));
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll(A + ", line 2", "`encoding`");
        assertThat(pilgrim().status().scripts().get(0).problem()).contains("not valid UTF-8");
        builder().encoding(StandardCharsets.ISO_8859_1).build().up();
        assertThat(database.value("SELECT checksum FROM pilgrim_migrations")).isEqualTo(CLEAN_CHECKSUM);
        assertThat(inState(ScriptState.DRIFTED)).containsExactly(A);
    }

    @Test
    void markersMayBeIndentedOrInLowerCaseEvenUnderATurkishLocale() {
        Locale before = Locale.getDefault();
        Locale.setDefault(Locale.forLanguageTag("tr"));
        try {
            scripts.write(
                    "2024-01-01/1_I.SQL",
                    "-- a note\n  --pilgrim::up TRANSACTION:FALSE\nbegin; create table i (i); commit;\n\t--  Pilgrim::Down\ndrop table i;");
            assertThat(pilgrim().up().scripts()).hasSize(1);
            assertThat(pilgrim().status().toJson()).contains("\"applied\"", "\"missing\"");
        } finally {
            Locale.setDefault(before);
        }
        assertThat(tables()).containsExactly("i");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-- PILGRIM:DOWN", "-- PILGRIM :: DOWN", "--- PILGRIM::DOWN", "-- PILGRIM DOWN", "-- PILGRM::DOWN",
                        "-- PILGRIM::DOWNN",
                "SELECT 1; -- PILGRIM::DOWN", "PILGRIM::DOWN", "# PILGRIM::DOWN", "--\u00A0PILGRIM::DOWN",
                        "-- PILGRIM::DOWN;", "-- PILGRIM::UP",
                "-- PILGRIM::DOWN transactoin:false", "-- PILGRIM::DOWN timeout:soon", "-- PILGRIM::END",
                        "-- PILGRIM::BEGIN", "/* open"
            })
    void aLineThatNearlyIsAMarkerIsAnError(String line) {
        scripts.write(A, "-- PILGRIM::UP\nCREATE TABLE t (id);\n" + line + "\nDROP TABLE t;\n-- PILGRIM::DOWN");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining(A + ", line 3");
        assertThat(database.tables()).isEmpty();
    }

    @Test
    void aMarkerInAStringOrABlockCommentIsText() {
        apply(
                "-- Pilgrim: update the table, up to date\nCREATE TABLE t AS SELECT '\n-- PILGRIM::DOWN\n' AS id; /*\n-- PILGRIM::DOWN\n*/");
        assertThat(ids("t")).containsExactly("\n-- PILGRIM::DOWN\n");
    }

    @Test
    void sqlAboveUpAndDownBeforeUpAreErrors() {
        scripts.write(A, "SELECT 1;\n-- PILGRIM::UP\n-- PILGRIM::DOWN");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("line 1: there is SQL above");
        scripts.write(A, "-- PILGRIM::DOWN\n-- PILGRIM::UP");
        assertThatThrownBy(pilgrim()::up).hasMessageContaining("line 2: UP stands below DOWN");
    }

    @Test
    void aFileThatLacksAMarkerIsIgnoredByName() {
        scripts.write(A, "-- PILGRIM::UP\nCREATE TABLE a (id);")
                .write(B, "it's no SQL")
                .table(C, "c");
        assertThat(pilgrim().up().scripts()).containsExactly(C);
        assertThat(pilgrim().validate().scripts(ScriptState.IGNORED))
                .extracting(ScriptStatus::problem)
                .containsExactly(
                        "it lacks the marker -- PILGRIM::DOWN",
                        "it lacks the markers -- PILGRIM::UP and -- PILGRIM::DOWN");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1_A.sql",
                "2030-01-02/3-AddIndex.sql",
                "2030-01-02/A.sql",
                "2023-02-29/1_A.sql",
                "2030-1-2/1_A.sql",
                "2030-01-02/more/1_A.sql"
            })
    void aMisnamedFileIsAnErrorThatSaysHowToNameIt(String name) {
        scripts.table(name, "a");
        assertThatThrownBy(pilgrim()::up).hasMessageContainingAll(name, "YYYY-MM-DD/<number>_<name>.sql");
    }

    @Test
    void ordersByDateNumberAndNameAndSkipsWhatIsNoScript() throws IOException {
        List<String> ids = List.of(
                "2023-12-31/99999999999999999999999_Z.sql",
                "2024-02-29/2_B b.sql",
                "2024-02-29/002_a.sql",
                "2024-02-29/10_A.sql");
        Scripts linked = Scripts.create().add("old/" + ids.get(0), "", "");
        Files.createSymbolicLink(scripts.folder().resolve("link"), linked.folder());
        ids.subList(1, 4).forEach(id -> scripts.add("group/" + id, "", ""));
        Stream.of("README.md", ".DS_Store", "group/2024-02-29/._1_A.sql", "..data/1.sql")
                .forEach(name -> scripts.write(name, "x"));

        assertThatThrownBy(() ->
                        Pilgrim.builder().directory(scripts.location()).build().check(Set.of(Check.MIGRATION_ORDER)))
                .hasMessageContaining(ids.get(1) + " and " + ids.get(2));
        assertThatThrownBy(builder().strictOrdering(true).build()::up).hasMessageContaining("same date and number");
        assertThat(pilgrim().up().scripts()).isEqualTo(ids);
    }

    @Test
    void twoScriptsWithOneIdAreAnError() {
        scripts.table(A, "a");
        String other = Scripts.create().table(A.toLowerCase(Locale.ROOT), "b").location();
        assertThatThrownBy(builder().directory(scripts.location(), other).build()::up)
                .hasMessageContainingAll("two scripts have the id", other);
        assertThat(builder()
                        .directory(scripts.location(), "file:" + scripts.location())
                        .build()
                        .up()
                        .scripts())
                .containsExactly(A);
    }

    @Test
    void onlyTheDefaultLocationMayBeAbsent() {
        assertThatThrownBy(builder().directory("classpath:nowhere").build()::up)
                .hasMessageContaining("classpath:nowhere does not exist");
        assertThat(builder()
                        .directory()
                        .defaultDirectory("nowhere")
                        .build()
                        .up()
                        .scripts())
                .isEmpty();
    }

    @Test
    void vendorStandsForTheDatabase() {
        scripts.table("sqlite/" + A, "a").table("h2/" + B, "b");
        assertThat(builder()
                        .directory(scripts.location() + "/{vendor}")
                        .build()
                        .up()
                        .scripts())
                .containsExactly(A);
    }

    @Test
    void anUnknownTargetSuggestsTheNearest() {
        scripts.table(A, "a").table(B, "b");
        assertThatThrownBy(() -> pilgrim().upTo("2024-01-02/1_Bee.sql")).hasMessageContaining("Did you mean " + B);
        assertThatThrownBy(() -> pilgrim().downTo(A)).hasMessageContaining("is not applied");
    }

    @Test
    void aRenamedFileDoesNotRunAgainEvenWithoutValidation() {
        scripts.add(A, "", "").add(B, "CREATE TABLE IF NOT EXISTS t (id); INSERT INTO t VALUES (1);", "");
        pilgrim().up();
        scripts.delete(B).add(C, "CREATE TABLE IF NOT EXISTS t (id); INSERT INTO t VALUES (1);", "");
        assertThatThrownBy(builder().checksumValidation(false).build()::up)
                .hasMessageContaining("same text as the missing " + B);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void findsScriptsInAJarWithOrWithoutFolderEntries(boolean folders) throws IOException {
        Path jar = scripts.folder().resolve("a b.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), new Manifest())) {
            if (folders) {
                out.putNextEntry(new JarEntry("db/"));
            }
            for (String name : List.of("db/2024-01-01/1_Cafe\u0301.sql", "db/.hidden/1.sql", "dbx/1.sql")) {
                out.putNextEntry(new JarEntry(name));
                out.write(CLEAN.getBytes(UTF_8));
            }
        }
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {jar.toUri().toURL()}, getClass().getClassLoader())) {
            assertThat(builder()
                            .classLoader(loader)
                            .directory("classpath:db")
                            .build()
                            .up()
                            .scripts())
                    .containsExactly("2024-01-01/1_Café.sql");
        }
    }

    @Test
    void aDriftedScriptShowsAsADiff() {
        String lines =
                IntStream.rangeClosed(1, 12).mapToObj(i -> "-- " + i + "\n").collect(Collectors.joining());
        apply(lines);
        scripts.add(A, lines.replace("-- 2\n", "-- two\n").replace("-- 11\n", ""), "");
        assertThat(pilgrim().details(List.of(A)).get(0).diff().lines().filter(line -> !line.startsWith(" ")))
                .containsExactly(
                        "--- applied/" + A,
                        "+++ file/" + A,
                        "@@ -1,6 +1,6 @@",
                        "--- 2",
                        "+-- two",
                        "@@ -9,7 +9,6 @@",
                        "--- 11");
    }
}
