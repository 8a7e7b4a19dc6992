package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.commands.InProcessCli;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A new project, with the manual's lines in its build file, under the real Gradle and its configuration cache. */
@Tag("slow")
class GradlePluginIT {
    private final UsersProject project = new UsersProject();

    private String task(boolean succeeds, String command, String... properties) {
        String name = "pilgrim" + Character.toUpperCase(command.charAt(0)) + command.substring(1);
        return project.run(
                succeeds,
                "gradle",
                Stream.concat(Stream.of("--configuration-cache", name), Stream.of(properties))
                        .toArray(String[]::new));
    }

    @AfterEach
    void stopTheDaemonOfThisHome() {
        project.run(true, "gradle", "--stop");
    }

    @Test
    void aScriptsLife() {
        TestDatabase database = Server.MARIADB.newDatabase();
        project.withService(database)
                .write("settings.gradle.kts", "pluginManagement { repositories { mavenLocal() } }")
                .write(
                        "build.gradle.kts",
                        UsersProject.fromManual("kotlin", "README.md", "plugins")
                                + UsersProject.fromManual("kotlin", "docs/build.md", "pilgrim {")
                                + """
                        repositories { mavenLocal(); mavenCentral() }
                        dependencies {
                            implementation(platform("org.springframework.boot:spring-boot-dependencies:4.2.0"))
                            implementation("dev.pilgrim:pilgrim-spring-boot-starter:%s")
                            runtimeOnly("org.mariadb.jdbc:mariadb-java-client")
                        }
                        """.formatted(Project.VERSION));
        new DailyWork(project, database, this::task).goThrough("gradle pilgrimUp", "gradle pilgrimRepair");

        assertThat(task(true, "status", "--debug", "-Ppilgrim.format=json"))
                .contains("\"status\"")
                .doesNotContain(database.password());
        task(true, "status");
        assertThat(task(true, "status")).contains("Reusing configuration cache", "PENDING");
        String tasks = project.run(true, "gradle", "tasks", "--group=Pilgrim");
        assertThat(InProcessCli.commandsOfBuilds())
                .allSatisfy(command ->
                        assertThat(tasks).containsIgnoringCase("pilgrim" + command.replace("-", "") + " - "));

        project.write(
                "src/main/resources/migrations/2099-01-01/1_Drop.sql",
                "-- PILGRIM::UP\nDROP TABLE kept;\n-- PILGRIM::DOWN\n");
        database.execute("CREATE TABLE kept (id INT)");
        assertThat(project.run(false, "gradle", "--configuration-cache", "--max-workers=4", "pilgrimLint", "pilgrimUp"))
                .contains("[drop-table]")
                .doesNotContain("Task :pilgrimUp");
        assertThat(database.tables()).contains("kept");
    }
}
