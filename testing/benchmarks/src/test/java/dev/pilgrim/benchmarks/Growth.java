package dev.pilgrim.benchmarks;

import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.PgDump;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;

/** Each command on 50,000 one-line scripts against the same on 5,000, with a heap of 64 MB. */
final class Growth {
    private final Launcher launcher;

    private record Project(TestDatabase database, Scripts scripts, String last) {
        static Project of(int count) throws IOException {
            Scripts scripts = Scripts.create();
            String id = "";
            for (int i = 1; i <= count; i++) {
                id = LocalDate.of(2000, 1, 1).plusDays(i / 10) + "/" + i + "_change_item_" + i + ".sql";
                scripts.add(id, i == 1 ? "CREATE TABLE item (id INT);" : "INSERT INTO item VALUES (" + i + ");", "");
            }
            return new Project(PgDump.required(Server.POSTGRES.newDatabase()), scripts, id);
        }

        Project onEmptyDatabase() throws IOException {
            return new Project(PgDump.required(Server.POSTGRES.newDatabase()), scripts, last);
        }
    }

    Growth(Launcher launcher) {
        this.launcher = launcher;
    }

    void measure() throws IOException {
        Project small = Project.of(5000);
        Project large = Project.of(50_000);
        for (String command :
                List.of("up", "validate", "status", "status --format json", "status --format html", "lint", "dump")) {
            Waits.compare(
                    "`" + command + "`, 50,000 scripts",
                    1,
                    () -> run(large, command),
                    "5,000",
                    () -> run(small, command));
        }
        Waits.compare(
                "`load`, 50,000 scripts",
                1,
                () -> run(large.onEmptyDatabase(), "load"),
                "5,000",
                () -> run(small.onEmptyDatabase(), "load"));
        for (Project project : List.of(small, large)) {
            run(project, "squash " + project.last());
            try (DirectoryStream<Path> old =
                    Files.newDirectoryStream(project.scripts().folder(), "20[01]*")) {
                old.forEach(Folders::delete);
            }
        }
        Waits.compare(
                "`status` after a squash, 50,000 scripts",
                1,
                () -> run(large, "status --exit-code"),
                "5,000",
                () -> run(small, "status --exit-code"));
    }

    private long run(Project project, String command) {
        List<String> arguments = new ArrayList<>(List.of(
                "-Xmx64m",
                "-jar",
                Contender.PILGRIM
                        .root()
                        .resolve("pilgrim-cli/target/pilgrim.jar")
                        .toString()));
        arguments.addAll(List.of(command.split(" ", -1)));
        arguments.addAll(List.of("--dir", project.scripts().location()));
        if (command.equals("dump") || command.equals("load")) {
            arguments.addAll(List.of(
                    "--schema-file",
                    project.scripts().folder().resolve("schema.txt").toString()));
        }
        // Without a server, lint reads all scripts, and a squash is not tried out first.
        arguments.addAll(
                command.startsWith("squash") || command.equals("lint")
                        ? List.of("--driver", "postgres")
                        : List.of("--url", Launcher.jdbcUrl(project.database())));
        return launcher.java(arguments.toArray(String[]::new)).process();
    }
}
