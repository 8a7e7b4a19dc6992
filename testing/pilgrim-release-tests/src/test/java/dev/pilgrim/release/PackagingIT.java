package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What mvn install puts into a repository. */
class PackagingIT {
    private static Path built(String module, String ending) {
        return Project.ROOT.resolve(
                module + "/target/" + Path.of(module).getFileName() + "-" + Project.VERSION + ending);
    }

    @ParameterizedTest
    @CsvSource({
        "pilgrim-core, dev.pilgrim.core",
        "pilgrim-cli, dev.pilgrim.cli",
        "integrations/pilgrim-commands, dev.pilgrim.commands",
        "integrations/pilgrim-flyway, dev.pilgrim.flyway",
        "integrations/pilgrim-liquibase, dev.pilgrim.liquibase",
        "integrations/pilgrim-jpa, dev.pilgrim.jpa",
        "integrations/pilgrim-test, dev.pilgrim.test",
        "integrations/pilgrim-maven-plugin, dev.pilgrim.maven",
        "pilgrim-spring-boot-autoconfigure, dev.pilgrim.boot",
        "pilgrim-spring-boot-starter, dev.pilgrim.boot.starter"
    })
    void aModuleHasANameSourcesJavadocAndAPomThatStandsAlone(String module, String name) throws IOException {
        try (JarFile jar = new JarFile(built(module, ".jar").toFile())) {
            assertThat(jar.getManifest().getMainAttributes().getValue("Automatic-Module-Name"))
                    .isEqualTo(name);
            assertThat(jar.stream().map(ZipEntry::getTime).distinct())
                    .as("the times of a reproducible jar")
                    .hasSize(1);
        }
        assertThat(built(module, "-sources.jar")).isNotEmptyFile();
        assertThat(built(module, "-javadoc.jar")).isNotEmptyFile();
        assertThat(Project.read(module + "/target/.flattened-pom.xml"))
                .contains("<name>", "<description>", "<license>")
                .doesNotContain("<parent>", "<scope>test", "${", "<repositor");
    }

    @Test
    void theStarterBringsNoDriverAndNoTestLibrary() {
        Pattern dependency = Pattern.compile("(?s)<dependency>.*?<artifactId>(.*?)<.*?</dependency>");
        assertThat(Stream.of(
                                "pilgrim-spring-boot-starter",
                                "pilgrim-spring-boot-autoconfigure",
                                "integrations/pilgrim-flyway",
                                "integrations/pilgrim-jpa",
                                "integrations/pilgrim-commands",
                                "pilgrim-core")
                        .flatMap(module -> dependency
                                .matcher(Project.read(module + "/target/.flattened-pom.xml"))
                                .results())
                        .filter(found -> !found.group().contains("<optional>true")
                                && !found.group().contains("<scope>provided"))
                        .map(found -> found.group(1)))
                .containsExactlyInAnyOrder(
                        "pilgrim-spring-boot-autoconfigure",
                        "spring-boot-starter-jdbc",
                        "pilgrim-flyway",
                        "pilgrim-jpa",
                        "pilgrim-core",
                        "pilgrim-core",
                        "pilgrim-core",
                        "pilgrim-core",
                        "pilgrim-commands",
                        "pilgrim-flyway",
                        "picocli",
                        "tomlj",
                        "spring-boot-autoconfigure",
                        "jspecify",
                        "slf4j-api");
        assertThat(Project.read("pilgrim-spring-boot-autoconfigure/target/.flattened-pom.xml"))
                .containsPattern("(?s)<exclusion>[^x]*?tomlj");
    }

    @Test
    void theEnginesStackTracesHaveLineNumbers() {
        assertThat(catchThrowable(() -> Pilgrim.builder().table(""))
                        .getStackTrace()[0]
                        .getLineNumber())
                .isPositive();
    }

