package dev.pilgrim.liquibase.internal;

import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.tools.liquibase.ChangelogRunner.Source;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import liquibase.resource.ClassLoaderResourceAccessor;
import liquibase.resource.CompositeResourceAccessor;
import liquibase.resource.DirectoryResourceAccessor;
import liquibase.resource.Resource;

/**
 * Finds changelog files in the given folders, and then on the class path. Also accepts Spring Boot's {@code classpath:}
 * paths, and records the folders in which nothing is found.
 */
final class ChangelogFiles extends CompositeResourceAccessor {
    final Set<String> emptyFolders = new TreeSet<>();

    ChangelogFiles(Source source) throws FileNotFoundException {
        for (Path root : source.roots()) {
            addResourceAccessor(new DirectoryResourceAccessor(root));
        }
        addResourceAccessor(new ClassLoaderResourceAccessor(source.loader()));
    }

    @Override
    public List<Resource> search(String path, SearchOptions options) throws IOException {
        if (bare(path).contains("*")) {
            // Refuses a wildcard: only Spring would expand it, and Liquibase may accept an empty result without an
            // error.
            throw Effect.NOTHING_WRITTEN.failure(
                    "The path " + path + " has a wildcard.", "Give each folder an includeAll of its own.");
        }
        boolean isNew = emptyFolders.add(path);
        List<Resource> found = super.search(bare(path), options);
        if (isNew && !found.isEmpty()) {
            emptyFolders.remove(path);
        }
        return found;
    }

    @Override
    public List<Resource> getAll(String path) throws IOException {
        return super.getAll(bare(path));
    }

    private static String bare(String path) {
        return path.replaceFirst("^(classpath\\*?:)?/*", "");
    }
}
