package dev.pilgrim.internal.migration.source;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.migration.files.ClassPathFolder;
import dev.pilgrim.internal.migration.files.DiskFolder;
import dev.pilgrim.internal.migration.files.FoundFile;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Finds the files in the locations that the settings name. */
public final class Locations {
    private Locations() {}

    public static List<FoundFile> list(Sources sources, String vendor) {
        List<FoundFile> files = new ArrayList<>();
        for (String pattern : sources.locations()) {
            String location = pattern.replace("{vendor}", vendor);
            try {
                if (!sources.rules().list(location, sources.loader(), files) && sources.named()) {
                    throw NOTHING_CHANGED.failure(
                            "The location " + location + " does not exist, or is no folder.",
                            "Correct the `directory` setting. A location is a path on disk, or starts with classpath:.");
                }
            } catch (IOException | IllegalArgumentException e) {
                throw NOTHING_CHANGED.failure(
                        "Cannot read the location " + location + ": " + e + ".",
                        "Check the path, its links and its permissions.",
                        e);
            }
        }
        return files;
    }

    public static boolean list(String location, ClassLoader loader, List<FoundFile> files) throws IOException {
        if (location.startsWith("classpath:") || location.startsWith("classpath*:")) {
            String name = location.substring(location.indexOf(':') + 1);
            name = name.substring(name.startsWith("/") ? 1 : 0);
            name = name.endsWith("/") ? name.substring(0, name.length() - 1) : name;
            if (name.isEmpty()) {
                throw new SettingsException(
                        "The location " + location + " names no folder.", "Write it as classpath:migrations.");
            }
            return ClassPathFolder.list(name, loader, files);
        }
        Path folder = onDisk(location);
        if (!folder.isAbsolute() && !Files.exists(Path.of("."))) {
            // The JVM cannot decode the working directory's name, so no relative path would be found.
            throw new IOException("the working directory cannot be reached under this locale; set LC_ALL=C.UTF-8");
        }
        if (Files.notExists(folder) || Files.isRegularFile(folder)) {
            return false;
        }
        DiskFolder.list(folder, files);
        return true;
    }

    public static Path onDisk(String location) {
        if (location.startsWith("file:///")) {
            return Path.of(URI.create(location.replace(" ", "%20")));
        }
        boolean prefixed = location.startsWith("file:") || location.startsWith("filesystem:");
        return Path.of(prefixed ? location.substring(location.indexOf(':') + 1) : location);
    }
}
