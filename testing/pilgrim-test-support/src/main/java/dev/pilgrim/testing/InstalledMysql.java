package dev.pilgrim.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server from the MySQL that MYSQL_BASEDIR names, on loopback. No Maven artifact holds one. It stops with the JVM. */
final class InstalledMysql {
    static final @Nullable String HOME = System.getenv("MYSQL_BASEDIR");

    private InstalledMysql() {}

    static TestDatabase start() throws IOException {
        if (HOME == null) {
            throw new IllegalStateException("it needs Docker, or an installed server that MYSQL_BASEDIR names");
        }
        Path folder = Folders.temporary("mysql");
        List<String> server = List.of(
                Path.of(HOME, "bin", "mysqld").toString(),
                "--no-defaults",
                "--user=" + System.getProperty("user.name"),
                "--datadir=" + folder.resolve("data"),
                "--innodb-flush-method=nosync",
                "--innodb-flush-log-at-trx-commit=2",
                "--innodb-doublewrite=OFF",
                "--skip-log-bin",
                "--performance-schema=OFF");
        try (Child setUp = run(folder, server, "--initialize-insecure")) {
            assertThat(setUp.exitCode()).as(setUp::output).isZero();
        }
        Path grants = Files.writeString(folder.resolve("grants.sql"), """
        CREATE USER 'admin'@'%' IDENTIFIED BY 'mysql-secret';
        GRANT ALL ON *.* TO 'admin'@'%' WITH GRANT OPTION;
        """);
        int port = Child.freePort();
        run(
                        folder,
                        server,
                        "--bind-address=127.0.0.1",
                        "--port=" + port,
                        "--socket=" + folder.resolve("socket"),
                        "--mysqlx=OFF",
                        "--init-file=" + grants)
                .untilExit()
                .awaitOutput("port: " + port);
        return new TestDatabase(Server.MYSQL, "127.0.0.1", port, "mysql", "admin", "mysql-secret");
    }

    private static Child run(Path folder, List<String> server, String... options) {
        return new Child(
                folder,
                Map.of(),
                Stream.concat(server.stream(), Stream.of(options)).toList());
    }
}
