package dev.pilgrim.drift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.PgDump;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A database's own dump program and client. */
record NativeTools(TestDatabase database) {
    private static final String START_OF_OBJECT = "\n--\n-- (?=\\w)|(?=/\\*!50003 SET @saved_sql_mode)";
    private static final String FRAME = "--.*|DELIMITER.*|/\\*!\\d+ (DROP|SET (?!sql_mode += ')).*";
    private static final String NO_PART_OF_SCHEMA =
            "(?m),$| COMMENT[ =]'\\w'|^ +COMMENT '\\w'\n| AUTO_INCREMENT=\\d+|DEFINER=`.*?`@`.*?`|^(DO|SELECT) SETVAL.*|^\\\\(un)?restrict .*"
                    + "|^ALTER .* SET \\(pg_attver=\\d+\\);|pg_attver=\\d+, ";

    static TestDatabase newDatabase(Server server) {
        Child.program(server == Server.POSTGRES ? "pg_dump" : "mariadb-dump");
        return PgDump.required(server.newDatabase());
    }

    private boolean isPostgres() {
        return database.server() == Server.POSTGRES;
    }

    /** The dump's text for each object, without owners, comments and counters. */
    List<String> objects() throws IOException {
        String dump = Files.readString(
                isPostgres() ? dump("--schema-only", "--no-owner", "--no-comments") : dump("--no-data"),
                StandardCharsets.ISO_8859_1);
        return Stream.of(dump.replaceAll(NO_PART_OF_SCHEMA, "")
                        .replaceAll("\n\n+", "\n")
                        .split(START_OF_OBJECT))
                .map(NativeTools::inAnyColumnOrder)
                .toList();
    }

    private static String inAnyColumnOrder(String object) {
        Map<Boolean, List<String>> lines = object.lines()
                .filter(line -> !line.matches(FRAME))
                .collect(Collectors.partitioningBy(line -> line.matches("(  `|    )(id|n|s)\\b.*")));
        return lines.get(false) + "" + new TreeSet<>(lines.get(true));
    }

    void copyTo(TestDatabase other) {
        String file = dump().toString();
        new NativeTools(other)
                .run(
                        isPostgres() ? "psql" : database.server() == Server.MYSQL ? "mysql" : "mariadb",
                        isPostgres()
                                ? List.of("-X", "-v", "ON_ERROR_STOP=1", "-f", file)
                                : List.of("--comments", "-e", "source " + file));
    }

    private Path dump(String... options) {
        Path file = Folders.temporary("dump").resolve("all.sql");
        List<String> all = new ArrayList<>(List.of(options));
        all.addAll(
                isPostgres() ? List.of("--file=" + file) : List.of("--routines", "--events", "--result-file=" + file));
        run(isPostgres() ? "pg_dump" : database.server() == Server.MYSQL ? "mysqldump" : "mariadb-dump", all);
        return file;
    }

    private void run(String program, List<String> options) {
        Path ofMysql = Path.of(System.getenv().getOrDefault("MYSQL_BASEDIR", "none"), "bin", program);
        List<String> command =
                new ArrayList<>(List.of(Files.isExecutable(ofMysql) ? ofMysql.toString() : Child.program(program)));
        command.addAll(
                isPostgres()
                        ? List.of("--username=" + database.user())
                        : List.of(
                                "--no-defaults",
                                "--protocol=tcp",
                                "--default-character-set=utf8mb4",
                                "--user=" + database.user()));
        command.addAll(List.of("--host=" + database.host(), "--port=" + database.port()));
        command.addAll(options);
        command.add(database.name());
        try (Child child = new Child(Path.of("").toAbsolutePath(), Map.of("MYSQL_PWD", database.password()), command)) {
            assertThat(child.exitCode()).as(child::err).isZero();
            assertThat(child.err()).doesNotContain("ERROR");
        }
    }
}
