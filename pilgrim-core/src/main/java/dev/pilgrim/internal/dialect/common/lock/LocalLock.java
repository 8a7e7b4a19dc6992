package dev.pilgrim.internal.dialect.common.lock;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The migration lock of an embedded database: a name reserved in this JVM and, for a database in a file, also a lock on
 * a file next to it.
 */
public final class LocalLock implements MigrationLock {
    // The names reserved in this JVM. Only the holder of a name may open its lock file, since closing any handle to a
    // file releases all of the process's locks on that file.
    private static final Set<String> HELD = new HashSet<>();

    private final String name;
    private final @Nullable Path file;
    private @Nullable FileChannel channel;
    private boolean held;

    public LocalLock(String name, @Nullable Path file) {
        this.name = name;
        this.file = file;
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        synchronized (HELD) {
            if (HELD.contains(name)) {
                return false;
            }
            if (file != null) {
                channel = lock(file, false);
            }
            held = (file == null || channel != null) && HELD.add(name);
            return held;
        }
    }

    private static @Nullable FileChannel lock(Path file, boolean probe) throws SQLException {
        try {
            FileChannel opened = probe
                    ? FileChannel.open(file, StandardOpenOption.READ)
                    : FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            boolean locked = false;
            try {
                locked = opened.tryLock(0, Long.MAX_VALUE, probe) != null;
                return locked ? opened : null;
            } catch (OverlappingFileLockException heldInAnotherClassLoader) {
                return null;
            } finally {
                if (!locked) {
                    opened.close();
                }
            }
        } catch (IOException e) {
            throw new SQLException("Cannot lock the file " + file + ": " + e, e);
        }
    }

    @Override
    public boolean isHeld() {
        return held;
    }

    @Override
    public @Nullable String holder() throws SQLException {
        synchronized (HELD) {
            if (HELD.contains(name)) {
                return "another thread of this process";
            }
            if (file == null || !Files.exists(file)) {
                return null;
            }
            FileChannel probe = lock(file, true);
            close(probe);
            return probe == null ? "the process that has locked " + file : null;
        }
    }

    @Override
    public void release() throws SQLException {
        synchronized (HELD) {
            if (held) {
                held = false;
                HELD.remove(name);
                close(channel);
            }
        }
    }

    private static void close(@Nullable FileChannel channel) throws SQLException {
        try {
            if (channel != null) {
                channel.close();
            }
        } catch (IOException e) {
            throw new SQLException("Cannot close the lock file: " + e, e);
        }
    }
}
