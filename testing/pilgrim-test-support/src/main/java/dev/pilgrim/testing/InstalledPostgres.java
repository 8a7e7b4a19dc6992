package dev.pilgrim.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A server from the machine's own PostgreSQL, on loopback, for pg_dump, which refuses a server newer than itself. */
public final class InstalledPostgres {
    private static final AtomicInteger NAMES = new AtomicInteger();
    private static @Nullable TestDatabase admin;

    private InstalledPostgres() {}

    public static synchronized TestDatabase newDatabase() throws IOException {
        if (admin == null) {
            admin = start();
        }
        String name = "installed" + NAMES.incrementAndGet();
        admin.execute("CREATE DATABASE " + name);
        return admin.named(name);
    }

    private static TestDatabase start() throws IOException {
        Path home = Files.createTempDirectory("pilgrim-postgres");
        Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwxrwxrwx"));
        String programs = run(home, Child.program("pg_config"), "--bindir").strip();
        assumeTrue(
                Files.exists(Path.of(programs, "initdb")) || System.getenv("CI") != null,
                "no PostgreSQL server is installed");
        int port = Child.freePort();
        run(
                home,
                programs + "/initdb",
                "-D",
                "data",
                "-U",
                "postgres",
                "-A",
                "trust",
                "-E",
                "UTF8",
                "--no-locale",
                "--no-sync");
        run(
                home,
                programs + "/pg_ctl",
                "-D",
                "data",
                "-l",
                "log",
                "-w",
                "-o",
                "-F -h 127.0.0.1 -k '' -p " + port,
                "start");
        ProcessHandle server = ProcessHandle.of(Long.parseLong(
                        Files.readAllLines(home.resolve("data/postmaster.pid")).get(0)))
                .orElseThrow();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            server.destroy();
            server.onExit().orTimeout(20, TimeUnit.SECONDS).join();
            Folders.delete(home);
        }));
        return new TestDatabase(Server.POSTGRES, "127.0.0.1", port, "postgres", "postgres", "pg-secret");
    }

    /** The server refuses to run as root. */
    private static String run(Path home, String... command) {
        List<String> whole = new ArrayList<>(
                "root".equals(System.getProperty("user.name"))
                        ? List.of(Child.program("runuser"), "-u", "nobody", "--")
                        : List.of());
        whole.addAll(List.of(command));
        try (Child child = new Child(home, Map.of(), whole)) {
            assertThat(child.exitCode()).as(child::output).isZero();
            return child.out();
        }
    }
}
