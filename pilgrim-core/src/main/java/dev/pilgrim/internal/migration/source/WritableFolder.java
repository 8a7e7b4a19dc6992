package dev.pilgrim.internal.migration.source;

import dev.pilgrim.api.SettingsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Finds the folder that new scripts go to. */
public final class WritableFolder {
    private WritableFolder() {}

    /**
     * Returns the first location on disk; among default locations, an existing folder is preferred. If no location is
     * on disk, returns the source folder of a class path location.
     */
    public static Path of(Sources sources, String vendor) {
        Path first = null;
        List<String> plain = sources.locations().stream()
                .filter(location -> !sources.rules().hasWildcard(location))
                .toList();
        boolean hasOnlyWildcards = plain.isEmpty() && !sources.locations().isEmpty();
        for (String location : hasOnlyWildcards ? sources.ownLocations() : plain) {
            Path folder =
                    location.startsWith("classpath") ? null : Locations.onDisk(location.replace("{vendor}", vendor));
            if (folder != null && (sources.named() || Files.isDirectory(folder))) {
                return folder;
            }
            first = first == null ? folder : first;
        }
        // In a project directory, map a class path location to its source folder under src/main/resources.
        Path resources = Path.of("src/main/resources");
        for (String location : Files.isDirectory(resources.resolveSibling("java")) || Files.isDirectory(resources)
                ? Stream.concat(sources.ownLocations().stream(), plain.stream()).toList()
                : List.<String>of()) {
            if (first == null && location.startsWith("classpath")) {
                first = resources.resolve(location.replace("{vendor}", vendor).replaceFirst("^[^:]*:/*", ""));
            }
        }
        if (first == null) {
            throw new SettingsException(
                    "Files cannot be written to "
                            + (hasOnlyWildcards ? "a location with a wildcard." : "the class path."),
                    "Set `directory` to a folder on disk.");
        }
        return first;
    }
}
