package dev.pilgrim.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The pg_dump on the PATH, which refuses a server that is newer than itself. */
public final class PgDump {
    private PgDump() {}

    /** Skips the test if this database cannot be dumped. Under CI it fails instead. Any other kind of database passes. */
    public static TestDatabase required(TestDatabase database) {
        if (database.server() == Server.POSTGRES) {
            try (Child child =
                    new Child(Path.of("").toAbsolutePath(), Map.of(), List.of(Child.program("pg_dump"), "--version"))) {
                child.exitCode();
                boolean isRecent =
                        Integer.parseInt(child.out().replaceFirst("(?s)\\D*(\\d+).*", "$1")) >= database.majorVersion();
                assumeTrue(isRecent || System.getenv("CI") != null, "pg_dump is older than the server");
            }
        }
        return database;
    }
}
