package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.commands.InProcessCli;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** New projects, with the manual's lines in their poms, under the real Maven. */
@Tag("slow")
class MavenPluginIT {
    private static final String PLUGIN = UsersProject.fromManual("xml", "README.md", "<plugin>");
    private static final String STARTER = UsersProject.fromManual("xml", "README.md", "<dependency>");

    private final UsersProject project = new UsersProject();

    private static String dependency(String coordinates) {
        return "<dependency><groupId>%s</groupId><artifactId>%s</artifactId></dependency>"
                .formatted((Object[]) coordinates.split(":", -1));
    }

    private void pom(String bootVersion, String properties, String dependencies, String plugins) {
        project.write("pom.xml", """
                <project>
                  <modelVersion>4.0.0</modelVersion>
                  <parent><groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-parent</artifactId><version>%s</version></parent>
                  <groupId>com.example</groupId><artifactId>app</artifactId><version>1</version>
                  <properties>%s</properties>
                  <dependencies>%s</dependencies>
                  <build><plugins>%s</plugins></build>
                </project>""".formatted(bootVersion, properties, dependencies, plugins));
    }

    private String goal(boolean succeeds, String command, String... properties) {
        return project.run(
                succeeds,
                "mvn",
                Stream.concat(Stream.of("-q", "pilgrim:" + command), Stream.of(properties))
                        .toArray(String[]::new));
    }

    @Test
    void aScriptsLife() {
        TestDatabase database = Server.MARIADB.newDatabase();
        pom("4.2.0", "", STARTER + dependency("org.mariadb.jdbc:mariadb-java-client"), PLUGIN);
        new DailyWork(project.withService(database), database, this::goal)
                .goThrough("mvn pilgrim:up", "mvn pilgrim:repair");

        TestDatabase other = database.named(database.name() + "_other");
        goal(true, "create", "-Dspring.datasource.url=" + other.jdbcUrl());
        assertThat(other.tables()).isEmpty();
    }

    @Test
    void aLiquibaseServiceConvertsAndStartsWithBoth() {
        TestDatabase database = Server.MARIADB.newDatabase();
        pom(
                "4.2.0",
                "<liquibase.version>4.33.0</liquibase.version>",
                STARTER
                        + dependency("org.mariadb.jdbc:mariadb-java-client")
                        + dependency("org.springframework.boot:spring-boot-starter-liquibase"),
                PLUGIN
                        + "<plugin><groupId>org.springframework.boot</groupId><artifactId>spring-boot-maven-plugin</artifactId></plugin>");
        project.withService(database).write("src/main/resources/db/changelog/db.changelog-master.yaml", """
                databaseChangeLog:
                  - changeSet: {id: 1, author: ann, changes: [{sql: "CREATE TABLE ${prefix}_book (id INT)"}]}
                """);
        goal(
                true,
                "convert",
                "-Dpilgrim.into=src/main/resources/migrations",
                "-Dpilgrim.changelog=db/changelog/db.changelog-master.yaml",
                "-Dspring.liquibase.parameters.prefix=old",
                "-Dpilgrim.scratch-url=" + Server.MARIADB.newDatabase().url());
        assertThat(database.tables()).isEmpty();
        project.run(true, "mvn", "-q", "package", "-Dmaven.test.skip");
        assertThat(service(true, "--pilgrim.placeholders.prefix=new")).contains("since that is converted");
        assertThat(database.tables()).containsExactly("by_java", "new_book", "pilgrim_migrations");
    }

