package dev.pilgrim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.TestDatabase;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Starts the built jar as a process. */
final class Jar {
    static final String PATH = Path.of("target", "pilgrim.jar").toAbsolutePath().toString();

    private Jar() {}

    static Child start(Map<String, String> environment, String... arguments) {
        // A killed process leaves SQLite's native library in its temporary folder.
        Path home = Folders.temporary("home");
        List<String> command = Child.java("-Xmx64m", "-Djava.io.tmpdir=" + home, "-jar", PATH);
        command.addAll(List.of(arguments));
        return new Child(home, environment, command);
    }

    static Child start(TestDatabase database, Scripts scripts, String... arguments) {
        return start(Map.of("PILGRIM_URL", database.url(), "PILGRIM_DIRECTORY", scripts.location()), arguments);
    }

    /** Runs it to its end, which has to be a good one. */
    static Child run(TestDatabase database, Scripts scripts, String... arguments) {
        Child child = start(database, scripts, arguments);
        assertThat(child.exitCode()).as(child::output).isZero();
        return child;
    }
}