    static Path unpackedArchive(String name) throws IOException {
        Path folder = Files.createDirectory(Folders.temporary("archive").resolve(name));
        try (FileSystem zip = FileSystems.newFileSystem(
                        built("pilgrim-cli", "-bin.zip"), Map.of("enablePosixFileAttributes", true));
                Stream<Path> entries = Files.walk(zip.getPath("/"))) {
            for (Path entry : entries.filter(Files::isRegularFile).toList()) {
                Path file =
                        folder.resolve(entry.subpath(1, entry.getNameCount()).toString());
                Files.createDirectories(file.getParent());
                Files.setPosixFilePermissions(Files.copy(entry, file), Files.getPosixFilePermissions(entry));
            }
        }
        return folder;
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void theLauncherMakesItsOwnClassDataArchiveAndNeedsNone() throws IOException {
        Path folder = unpackedArchive("plain");
        Path cache = Files.createDirectory(folder.resolve("cache"));
        List<String> status = List.of(
                folder.resolve("bin/pilgrim").toString(),
                "status",
                "--url",
                "sqlite:none.db",
                "--dir",
                ".",
                "--format",
                "json");
        Map<String, String> environment = Map.of(
                "JAVA_HOME",
                System.getProperty("java.home"),
                "XDG_CACHE_HOME",
                cache.toString(),
                "JAVA_OPTS",
                "-Xlog:class+load:file=loaded.log");
        Consumer<Child> givesTheStatusAlone = run -> {
            assertThat(run.exitCode()).as(run::output).isZero();
            assertThat(run.out()).startsWith("{").endsWith("}\n");
            assertThat(run.err()).isEmpty();
        };
        List.of(new Child(folder, environment, status), new Child(folder, environment, status))
                .forEach(givesTheStatusAlone);
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofSeconds(2))
                .untilAsserted(() -> {
                    givesTheStatusAlone.accept(new Child(folder, environment, status));
                    assertThat(Files.readString(folder.resolve("loaded.log")))
                            .contains("dev.pilgrim.Pilgrim source: shared objects file");
                });

        try (Stream<Path> files = Files.find(cache, 3, (file, attributes) -> file.endsWith("archive.jsa"))) {
            Path archive = files.findFirst().orElseThrow();
            byte[] damaged = Files.readAllBytes(archive);
            Arrays.fill(damaged, damaged.length / 4, damaged.length / 2, (byte) 7);
            Files.delete(archive);
            Files.write(archive, damaged);
        }
        givesTheStatusAlone.accept(new Child(folder, environment, status));
        // Even root cannot make a folder in a file.
        givesTheStatusAlone.accept(new Child(
                folder,
                Map.of(
                        "JAVA_HOME",
                        System.getProperty("java.home"),
                        "XDG_CACHE_HOME",
                        folder.resolve("LICENSE").toString()),
                status));
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void theLauncherHasOneMakerAtATimeAndReplacesAKilledOne() throws IOException {
        Path folder = unpackedArchive("busy");
        // This java lists a class in each run. As a maker, it notes its start and waits for the test.
        Path java = Files.writeString(
                Files.createDirectories(folder.resolve("jdk/bin")).resolve("java"), """
                #!/bin/sh
                for option; do
                  case $option in
                    -XX:DumpLoadedClassList=*) echo java/lang/Object >"${option#*=}" ;;
                    -Xshare:dump)
                      echo started >>makers
                      for _ in $(seq 120); do [ -e done ] || sleep 1; done ;;
                  esac
                done
                """);
        assertThat(java.toFile().setExecutable(true)).isTrue();
        Map<String, String> environment =
                Map.of("JAVA_HOME", folder.resolve("jdk").toString(), "XDG_CACHE_HOME", folder.toString());
        Consumer<String> run = command -> assertThat(new Child(
                                folder,
                                environment,
                                List.of(folder.resolve("bin/pilgrim").toString(), command))
                        .exitCode())
                .isZero();
        Path makers = Files.createFile(folder.resolve("makers"));
        try {
            Stream.of("up", "status", "down", "lint", "redo").forEach(run);
            await().during(Duration.ofSeconds(1))
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> Files.readAllLines(makers).size() == 1);

            try (Stream<Path> marks = Files.find(folder, 3, (file, attributes) -> file.endsWith("making"))) {
                Files.setLastModifiedTime(marks.findFirst().orElseThrow(), FileTime.fromMillis(0));
            }
            run.accept("up");
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> Files.readAllLines(makers).size() == 2);
        } finally {
            Files.createFile(folder.resolve("done"));
        }
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void theArchivesLauncherRunsThroughALinkAndListsTheDrivers() throws IOException {
        Path folder = unpackedArchive("with a blank");
        Path link = Files.createSymbolicLink(folder.resolveSibling("pilgrim"), Path.of("with a blank/bin/pilgrim"));
        Map<String, String> environment = Map.of(
                "JAVA_HOME",
                System.getProperty("java.home"),
                "JAVA_OPTS",
                "-Xmx64m -Xss1m",
                "XDG_CACHE_HOME",
                folder.toString());
        Child written = new Child(folder, environment, List.of(link.toString(), "new", "Two words"));
        assertThat(written.exitCode()).as(written::output).isZero();
        assertThat(written.out()).contains("1_Two_words.sql");
        assertThat(new Child(folder, environment, List.of(link.toString(), "--up", "--down")).exitCode())
                .isEqualTo(2);
        assertThat(folder.resolve("bin/pilgrim.cmd")).content().contains("pilgrim.jar\" %*\r\n");
        assertThat(folder.resolve("THIRD-PARTY.txt"))
                .content()
                .contains(
                        "postgresql",
                        "mariadb-java-client",
                        "mysql-connector-j",
                        "sqlite-jdbc",
                        ":h2:",
                        "mssql-jdbc",
                        "ojdbc11",
                        "LGPL")
                .doesNotContain("junit", "Unknown");
    }
}
