package dev.pilgrim.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.Repair;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The story of the manual's page on production, with real processes: a job for each release, and an old instance that only validates.
 * The command line of each release in {@code RELEASED_JARS} validates each history too.
 */
@Tag("slow")
class RollingDeployIT {
    private static final String VIEW = "repeatable/titles.sql";
    private static final String ADD_YEAR = "2025-01-01/1_AddYear.sql";
    private static final String NAME_IS_UNIQUE = "2025-02-01/1_NameIsUnique.sql";
    private static final String HOTFIX = "2025-03-01/1_Hotfix.sql";
    private static final String WITHOUT_JPA =
            "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration,org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration";

    private static final List<String> RELEASED_JARS = Stream.of(
                    System.getenv().getOrDefault("RELEASED_JARS", "").split(File.pathSeparator))
            .filter(jar -> !jar.isEmpty())
            .toList();
    private static final HttpClient CLIENT = HttpClient.newHttpClient();

    private final Scripts old = release();
    private final Scripts next = release();
    private final List<Integer> answers = new CopyOnWriteArrayList<>();
    private TestDatabase database;

    /** The service's Java migration needs the table book. */
    private static Scripts release() {
        return Scripts.create()
                .add(
                        "2024-01-01/1_Book.sql",
                        "CREATE TABLE book (isbn VARCHAR(13) PRIMARY KEY, title VARCHAR(200), sort_title VARCHAR(200));",
                        "DROP TABLE book;")
                .write(VIEW, view("isbn"));
    }

    private static String view(String columns) {
        return "-- PILGRIM::UP\nCREATE OR REPLACE VIEW titles AS SELECT " + columns + " FROM book;";
    }

    private Child start(Scripts release, String... properties) throws URISyntaxException {
        // The service itself has no driver for MariaDB.
        Path driver = Path.of(org.mariadb.jdbc.Driver.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        List<String> command = Child.java(
                "-Dloader.path=" + driver,
                "-cp",
                "target/sample-app.jar",
                "org.springframework.boot.loader.launch.PropertiesLauncher",
                "--spring.autoconfigure.exclude=" + WITHOUT_JPA,
                "--spring.main.lazy-initialization=true",
                "--pilgrim.status-cache=0",
                "--pilgrim.directory=" + release.location());
        command.addAll(List.of(properties));
        return new Child(
                Path.of("").toAbsolutePath(),
                Map.of(
                        "SPRING_DATASOURCE_URL",
                        database.jdbcUrl(),
                        "SPRING_DATASOURCE_USERNAME",
                        database.user(),
                        "SPRING_DATASOURCE_PASSWORD",
                        database.password()),
                command);
    }

    private Child service(Scripts release, int port) throws URISyntaxException {
        return start(release, "--pilgrim.validate-only=true", "--server.port=" + port)
                .awaitOutput("Started LibraryApplication");
    }

    private void job(Scripts release, int exitCode) throws URISyntaxException {
        Child job = start(release, "--pilgrim.migrate-and-exit=true");
        assertThat(job.exitCode()).as(job::output).isEqualTo(exitCode);
    }

    private static int health(int port) {
        try {
            return CLIENT.send(
                            HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/actuator/health"))
                                    .build(),
                            HttpResponse.BodyHandlers.discarding())
                    .statusCode();
        } catch (IOException | InterruptedException e) {
            return 0;
        }
    }

    private void oldReleaseRestarts() throws URISyntaxException {
        int port = Child.freePort();
        try (Child again = service(old, port)) {
            assertThat(health(port)).as(again::output).isEqualTo(200);
        }
    }

    /** The first release knows of no earlier texts and no kept scripts, so it gets the files of the last deploy. */
    private void firstReleaseValidates(Scripts release, int exitCode, String says) {
        for (String jar : RELEASED_JARS) {
            Child check = new Child(
                    Path.of("").toAbsolutePath(),
                    Map.of("PILGRIM_URL", database.url()),
                    Child.java("-jar", jar, "validate", "--dir", release.location()));
            assertThat(check.exitCode()).as(check::output).isEqualTo(exitCode);
            assertThat(check.output()).contains(says);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MARIADB"})
    void theOldInstanceStaysHealthyAndCanRestart(Server server) throws Exception {
        database = server.newDatabase();
        job(old, 0);
        int port = Child.freePort();
        ScheduledExecutorService prober = Executors.newSingleThreadScheduledExecutor();
        try (Child instance = service(old, port)) {
            Future<?> probing =
                    prober.scheduleWithFixedDelay(() -> answers.add(health(port)), 0, 300, TimeUnit.MILLISECONDS);
            deploy();
            failedDeploy();
            viewOnlyDeploy();
            rollbackAndHotfix();
            assertThat(probing.isDone()).isFalse();
            prober.shutdown();
            assertThat(prober.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
            assertThat(answers).as(instance::output).hasSizeGreaterThan(10).containsOnly(200);
        } finally {
            prober.shutdownNow();
        }
    }

    private void deploy() throws URISyntaxException {
        job(next.add(ADD_YEAR, "ALTER TABLE book ADD published INT;", "ALTER TABLE book DROP COLUMN published;"), 0);
        oldReleaseRestarts();
        firstReleaseValidates(old, 0, "Valid");
    }

    private void failedDeploy() throws URISyntaxException {
        database.execute("INSERT INTO book (isbn, title) VALUES ('1', 'Emma'), ('2', 'Emma')");
        String index = "CREATE UNIQUE INDEX " + (database.server() == Server.POSTGRES ? "CONCURRENTLY " : "")
                + "one_title ON book (title);";
        job(
                next.add(
                        NAME_IS_UNIQUE,
                        "ALTER TABLE book ADD name VARCHAR(9);\n" + index,
                        "ALTER TABLE book DROP COLUMN name;"),
                1);
        oldReleaseRestarts();
        firstReleaseValidates(next, 1, NAME_IS_UNIQUE + " has failed");
        database.execute("DELETE FROM book WHERE isbn = '2'");
        job(next, 0);
        firstReleaseValidates(old, 0, "Valid");
    }

    private void viewOnlyDeploy() throws URISyntaxException {
        job(next.write(VIEW, view("isbn, title")), 0);
        oldReleaseRestarts();
        firstReleaseValidates(next, 0, "Valid");
    }

    private void rollbackAndHotfix() throws URISyntaxException {
        job(old, 0);
        assertThat(database.query("SELECT title FROM titles"))
                .as("the newer view stays")
                .containsExactly("Emma");
        oldReleaseRestarts();
        firstReleaseValidates(next, 0, "Valid");

        Scripts hotfix = release().table(HOTFIX, "fixed");
        job(hotfix, 1);
        Pilgrim commandLine = Pilgrim.builder()
                .url(database.url())
                .directory(hotfix.location())
                .build();
        Stream.of(ADD_YEAR, NAME_IS_UNIQUE).forEach(id -> commandLine.repair(Repair.KEEP, id));
        job(hotfix, 0);
        oldReleaseRestarts();
        firstReleaseValidates(next.table(HOTFIX, "fixed"), 0, "Valid");
    }
}
