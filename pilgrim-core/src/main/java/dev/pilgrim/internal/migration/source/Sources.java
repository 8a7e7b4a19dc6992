package dev.pilgrim.internal.migration.source;

import dev.pilgrim.api.JavaMigration;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The settings that say where scripts are and how they are read.
 *
 * @param named whether the user named the locations; only default locations may be absent
 * @param javaMigrations null if this process was given no Java migrations, and so cannot know whether any is
 *     missing
 * @param ownLocations extra locations, which may be absent, and from which only scripts in Pilgrim's layout are
 *     read
 */
public record Sources(
        List<String> locations,
        boolean named,
        String layout,
        Charset encoding,
        Map<String, String> placeholders,
        Set<String> env,
        @Nullable List<JavaMigration> javaMigrations,
        ClassLoader loader,
        ToolRules rules,
        List<String> ownLocations) {
    public static final String OWN_LAYOUT = "pilgrim";

    /** Returns the location of the named folder that has the same parent as {@code location}. */
    public static String beside(String location, String folder) {
        int parent = Math.max(location.lastIndexOf('/'), Math.max(location.lastIndexOf('\\'), location.indexOf(':')));
        return location.substring(0, parent + 1) + folder;
    }

    public Sources at(List<String> otherLocations, boolean mustExist) {
        return new Sources(
                otherLocations,
                mustExist,
                layout,
                encoding,
                placeholders,
                env,
                javaMigrations,
                loader,
                rules,
                List.of());
    }

    public Sources from(ClassLoader otherLoader, boolean mustExist) {
        return new Sources(
                locations,
                mustExist,
                layout,
                encoding,
                placeholders,
                env,
                javaMigrations,
                otherLoader,
                rules,
                ownLocations);
    }

    public boolean dependOnVendor() {
        for (String location : locations) {
            if (location.contains("{vendor}")) {
                return true;
            }
        }
        return false;
    }

    public boolean areOwn() {
        return layout.equals(OWN_LAYOUT);
    }

    public Sources onScratch() {
        return new Sources(
                locations,
                named,
                layout,
                encoding,
                placeholders,
                env,
                javaMigrations,
                loader,
                rules.onScratch(),
                ownLocations);
    }
}