    @Test
    void theServicesJarTakesTheNextStepThatItNames() {
        TestDatabase database = Server.MARIADB.newDatabase();
        pom(
                "3.5.16",
                "",
                STARTER + dependency("org.mariadb.jdbc:mariadb-java-client"),
                PLUGIN
                        + "<plugin><groupId>org.springframework.boot</groupId><artifactId>spring-boot-maven-plugin</artifactId></plugin>");
        project.withService(database)
                .scripts
                .add("2024-01-02/1_B.sql", "CREATE TABLE b (id INT); DROP TABLE by_hand;", "");
        goal(true, "up", "-Dpilgrim.steps=1");
        project.run(true, "mvn", "-q", "package", "-Dmaven.test.skip");

        try (Child dryRun = project.start(
                "java", "-jar", "target/app-1.jar", "--pilgrim.command=up --dry-run", "--pilgrim.validate-only=true")) {
            assertThat(dryRun.exitCode()).as(dryRun::output).isZero();
            assertThat(dryRun.out()).startsWith("--").contains("CREATE TABLE b").doesNotContain("INFO");
        }
        assertThat(service(false, "--pilgrim.command=up", "--dry-run")).contains("outside the quotes");
        assertThat(service(false, "--pilgrim.command=baseline", "2024-01-02/1_B.sql"))
                .contains("outside the quotes");
        assertThat(service(false, "--pilgrim.command=")).contains("is empty");
        assertThat(service(false)).contains("`--pilgrim.command=up` again");
        assertThat(service(false, "--pilgrim.validate-only=true"))
                .contains("`--pilgrim.command=up --pilgrim.validate-only=false`");
        assertThat(service(false, "--pilgrim.command=repair --mark-applied", "--pilgrim.validate-only=true"))
                .contains("validate-only is on");
        for (String harmful : List.of("fresh --yes", "reset --yes", "drop --yes", "redo", "down", "down --steps 9")) {
            assertThat(service(false, "--pilgrim.command=" + harmful)).contains("Nothing was changed");
        }
        assertThat(service(true, "--pilgrim.command=repair --mark-applied"))
                .contains("marked as applied")
                .doesNotContain("the service has started");
        assertThat(service(true, "--pilgrim.validate-only=true")).contains("the service has started");
        assertThat(database.tables()).containsExactly("b", "by_java", "pilgrim_migrations", "pilgrim_migrations_fail");
    }

