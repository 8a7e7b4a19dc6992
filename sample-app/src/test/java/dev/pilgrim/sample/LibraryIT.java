package dev.pilgrim.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;

/** The service from its executable jar, on both Boot lines. */
class LibraryIT {
    private static final String BOOT_4 = "target/sample-app.jar";
    private static final String BOOT_3 = "boot-3/target/sample-app.jar";
    private static final String FIRST = "2024-09-28/1_CreateBook.sql";

    private final int port = Child.freePort();

    private Child start(String jar, TestDatabase database, String... properties) {
        List<String> command = Child.java("-Dserver.address=127.0.0.1", "-Dserver.port=" + port);
        Arrays.stream(properties).forEach(property -> command.add("-D" + property));
        command.addAll(List.of("-jar", jar));
        return new Child(
                Path.of("").toAbsolutePath(),
                database == null
                        ? Map.of()
                        : Map.of(
                                "LIBRARY_DB_URL",
                                database.jdbcUrl(),
                                "LIBRARY_DB_USER",
                                database.user(),
                                "LIBRARY_DB_PASSWORD",
                                database.password()),
                command);
    }

    private HttpResponse<String> send(HttpRequest.Builder request, String path) throws Exception {
        return HttpClient.newHttpClient()
                .send(
                        request.uri(URI.create("http://127.0.0.1:" + port + path))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }

    private String get(String path, String accept) throws Exception {
        return send(HttpRequest.newBuilder().header("Accept", accept), path).body();
    }

    private String get(String path) throws Exception {
        return get(path, "*/*");
    }

    @ParameterizedTest
    @ValueSource(strings = {BOOT_4, BOOT_3})
    void aJobMigratesAndProductionOnlyValidates(String jar) throws Exception {
        TestDatabase database = Server.POSTGRES.newDatabase();
        TestDatabase reader = database.reader();
        String production = "spring.profiles.active=postgres,production";

        Child refused = start(jar, reader, production);
        assertThat(refused.exitCode()).isEqualTo(1);
        assertThat(refused.output())
                .contains("APPLICATION FAILED TO START", FIRST + " is pending", "Apply the pending scripts")
                .doesNotContain("secret", "\tat ");

        Child job = start(jar, database, "spring.profiles.active=postgres", "pilgrim.migrate-and-exit=true");
        assertThat(job.exitCode()).as(job::output).isZero();
        assertThat(job.output()).contains("Applied " + FIRST).doesNotContain("Tomcat", "EntityManagerFactory");

        try (Child service = start(
                jar,
                reader,
                production,
                "management.endpoint.health.show-details=always",
                "management.endpoint.health.probes.enabled=true")) {
            service.awaitOutput("Started LibraryApplication");
            assertThat(get("/actuator/pilgrim"))
                    .startsWith("{\"status\":\"UP_TO_DATE\",\"applied\":[{\"script\":\"" + FIRST);
            assertThat(send(HttpRequest.newBuilder(), "/actuator/pilgrim").body())
                    .startsWith("{");
            assertThat(get("/actuator/pilgrim", "text/html,application/xhtml+xml,*/*;q=0.8"))
                    .contains("<h1>Up to date</h1>");
            assertThat(get("/actuator/pilgrim/" + FIRST))
                    .contains("\"state\":\"applied\"")
                    .doesNotContain("CREATE TABLE");
            assertThat(get("/actuator/health/pilgrim")).contains("\"status\":\"UP\"", "\"applied\":9");
            assertThat(get("/books"))
                    .containsSubsequence("Frankenstein", "The Pilgrim's Progress", "Pride and Prejudice");
            assertThat(get("/actuator/health/liveness")).doesNotContain("pilgrim");
            assertThat(get("/actuator/metrics/pilgrim.scripts?tag=state:applied"))
                    .contains("\"value\":9.0");
            assertThat(send(HttpRequest.newBuilder().DELETE(), "/actuator/pilgrim")
                            .statusCode())
                    .isEqualTo(405);
        }
    }

    @Test
    void withAFolderOnDiskAnEditShowsAsDriftAndANewFileAsPending() throws Exception {
        Scripts scripts = Scripts.create();
        FileSystemUtils.copyRecursively(Path.of("src/main/resources/migrations"), scripts.folder());
        try (Child service = start(BOOT_4, null, "pilgrim.directory=" + scripts.location())) {
            service.awaitOutput("Started LibraryApplication");
            HttpRequest.Builder borrow = HttpRequest.newBuilder()
                    .header("Content-Type", "application/json")
                    .POST(HttpRequest.BodyPublishers.ofString("{\"member\":\"m-17\"}"));
            assertThat(send(borrow, "/books/9780141439471/loans").statusCode()).isEqualTo(201);
            assertThat(send(borrow, "/books/9780141439471/loans").statusCode()).isEqualTo(409);

            scripts.table(FIRST, "edited").table("2025-01-01/1_New.sql", "fresh");
            assertThat(get("/actuator/pilgrim"))
                    .contains(
                            "\"status\":\"DRIFTED\"",
                            "\"drifted\":[{\"script\":\"" + FIRST,
                            "\"pending\":[{\"script\":\"2025-01-01/1_New.sql");
            assertThat(get("/actuator/pilgrim/" + FIRST)).contains("+CREATE TABLE edited");
            assertThat(get("/actuator/health/pilgrim")).contains("DOWN", FIRST + " is drifted");
        }
    }

    @Test
    void aBackfillGoesOnAfterTheStartAndAfterARestart() throws Exception {
        TestDatabase database = Server.POSTGRES.newDatabase();
        String profiles = "spring.profiles.active=postgres,backfill";
        try (Child service = start(BOOT_4, database, profiles)) {
            service.awaitOutput("Working on 2024-12-02/2_FillMemberKey.sql");
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> !get("/actuator/pilgrim").contains("\"rowsDone\":0,"));
            assertThat(get("/actuator/pilgrim"))
                    .contains("UP_TO_DATE", "\"activity\":\"running\"", "\"rowsTotal\":100000");
            assertThat(get("/actuator/pilgrim", "text/html")).contains("<progress");
            assertThat(get("/actuator/health/pilgrim")).contains("\"status\":\"UP\"", "\"background\":1");
            assertThat(get("/actuator/metrics/pilgrim.background.done")).contains("\"value\":");
            service.terminate();
            service.exitCode();
            assertThat(service.output()).doesNotContain("Background work has stopped");
        }
        try (Child service = start(
                BOOT_3, database, profiles + ",production", "pilgrim.background-work=true", "pilgrim.batch-rest=0")) {
            service.awaitOutput("Applied 2024-12-02/2_FillMemberKey.sql");
        }
        assertThat(database.value("SELECT count(member_key) FROM visit")).isEqualTo("100000");
    }

    @Test
    void runsAfterAheadOfTimeProcessing() throws Exception {
        try (Child service = start(BOOT_4, null, "spring.aot.enabled=true")) {
            service.awaitOutput("Started LibraryApplication");
            assertThat(service.output()).contains("AOT-processed");
            assertThat(get("/actuator/pilgrim")).contains("UP_TO_DATE", FIRST);
            assertThat(get("/books")).contains("Frankenstein");
        }
        assertThat(Path.of("target/classes/META-INF/native-image/dev.pilgrim/sample-app/reachability-metadata.json"))
                .content()
                .contains("\"migrations\\/**\"");
    }

    @Test
    void isSwitchedOffAtRunTimeAfterAheadOfTimeProcessing() throws Exception {
        try (Child service = start(
                BOOT_4,
                null,
                "spring.aot.enabled=true",
                "pilgrim.enabled=false",
                "spring.jpa.hibernate.ddl-auto=none")) {
            service.awaitOutput("Started LibraryApplication");
            assertThat(service.output()).contains("AOT-processed").doesNotContain("Applied " + FIRST);
            assertThat(get("/actuator/pilgrim")).contains("UNAVAILABLE", "switched off");
        }
    }
}
