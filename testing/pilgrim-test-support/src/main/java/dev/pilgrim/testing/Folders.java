package dev.pilgrim.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Creates temporary folders that are deleted when the JVM ends. */
public final class Folders {
    private static final Path ROOT = deletedAtExit(Path.of(System.getProperty("java.io.tmpdir")), "pilgrim-tests");
    private static final long ROOM_FOR_DATA = 8L << 30;

    private Folders() {}

    /**
     * Returns a folder for a server's files. It is in memory if there is room, since MySQL and MariaDB wait for the
     * disk after each DDL statement.
     */
    static Path forData(String prefix) {
        Path memory = Path.of("/dev/shm");
        return !Binaries.DURABLE && memory.toFile().getUsableSpace() > ROOM_FOR_DATA
                ? deletedAtExit(memory, "pilgrim-" + prefix)
                : temporary(prefix);
    }

    /** Returns the folder of a server that {@code .ci/tools versions} has installed. */
    public static Path inServersHome(String name) {
        String home = System.getenv("SERVERS_HOME");
        if (home == null) {
            throw new IllegalStateException("SERVERS_HOME is not set. Run `. .ci/tools versions` first.");
        }
        return Path.of(home, name);
    }

    private static Path deletedAtExit(Path parent, String prefix) {
        try {
            Path root = Files.createTempDirectory(parent, prefix);
            // A server that a test starts may run as another user.
            root.toFile().setExecutable(true, false);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(root)));
            return root;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Path temporary(String prefix) {
        try {
            return Files.createTempDirectory(ROOT, prefix);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void delete(Path folder) {
        try (Stream<Path> paths = Files.walk(folder)) {
            paths.sorted(Comparator.reverseOrder())
                    .forEach(path -> path.toFile().delete());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
