package dev.pilgrim.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs a server from an installed MySQL or MariaDB, on loopback, until the JVM ends. No Maven artifact holds MySQL. */
final class InstalledMysql {
    static final @Nullable String DEFAULT_HOME = System.getenv("MYSQL_BASEDIR");
    private static final String PASSWORD = "mysql-secret";

    private final Server server;
    private final Path home;
    final Path folder = Folders.forData("mysql");
    final int port = Child.freePort();

    InstalledMysql(Server server, Path home) {
        this.server = server;
        this.home = home;
    }

    static InstalledMysql ofDefaultHome() {
        if (DEFAULT_HOME == null) {
            throw new IllegalStateException("it needs Docker, or an installed server that MYSQL_BASEDIR names");
        }
        return new InstalledMysql(Server.MYSQL, Path.of(DEFAULT_HOME));
    }

    /**
     * Writes the commands that create the administrator. They also remove MariaDB's anonymous users, which would take
     * priority over a user with the host {@code %}.
     */
    static Path writeGrants(Server server, Path folder) throws IOException {
        return Files.writeString(
                folder.resolve("grants.sql"),
                (server == Server.MARIADB ? "DELETE FROM mysql.global_priv WHERE user = '';\nFLUSH PRIVILEGES;\n" : "")
                        + "CREATE USER IF NOT EXISTS 'admin'@'%' IDENTIFIED BY '" + PASSWORD + "';\n"
                        + "GRANT ALL ON *.* TO 'admin'@'%' WITH GRANT OPTION;\n");
    }

    static TestDatabase admin(Server server, int port) {
        return new TestDatabase(server, "127.0.0.1", port, "mysql", "admin", PASSWORD);
    }

    TestDatabase start(String... options) throws IOException {
        initialize();
        run(options);
        return admin(server, port);
    }

    void initialize() {
        try (Child setUp = server == Server.MYSQL
                ? child("mysqld", List.of("--initialize-insecure"))
                : child("mariadb-install-db", List.of("--skip-test-db", "--skip-name-resolve"))) {
            assertThat(setUp.exitCode()).as(setUp::output).isZero();
        }
    }

    Child run(String... options) throws IOException {
        List<String> all = new ArrayList<>(List.of(
                "--bind-address=127.0.0.1",
                "--port=" + port,
                "--socket=" + folder.resolve("socket"),
                "--loose-mysqlx=OFF",
                "--innodb-flush-log-at-trx-commit=2",
                "--innodb-doublewrite=OFF",
                "--skip-log-bin",
                "--performance-schema=OFF",
                "--init-file=" + writeGrants(server, folder)));
        all.addAll(List.of(options));
        return child(server == Server.MYSQL ? "mysqld" : "mariadbd", all)
                .untilExit()
                .awaitOutput("port: " + port);
    }

    private Child child(String program, List<String> options) {
        List<String> command = new ArrayList<>(List.of(
                home.resolve("bin").resolve(program).toString(),
                "--no-defaults",
                "--basedir=" + home,
                "--user=" + System.getProperty("user.name"),
                // Each server has its own tmpdir, since a starting server deletes the temporary tables in that folder.
                "--tmpdir=" + folder,
                "--datadir=" + folder.resolve("data")));
        // MySQL 5.7 from conda-forge does not find its messages by itself.
        if (Files.isDirectory(home.resolve("share/mysql/english")) && server == Server.MYSQL) {
            command.add("--lc-messages-dir=" + home.resolve("share/mysql"));
        }
        command.addAll(options);
        return new Child(folder, Map.of("PATH", folder + File.pathSeparator + System.getenv("PATH")), command);
    }
}
