package dev.pilgrim.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Starts the distributed databases' single-process engines, on loopback. They stop with the JVM. */
final class Emulators {
    private static final String SPANNER = System.getProperty(
            "spanner.emulator", "/usr/lib/google-cloud-sdk/bin/cloud_spanner_emulator/emulator_main");
    private static final List<String> SPANNER_METRICS_OFF = List.of(
            "SPANNER_DISABLE_BUILTIN_METRICS",
            "SPANNER_DISABLE_DIRECT_ACCESS_GRPC_BUILTIN_METRICS",
            "SPANNER_DISABLE_GRPC_GCP_OTEL_METRICS",
            "NO_GCE_CHECK");

    private Emulators() {}

    static TestDatabase spanner() {
        if (!Files.isExecutable(Path.of(SPANNER))) {
            throw new IllegalStateException("the emulator is not installed; -Dspanner.emulator=FILE names it");
        }
        if (!SPANNER_METRICS_OFF.stream().allMatch(name -> "true".equals(System.getenv(name)))) {
            throw new IllegalStateException(
                    "the driver would report metrics unless these are true: " + SPANNER_METRICS_OFF);
        }
        int port = Child.freePort();
        new Child(
                        Folders.temporary("spanner"),
                        Map.of(),
                        List.of(
                                SPANNER,
                                "--host_port=127.0.0.1:" + port,
                                "--abort_current_transaction_probability=0",
                                "--override_max_databases_per_instance=10000"))
                .untilExit()
                .awaitOutput("running");
        return new TestDatabase(Server.SPANNER, "127.0.0.1", port, "", "", "");
    }

    /** Starts the real ClickHouse engine, from the npm package chdb. */
    static TestDatabase clickHouse() throws IOException {
        Path home = Files.createDirectories(Path.of(System.getProperty("binaries", "target"), "chdb"))
                .toAbsolutePath();
        if (!Files.isDirectory(home.resolve("node_modules/chdb"))) {
            try (Child npm = new Child(
                    home,
                    Map.of(),
                    List.of(
                            Child.program("npm"),
                            "install",
                            "--prefix",
                            ".",
                            "--ignore-scripts",
                            "--no-audit",
                            "--no-fund",
                            "chdb@3.4.0"))) {
                assertThat(npm.exitCode()).as(npm::output).isZero();
            }
        }
        Files.writeString(home.resolve("server.js"), PublicSchema.read("dev/pilgrim/testing/chdb-server.js"));
        int port = Child.freePort();
        new Child(
                        home,
                        Map.of(),
                        List.of(
                                Child.program("node"),
                                "server.js",
                                "" + port,
                                Folders.temporary("chdb").toString()))
                .untilExit()
                .awaitOutput("listening");
        return new TestDatabase(Server.CLICKHOUSE, "127.0.0.1", port, "system", "default", "");
    }
}
