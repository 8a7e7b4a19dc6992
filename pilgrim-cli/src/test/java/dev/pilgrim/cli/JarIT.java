package dev.pilgrim.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pilgrim.testing.Census;
import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.PublicSchema;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The built jar against real servers. */
class JarIT {
    private static final String A = "2024-01-01/1_A.sql";

    @ParameterizedTest
    @MethodSource("dev.pilgrim.testing.PublicSchema#all")
    void aPublicSchemaGoesUpAndDown(PublicSchema schema) {
        TestDatabase database = schema.server().newDatabase();
        Scripts scripts = schema.scripts();
        Jar.run(database, scripts, "--up");
        assertThat(Census.of(database)).isEqualTo(schema.census());
        if (schema.down() != null) {
            Jar.run(database, scripts, "--down");
            assertThat(database.tables()).containsExactly("pilgrim_migrations");
        }
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"SPANNER", "CLICKHOUSE"})
    void bringsTheDriverOfEachDatabase(Server server) {
        TestDatabase database = server.newDatabase();
        Child run = Jar.run(database, Scripts.create().table(A, "a"), "up", "--verbose");
        assertThat(run.out()).contains("Applied 1 script").doesNotContain("Migrating");
        assertThat(run.err())
                .contains("Migrating jdbc:", A + ":2 CREATE TABLE a", "0 rows")
                .doesNotContain("secret", "SLF4J");
    }

    @Test
    void takesTheConnectionInPartsAndLogsNotices() {
        TestDatabase database = Server.POSTGRES.newDatabase();
        Scripts scripts = Scripts.create().add(A, "DO $$ BEGIN RAISE NOTICE E'hello\\nerror: forged'; END $$;", "");
        Child run = Jar.start(
                Map.of(),
                "--driver",
                "postgres",
                "--username",
                database.user(),
                "--password",
                database.password(),
                "--host",
                database.host(),
                "--port",
                "" + database.port(),
                "--segments",
                database.name(),
                "--args",
                "a=1&b=2",
                "--dir",
                scripts.location(),
                "--up");
        assertThat(run.exitCode()).isZero();
        assertThat(run.err()).contains(A + ": hello error: forged");
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRES", "MARIADB"})
    void connectsThroughAUnixSocket(Server server) {
        TestDatabase database = server.newDatabase();
        boolean postgres = server == Server.POSTGRES;
        String socket = database.value(postgres ? "SHOW unix_socket_directories" : "SELECT @@socket");
        assumeTrue(
                Files.exists(postgres ? Path.of(socket, ".s.PGSQL." + database.port()) : Path.of(socket)),
                "the server is in a container");
        String credentials = "://" + database.user() + ":" + database.password() + "@/" + database.name();
        String url = postgres
                ? "postgres" + credentials + "?host=" + socket + "&port=" + database.port()
                : "mysql" + credentials + "?socket=" + socket;
        Child run = Jar.start(
                Map.of(), "--url", url, "--dir", Scripts.create().table(A, "a").location(), "up");
        assertThat(run.exitCode()).as(run::output).isZero();
        assertThat(database.tables()).contains("a");
    }

    @Test
    void badConnectionsGiveOneClearMessage() {
        TestDatabase database = Server.MARIADB.newDatabase();
        Scripts scripts = Scripts.create().table(A, "a");
        Child refused = Jar.start(database.as(database.user(), "wrong-secret"), scripts, "up", "--wait-timeout", "1h");
        Child unreachable = Jar.start(database.via(Child.freePort()), scripts, "up", "--wait-timeout", "5s");
        for (Child child : List.of(refused, unreachable)) {
            assertThat(child.exitCode()).isEqualTo(1);
            assertThat(child.err())
                    .containsOnlyOnce("error: Cannot connect to jdbc:mariadb://")
                    .doesNotContain("secret", "\tat ");
        }
        assertThat(refused.err()).contains("Check the user name and the password");
        assertThat(unreachable.err()).contains("does not answer yet");
    }

    @Test
    void sigtermCancelsTheStatementAndRollsBack() {
        TestDatabase database = Server.POSTGRES.newDatabase();
        try (Child run = Jar.start(
                database, Scripts.create().add(A, "CREATE TABLE a (i int);\nSELECT pg_sleep(600);", ""), "up")) {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> !database.query(
                                    "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()")
                            .isEmpty());
            run.terminate();
            assertThat(run.exitCode()).isNotZero();
            assertThat(run.err())
                    .contains("was stopped at line 3", "told to stop", "Nothing of this script is applied");
        }
        assertThat(database.query("SELECT 1 FROM pilgrim_migrations")).isEmpty();
    }

    @Test
    void aScriptLargerThanTheHeapIsStreamed() throws IOException {
        TestDatabase database = Server.POSTGRES.newDatabase();
        Scripts scripts = Scripts.create().write(A, "");
        try (Writer out = Files.newBufferedWriter(scripts.folder().resolve(A))) {
            out.write("-- PILGRIM::UP\nCREATE TABLE a (t text);\n");
            String text = "x".repeat(10_000);
            for (int i = 0; i < 14_000; i++) {
                out.write(
                        i < 7000
                                ? "INSERT INTO a VALUES ('" + text + "');\n"
                                : (i == 7000 ? "COPY a FROM stdin;\n" : "") + text + "\n");
            }
            out.write("\\.\n-- PILGRIM::DOWN\n");
        }
        Jar.run(database, scripts, "up");
        scripts.delete(A);
        assertThat(database.value("SELECT count(*) FROM a")).isEqualTo("14000");
    }

    @Test
    void accentsInNamesSurviveThePosixLocale() throws IOException {
        TestDatabase database = Server.SQLITE.newDatabase();
        Scripts scripts = Scripts.create().table(A, "a");
        Files.move(
                scripts.folder().resolve(A),
                Path.of(URI.create(scripts.folder().toUri() + "2024-01-01/1_Caf%C3%A9.sql")));
        Child run = Jar.start(Map.of("LC_ALL", "C"), "--url", database.url(), "--dir", scripts.location(), "up");
        assertThat(run.exitCode()).isZero();
        assertThat(run.out()).contains("2024-01-01/1_Café.sql");
    }

    @Test
    void oneDirectoryGoesToManySchemas() {
        TestDatabase database = Server.POSTGRES.newDatabase();
        database.execute("CREATE SCHEMA s1", "CREATE SCHEMA s2");
        Scripts scripts = Scripts.create().table(A, "a");
        Child run = Jar.start(database, scripts, "up", "--schemas", "s1,absent,s2");
        assertThat(run.exitCode()).isEqualTo(1);
        assertThat(run.err()).contains("1 of 3 schemas failed", "Schema absent");
        assertThat(Jar.run(database, scripts, "status", "--schemas", "s1,s2", "--format", "json")
                        .out())
                .contains("\"s2\": {")
                .doesNotContain("PENDING");
    }

    @Test
    void tellsItsVersion() {
        Child run = Jar.start(Map.of(), "--version");
        assertThat(run.exitCode()).isZero();
        assertThat(run.out()).matches("pilgrim \\d+\\.\\d+\\.\\d+.*\\s*");
    }

    @Test
    void h2OnAFullDiskReportsNoSuccess() {
        TestDatabase database = Server.H2.newDatabase();
        Scripts scripts = Scripts.create()
                .add(
                        "2024-01-01/1_A.sql",
                        "CREATE TABLE a AS SELECT x, RANDOM_UUID() u FROM SYSTEM_RANGE(1, 9000);",
                        "");
        List<String> command = new ArrayList<>(List.of("sh", "-c", "ulimit -f 200; exec \"$@\"", "sh"));
        command.addAll(Child.java("-XX:-UsePerfData", "-jar", Jar.PATH, "up", "--dir", scripts.location()));
        Child full = new Child(scripts.folder(), Map.of("PILGRIM_URL", database.url() + "?WRITE_DELAY=60000"), command);
        assertThat(full.exitCode()).as(full::output).isOne();
        assertThat(full.out()).doesNotContain("Applied");
        assertThat(full.err()).contains("cannot store its last commits");
    }

    @Test
    void aVariableFillsAPlaceholderInAnyCase() {
        TestDatabase database = Server.H2.newDatabase();
        Scripts scripts = Scripts.create()
                .write(
                        "2024-01-01/1_A.sql",
                        "-- PILGRIM::UP needs:${My.Region}\nCREATE TABLE a AS SELECT '${MY_REGION} ${my_region} ${My.Region} ${!MY_REGION}' s;\n-- PILGRIM::DOWN");
        Child up = Jar.start(
                Map.of("PILGRIM_URL", database.url(), "PILGRIM_PLACEHOLDERS_MY_REGION", "eu"),
                "up",
                "--strict-checks",
                "--dir",
                scripts.location());
        assertThat(up.exitCode()).as(up::output).isZero();
        assertThat(database.value("SELECT s FROM a")).isEqualTo("eu eu eu ${MY_REGION}");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aValueThatTheLocaleCannotDecodeIsRefused() {
        List<String> command = new ArrayList<>(
                List.of("sh", "-c", "PILGRIM_PLACEHOLDERS_NAME=$(printf 'Zo\\303\\253') exec \"$@\"", "sh"));
        command.addAll(Child.java("-jar", Jar.PATH, "up", "--url", "sqlite:a.db", "--dir", "."));
        Child up = new Child(Folders.temporary("home"), Map.of("LC_ALL", "C"), command);
        assertThat(up.exitCode()).isEqualTo(2);
        assertThat(up.err()).contains("LC_ALL=C.UTF-8");
    }

    @Test
    void aResultThatCannotBeWrittenIsReported() {
        assumeTrue(Files.exists(Path.of("/dev/full")), "there is no full device");
        List<String> command = new ArrayList<>(List.of("sh", "-c", "exec \"$@\" > /dev/full", "sh"));
        command.addAll(Child.java("-jar", Jar.PATH, "--version"));
        Child full = new Child(Folders.temporary("home"), Map.of(), command);
        assertThat(full.exitCode()).isOne();
        assertThat(full.err()).contains("could not be written");
    }
}
