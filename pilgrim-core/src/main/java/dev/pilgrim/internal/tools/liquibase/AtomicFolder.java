package dev.pilgrim.internal.tools.liquibase;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.UUID;

/** Writes a folder atomically: it gets all its files at once, or none. */
final class AtomicFolder {
    private final Path folder;

    AtomicFolder(Path folder) {
        this.folder = folder.toAbsolutePath().normalize();
        String[] present = folder.toFile().list();
        if (present == null ? Files.exists(folder) : present.length > 0) {
            throw NOTHING_WRITTEN.failure(
                    folder + " holds files that are in the way.", "Name a new or empty directory.");
        }
    }

    void write(Map<String, String> texts, String start) {
        Path staging = folder.resolveSibling("." + folder.getFileName() + "-" + UUID.randomUUID());
        try {
            for (Map.Entry<String, String> text : texts.entrySet()) {
                Path file = staging.resolve(text.getKey());
                Files.createDirectories(requireNonNull(file.getParent()));
                Files.writeString(file, start + text.getValue());
            }
            Files.move(
                    staging, Files.exists(folder) ? folder.toRealPath() : folder, StandardCopyOption.REPLACE_EXISTING);
        } catch (IOException e) {
            throw new PilgrimException(
                    "Cannot write into " + folder + ": " + e + ".",
                    "Check the permissions of the folder above it, remove " + staging
                            + " if it is there, and try again.",
                    e);
        }
    }
}
