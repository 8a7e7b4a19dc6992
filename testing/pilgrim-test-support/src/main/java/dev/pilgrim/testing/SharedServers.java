package dev.pilgrim.testing;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Starts each server once for a whole Maven build, when a test first asks for it. Each server runs under its own JVM,
 * which writes the server's address to a file, and ends when the owner process ends.
 */
final class SharedServers {
    private static final ProcessHandle OWNER = owner();
    private static final List<String> PROPERTIES = List.of("binaries", "durable", "clickhouse", "spanner.emulator");
    private static final Map<Installation, Object> STARTED = new ConcurrentHashMap<>();

    private SharedServers() {}

    /** Returns the owner process: the one that {@code -Dservers.owner} names, or else Maven, or else this JVM. */
    private static ProcessHandle owner() {
        Long named = Long.getLong("servers.owner");
        return named != null
                ? ProcessHandle.of(named).orElseThrow()
                : Stream.iterate(
                                ProcessHandle.current(),
                                Objects::nonNull,
                                process -> process.parent().orElse(null))
                        .filter(process ->
                                process.info().commandLine().orElse("").contains("classworlds.launcher.Launcher"))
                        .findFirst()
                        .orElse(ProcessHandle.current());
    }

    /**
     * Returns the administrator's database. If the server cannot start, the test is skipped, or fails if the server is
     * required.
     */
    static TestDatabase admin(Installation installation, boolean isRequired) {
        Object started;
        synchronized (installation) {
            started = STARTED.get(installation);
            if (started == null) {
                started = findOrStart(installation);
                STARTED.put(installation, started);
            }
        }
        if (started instanceof TestDatabase admin) {
            return admin;
        } else if (isRequired) {
            throw new AssertionError(installation + " may not be skipped here: " + started);
        }
        return abort(installation + " cannot be started here: " + started);
    }

    /** Returns the administrator's database, or why there is none. */
    private static Object findOrStart(Installation installation) {
        String name = installation + (Boolean.getBoolean("durable") ? "-durable" : "");
        long started = OWNER.info().startInstant().orElseThrow().getEpochSecond();
        Path folder = Path.of(System.getProperty("java.io.tmpdir"), "pilgrim-" + OWNER.pid() + "-" + name);
        Path address = folder.resolve("address");
        try (FileChannel lock = FileChannel.open(Files.createDirectories(folder).resolve("lock"), CREATE, WRITE)) {
            lock.lock();
            // Ignores an address file that is older than the owner, since an earlier owner may have had the same
            // process id.
            if (Files.notExists(address)
                    || Files.getLastModifiedTime(address).toInstant().getEpochSecond() < started - 1) {
                Files.deleteIfExists(address);
                launch(installation, address);
            }
            List<String> parts = Files.readAllLines(address);
            return parts.size() == 1
                    ? parts.get(0)
                    : new TestDatabase(
                            installation.server(),
                            parts.get(0),
                            Integer.parseInt(parts.get(1)),
                            parts.get(2),
                            parts.get(3),
                            parts.get(4));
        } catch (IOException | InterruptedException e) {
            return e;
        }
    }

    private static void launch(Installation installation, Path address) throws IOException, InterruptedException {
        List<String> command = Child.java();
        for (String property : PROPERTIES) {
            if (System.getProperty(property) != null) {
                command.add("-D" + property + "=" + System.getProperty(property));
            }
        }
        command.addAll(List.of(SharedServers.class.getName(), "" + installation, "" + address, "" + OWNER.pid()));
        Path log = address.resolveSibling("log");
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        Process process = builder.start();
        while (Files.notExists(address)) {
            if (!process.isAlive()) {
                throw new IOException(Files.readString(log));
            }
            Thread.sleep(20);
        }
    }

    /**
     * Runs a server until its owner ends. The arguments are the installation's name, the file for the address, and the
     * owner's process id.
     */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        Path address = Path.of(arguments[1]);
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> Folders.delete(address.resolve("..").normalize())));
        ProcessHandle owner = ProcessHandle.of(Long.parseLong(arguments[2])).orElseThrow();
        Files.move(
                Files.write(address.resolveSibling("draft"), start(arguments[0])),
                address,
                StandardCopyOption.ATOMIC_MOVE);
        while (owner.isAlive()) {
            Thread.sleep(200);
        }
        System.exit(0);
    }

    /** Starts the server. Returns the parts of its address, or one line that says why it did not start. */
    private static List<String> start(String name) {
        try {
            TestDatabase admin = Stream.of(Server.values()).anyMatch(server -> name.equals(server.name()))
                    ? Server.valueOf(name).start()
                    : OtherServer.valueOf(name).start();
            return List.of(admin.host(), "" + admin.port(), admin.name(), admin.user(), admin.password());
        } catch (Exception | LinkageError | AssertionError e) {
            return List.of(String.join(" | ", e.toString().lines().toList()));
        }
    }
}