    private String service(boolean succeeds, String... arguments) {
        return project.run(
                succeeds,
                "java",
                Stream.concat(Stream.of("-jar", "target/app-1.jar"), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    @Test
    void theRecipesForJooqAndForCi() {
        TestDatabase codegen = Server.POSTGRES.newDatabase();
        pom(
                "4.2.0",
                "<jooq.version>3.19.40</jooq.version><codegen.url>%s?user=%s&amp;password=%s</codegen.url>"
                        .formatted(codegen.jdbcUrl(), codegen.user(), codegen.password()),
                STARTER + dependency("org.postgresql:postgresql") + dependency("org.jooq:jooq"),
                UsersProject.fromManual("xml", "docs/build.md", "jooq"));
        project.write(
                        "src/main/resources/application.properties",
                        "pilgrim.segments=absent\npilgrim.port=1\nspring.datasource.url="
                                + codegen.named("absent").jdbcUrl())
                .write(
                        "src/main/java/com/example/App.java",
                        "package com.example; @org.springframework.boot.autoconfigure.SpringBootApplication class App { Object isbn = com.example.db.Tables.BOOK.ISBN; }");
        project.scripts.table("2024-01-01/1_Book.sql", "book");
        assertThat(project.run(false, "mvn", "-q", "compile")).contains("ISBN");
        project.scripts.add("2024-01-01/1_Book.sql", "CREATE TABLE book (isbn text);", "DROP TABLE book;");
        project.run(true, "mvn", "-q", "compile");

        project.write(
                "src/main/resources/application.properties",
                "spring.datasource.url=" + codegen.named("absent").jdbcUrl());
        String scratch = Server.POSTGRES.newDatabase().url();
        List<String> recipe = UsersProject.fromManual("sh", "docs/build.md", "pilgrim:lint")
                .lines()
                .map(line -> line.substring(4).replaceFirst("postgres://\\S+", scratch))
                .toList();
        recipe.forEach(line -> project.run(true, "mvn", line.split(" ", -1)));
        project.scripts.add("2024-01-02/1_Index.sql", "CREATE INDEX i ON book (isbn);", "DROP INDEX typo;");
        project.run(false, "mvn", recipe.get(0).split(" ", -1));
        assertThat(project.folder.resolve("target/pilgrim.sarif"))
                .content()
                .startsWith("{")
                .contains("create-index");
        assertThat(project.run(false, "mvn", recipe.get(1).split(" ", -1))).contains("down-fails");
    }

    @Test
    void theApplicationsSchemaDoesNotSteerAStepWithItsOwnDatabase() {
        TestDatabase own = Server.MARIADB.newDatabase();
        TestDatabase application = Server.MARIADB.newDatabase();
        application.execute("CREATE TABLE precious (id INT)");
        pom(
                "4.2.0",
                "",
                STARTER + dependency("org.mariadb.jdbc:mariadb-java-client"),
                PLUGIN.replace(
                        "</plugin>",
                        "<configuration><properties><url>%s</url><yes>true</yes></properties></configuration></plugin>"
                                .formatted(own.url().replace("&", "&amp;"))));
        project.write("src/main/resources/application.properties", "pilgrim.schema=" + application.name());
        project.scripts.table("2024-01-01/1_Book.sql", "book");
        goal(true, "fresh-from-sources");
        assertThat(application.tables()).containsExactly("precious");
        assertThat(own.tables()).contains("book");
    }

    @Test
    void aProjectWithoutSpring() {
        TestDatabase database = Server.H2.newDatabase();
        pom(
                "4.2.0",
                "",
                dependency("com.h2database:h2"),
                PLUGIN.replace(
                        "</plugin>", UsersProject.fromManual("xml", "docs/build.md", "<profiles>") + "</plugin>"));
        project.scripts.add("2024-01-01/1_A.sql", "CREATE TABLE ${owner} (id INT);", "");
        goal(true, "up", "-Dpilgrim.url=" + database.url());
        assertThat(database.tables()).contains("app");
        assertThat(goal(false, "up", "-Dpilgrim.url=" + database.url(), "-Dpilgrim.dryrun"))
                .contains("Did you mean -Dpilgrim.dry-run?");
    }

    @Test
    void flywaysPropertiesInThePomHold() {
        TestDatabase database = Server.H2.newDatabase();
        pom(
                "4.2.0",
                "<flyway.version>13.13.0</flyway.version><flyway.target>1</flyway.target><flyway.placeholders.name>first</flyway.placeholders.name>",
                dependency("com.h2database:h2"),
                PLUGIN);
        project.write("src/main/resources/db/migration/V1__a.sql", "CREATE TABLE ${name} (id INT);");
        project.write("src/main/resources/db/migration/V2__b.sql", "CREATE TABLE later (id INT);");
        goal(
                true,
                "up",
                "-Dpilgrim.layout=flyway",
                "-Dflyway.url=" + database.jdbcUrl(),
                "-Dspring.flyway.init-sqls=CREATE TABLE IF NOT EXISTS at_start (id INT)");
        assertThat(database.tables()).contains("first", "at_start").doesNotContain("later");
    }

    @Test
    void eachCommandIsAGoal() {
        assertThat(InProcessCli.commandsOfBuilds())
                .isNotEmpty()
                .allSatisfy(command -> assertThat(Project.read(
                                "integrations/pilgrim-maven-plugin/target/classes/META-INF/maven/plugin.xml"))
                        .contains("<goal>" + command + "</goal>"));
    }

    @Test
    void aUrlOfTheCallWinsOverComposeAndAddedResourcesStay() {
        TestDatabase database = Server.MARIADB.newDatabase();
        pom(
                "4.2.0",
                "",
                STARTER
                        + dependency("org.mariadb.jdbc:mariadb-java-client")
                        + dependency("org.springframework.boot:spring-boot-docker-compose"),
                PLUGIN + """
                <plugin><groupId>org.codehaus.mojo</groupId><artifactId>build-helper-maven-plugin</artifactId><version>3.6.2</version>
                  <executions><execution><goals><goal>add-resource</goal></goals>
                    <configuration><resources><resource><directory>more</directory></resource></resources></configuration>
                  </execution></executions>
                </plugin>""");
        project.write("compose.yaml", "services: {}").scripts.table("2024-01-01/1_A.sql", "a");
        new Scripts(project.folder.resolve("more/migrations")).table("2024-01-02/1_B.sql", "b");
        goal(true, "up", "-Dpilgrim.url=" + database.url());
        assertThat(database.tables()).containsExactly("a", "b", "pilgrim_migrations");
    }

    @Test
    void theCommandRunsOnTheToolchainsJdk() throws IOException {
        pom(
                "4.2.0",
                "",
                dependency("com.h2database:h2"),
                PLUGIN
                        + "<plugin><artifactId>maven-compiler-plugin</artifactId><configuration><jdkToolchain><version>99</version></jdkToolchain></configuration></plugin>");
        project.write(
                        "jdk/bin/java",
                        "#!/bin/sh\necho on the toolchain\nexec '"
                                + Child.java().get(0) + "' \"$@\"\n")
                .write(
                        "toolchains.xml",
                        "<toolchains><toolchain><type>jdk</type><provides><version>99</version></provides><configuration><jdkHome>"
                                + project.folder.resolve("jdk")
                                + "</jdkHome></configuration></toolchain></toolchains>");
        Files.setPosixFilePermissions(
                project.folder.resolve("jdk/bin/java"), PosixFilePermissions.fromString("rwx------"));
        assertThat(goal(true, "new", "-Dpilgrim.name=A", "--toolchains=toolchains.xml"))
                .contains("on the toolchain");
    }
}
