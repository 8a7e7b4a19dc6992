package dev.pilgrim.test.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stores H2 or SQLite databases, one file each, in the user's temporary folder. */
final class FileStorage implements DatabaseStorage {
    // H2 and SQLite share this channel, and it stays open. Closing any channel to a file releases all of this process's
    // locks on that file.
    private static @Nullable FileChannel lockFile;

    private final Path folder;
    private final boolean isH2;
    private final String arguments;
    private final String extension;
    private final Map<String, FileLock> locks = new HashMap<>();

    FileStorage(boolean isH2, String arguments) throws IOException {
        this.isH2 = isH2;
        this.arguments = arguments;
        extension = isH2 ? ".mv.db" : ".sqlite";
        folder = Path.of(
                        System.getProperty("java.io.tmpdir"),
                        "pilgrim-test-" + DatabaseNames.hash(System.getProperty("user.name"), 8))
                .toAbsolutePath();
        if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.createDirectories(
                    folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        } else {
            Files.createDirectories(folder);
        }
    }

    @Override
    public Login login(String name) {
        return isH2
                ? new Login("jdbc:h2:file:" + folder.resolve(name) + arguments, "sa", "")
                : new Login("jdbc:sqlite:" + file(name) + arguments, null, null);
    }

    private Path file(String name) {
        return folder.resolve(name + extension);
    }

    @Override
    public String identity() throws SQLException {
        try (Connection connection = DriverManager.getConnection(isH2 ? "jdbc:h2:mem:" : "jdbc:sqlite::memory:")) {
            return extension
                    + arguments
                    + connection.getMetaData().getDatabaseProductVersion()
                    + ZoneId.systemDefault();
        }
    }

    @Override
    public List<String> databases() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> name.endsWith(extension))
                    .map(name -> name.substring(0, name.length() - extension.length()))
                    .toList();
        }
    }

    @Override
    public void create(String name) throws SQLException {
        login(name).connect().close();
    }

    @Override
    public void copy(String from, String to) throws SQLException, IOException {
        if (isH2) {
            // Shuts down the source unless it is a template. Opening a template would lock out other processes.
            if (DatabaseNames.dayOf(from) == null) {
                shutDown(from);
            }
            shutDown(to);
            Files.copy(file(from), file(to), StandardCopyOption.REPLACE_EXISTING);
        } else {
            // Uses SQLite's restore command, which is safe with open connections and a write-ahead log.
            try (SqlRunner commands = new SqlRunner(login(to).connect())) {
                commands.execute("restore from \"" + file(from) + "\"");
            }
        }
    }

    private void shutDown(String name) throws SQLException {
        if (isH2 && Files.exists(file(name))) {
            try (SqlRunner commands = new SqlRunner(login(name).connect())) {
                commands.execute("SHUTDOWN");
            }
        }
    }

    @Override
    public void publish(String from, String spareName, String template) throws SQLException, IOException {
        copy(from, spareName);
        Files.move(file(spareName), file(template), StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void drop(String name) throws IOException {
        try {
            shutDown(name);
        } catch (SQLException leftBroken) {
            // The database is broken, but its files are still deleted below.
        }
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, name + ".*")) {
            for (Path file : files) {
                Files.deleteIfExists(file);
            }
        }
    }

    private static synchronized FileChannel lockFile(Path folder) throws IOException {
        if (lockFile == null) {
            lockFile = FileChannel.open(folder.resolve("locks"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        }
        return lockFile;
    }

    /** Locks one byte of the lock file. The byte's position is a hash of the lock's name, far beyond the file's end. */
    @Override
    public boolean tryLock(String lock) throws IOException {
        try {
            FileLock taken = lockFile(folder).tryLock(Long.parseLong(DatabaseNames.hash(lock, 12), 16), 1, false);
            if (taken != null) {
                locks.put(lock, taken);
            }
            return taken != null;
        } catch (OverlappingFileLockException heldInThisProcess) {
            return false;
        }
    }

    @Override
    public void unlock(String lock) throws IOException {
        requireNonNull(locks.remove(lock)).release();
    }
}
