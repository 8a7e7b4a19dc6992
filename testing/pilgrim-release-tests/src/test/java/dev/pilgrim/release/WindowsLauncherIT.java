package dev.pilgrim.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.testing.Child;
import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The archive's pilgrim.cmd with a JDK for Windows, under Wine. */
@Tag("versions")
class WindowsLauncherIT {
    private final Path folder = PackagingIT.unpackedArchive("with a blank");
    private final Path prefix = Folders.temporary("wine");

    WindowsLauncherIT() throws IOException {}

    @Test
    void itMigratesAndPassesOnTheExitCode() {
        new Scripts(folder.resolve("migrations")).write("2024-01-01/1_A.sql", """
                        -- PILGRIM::UP
                        CREATE TABLE note (word VARCHAR(9));
                        INSERT INTO note VALUES ('grüß');
                        -- PILGRIM::DOWN
                        DROP TABLE note;
                        """.replace("\n", "\r\n"));
        TestDatabase postgres = Server.POSTGRES.newDatabase();
        for (String url : List.of(postgres.url(), "sqlite:app.db", "jdbc:h2:./app")) {
            assertExit(1, url, "validate");
            assertExit(0, url, "up");
            assertExit(0, url, "validate");
        }
        assertThat(postgres.query("SELECT word FROM note")).containsExactly("grüß");
        assertExit(0, postgres.url(), "down");
        assertThat(postgres.tables()).doesNotContain("note");
    }

    private void assertExit(int code, String url, String command) {
        Map<String, String> environment = Map.of(
                "PILGRIM_URL",
                url,
                "JAVA_HOME",
                "Z:"
                        + Folders.inServersHome("windows-jdk/Library/lib/jvm")
                                .toString()
                                .replace('/', '\\'),
                "JAVA_OPTS",
                "-XX:TieredStopAtLevel=1 -Xmx128m",
                "WINEPREFIX",
                prefix.toString(),
                "WINEDEBUG",
                "-all",
                // Otherwise Wine offers to download its own .NET and browser engine.
                "WINEDLLOVERRIDES",
                "mscoree,mshtml=");
        try (Child run = new Child(folder, environment, List.of("wine", "cmd", "/c", "bin\\pilgrim.cmd", command))) {
            assertThat(run.exitCode()).as(run::output).isEqualTo(code);
        }
    }
}
