package dev.pilgrim.internal.tools.generate;

import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.WritableFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The source folder that scripts are written to. Scripts are read from it too, since its copy on the class path may be
 * stale.
 */
record SourceTree(Path folder, Sources sources) {
    private static final Path RESOURCES = Path.of("src/main/resources");

    static SourceTree of(Sources sources, String vendor) {
        Path folder = WritableFolder.of(sources, vendor);
        String name = folder.startsWith(RESOURCES)
                ? RESOURCES.relativize(folder).toString().replace('\\', '/') + "/"
                : null;
        ClassLoader loader = new ClassLoader(sources.loader()) {
            @Override
            public Enumeration<URL> getResources(String wanted) throws IOException {
                List<URL> found = Collections.list(super.getResources(wanted));
                if (wanted.equals(name)) {
                    // Replaces the class path copy only if it holds no classes, since Flyway's Java migrations are
                    // classes in that folder.
                    if (found.stream().noneMatch(SourceTree::hasClasses)) {
                        found.removeIf(SourceTree::isOfThisProject);
                        found.addAll(
                                Files.isDirectory(folder)
                                        ? List.of(folder.toUri().toURL())
                                        : List.of());
                    }
                }
                return Collections.enumeration(found);
            }
        };
        return new SourceTree(
                folder,
                sources.from(loader, sources.named() && sources.locations().size() > 1));
    }

    private static @Nullable Path pathOf(URL url) {
        return url.getProtocol().equals("file")
                ? Path.of(URI.create(url.toString().replace(" ", "%20")))
                : null;
    }

    private static boolean isOfThisProject(URL url) {
        Path path = pathOf(url);
        return path != null
                ? path.startsWith(Path.of("").toAbsolutePath())
                : url.toString().matches(".*(BOOT|WEB)-INF/classes.*");
    }

    private static boolean hasClasses(URL url) {
        Path path = pathOf(url);
        try (Stream<Path> files = path == null ? Stream.empty() : Files.walk(path)) {
            return files.anyMatch(file -> file.getFileName().toString().matches("[VR].*__.*\\.class"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
