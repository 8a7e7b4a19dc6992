package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A new project outside the checkout, whose build finds Pilgrim as {@code mvn install} would leave it. */
final class UsersProject {
    private static final Path REPOSITORY = repository();

    final Path folder = Folders.temporary("a project");
    final Scripts scripts = new Scripts(folder.resolve("src/main/resources/migrations"));

    /** Links to this machine's repository for all else, so that nothing is fetched twice and nothing is installed. */
    private static Path repository() {
        try {
            Path repository = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "repository");
            Path local = Path.of(System.getProperty("localRepository"));
            for (String parent : List.of("", "dev")) {
                Files.createDirectories(repository.resolve(parent));
                try (Stream<Path> groups = Files.list(Files.createDirectories(local.resolve(parent)))) {
                    for (Path group : groups.filter(path -> !path.endsWith("dev") && !path.endsWith("pilgrim"))
                            .toList()) {
                        Files.createSymbolicLink(repository.resolve(local.relativize(group)), group);
                    }
                }
            }
            for (String module : List.of(
                    "pilgrim-core",
                    "integrations/pilgrim-commands",
                    "pilgrim-spring-boot-autoconfigure",
                    "pilgrim-spring-boot-starter",
                    "integrations/pilgrim-flyway",
                    "integrations/pilgrim-liquibase",
                    "integrations/pilgrim-jpa",
                    "integrations/pilgrim-maven-plugin",
                    "integrations/pilgrim-gradle-plugin",
                    "integrations/pilgrim-gradle-plugin/marker")) {
                String artifact = module.endsWith("marker")
                        ? "dev.pilgrim.gradle.plugin"
                        : Path.of(module).getFileName().toString();
                String name = artifact + "-" + Project.VERSION;
                Path built = Project.ROOT.resolve(module).resolve("target");
                Path installed =
                        Files.createDirectories(repository.resolve("dev/pilgrim/" + artifact + "/" + Project.VERSION));
                Files.copy(built.resolve(".flattened-pom.xml"), installed.resolve(name + ".pom"));
                if (!module.endsWith("marker")) {
                    Files.copy(built.resolve(name + ".jar"), installed.resolve(name + ".jar"));
                }
            }
            return repository;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The manual's one block of that language with these words. */
    static String fromManual(String language, String page, String words) {
        return Manual.blocks(language).stream()
                .filter(block -> block.page().equals(page) && block.text().contains(words))
                .findFirst()
                .orElseThrow()
                .text();
    }

    UsersProject write(String file, String text) {
        new Scripts(folder).write(file, text);
        return this;
    }

    /** A service whose database is in the profile dev, with a Java migration that needs a property, and a bean that no command may make. */
    UsersProject withService(TestDatabase database) {
        return write(
                        "src/main/resources/application-dev.properties",
                        "spring.datasource.url=%s\nspring.datasource.username=%s\nspring.datasource.password=%s\nfirst-table=by_java\n"
                                .formatted(database.jdbcUrl(), database.user(), database.password()))
                .write("src/main/resources/application.properties", "spring.profiles.default=dev\n")
                .write("src/main/java/com/example/App.java", """
                        package com.example;
                        import dev.pilgrim.api.*;
                        import org.springframework.beans.factory.annotation.Value;
                        @org.springframework.boot.autoconfigure.SpringBootApplication
                        public class App {
                            App() { System.out.println("the service has started"); }
                            public static void main(String[] arguments) { org.springframework.boot.SpringApplication.run(App.class, arguments); }
                        }
                        @org.springframework.stereotype.Component
                        class First implements JavaMigration {
                            @Value("${first-table}") String table;
                            public String id() { return "2024-01-01/1_First"; }
                            public void up(MigrationContext context) throws Exception { context.connection().createStatement().execute("CREATE TABLE " + table + " (id INT)"); }
                            public void down(MigrationContext context) throws Exception { context.connection().createStatement().execute("DROP TABLE " + table); }
                        }
                        """);
    }

    /** Returns all that it printed. */
    String run(boolean succeeds, String program, String... arguments) {
        try (Child child = start(program, arguments)) {
            assertThat(child.exitCode() == 0).as(child::output).isEqualTo(succeeds);
            return child.output();
        }
    }

    Child start(String program, String... arguments) {
        List<String> command = new ArrayList<>(
                program.equals("java")
                        ? Child.java()
                        : List.of(Child.program(program), "-Dmaven.repo.local=" + REPOSITORY));
        command.addAll(program.equals("mvn") ? List.of("-B", "-ntp", "-nsu") : List.of());
        command.addAll(List.of(arguments));
        return new Child(
                folder,
                Map.of(
                        "JAVA_HOME",
                        System.getProperty("java.home"),
                        "MAVEN_OPTS",
                        "-XX:TieredStopAtLevel=1",
                        "GRADLE_USER_HOME",
                        REPOSITORY.resolveSibling("gradle-home").toString()),
                command);
    }
}
