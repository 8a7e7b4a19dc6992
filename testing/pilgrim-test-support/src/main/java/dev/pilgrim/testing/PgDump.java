package dev.pilgrim.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Checks the pg_dump on the PATH. That program refuses a server that is newer than itself. */
public final class PgDump {
    private PgDump() {}

    /**
     * Skips the test if pg_dump cannot dump this PostgreSQL database. Under CI the test fails instead. Other kinds of
     * database are not checked.
     */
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
