package dev.pilgrim.internal.migration.files;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.internal.flyway.FlywaySettings;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where scripts are and how they are read.
 *
 * @param named whether the user named the locations; only default ones may be absent
 * @param javaMigrations null if this process was told of none, and so cannot know whether one is missing
 * @param flywayCode the Java migrations and callbacks for Flyway that the caller has made
 * @param ownLocations further locations, which may be absent, and in which only scripts in Pilgrim's layout count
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
        FlywaySettings flyway,
        List<Object> flywayCode,
        List<String> ownLocations) {
    public static final String OWN_LAYOUT = "pilgrim";

    /** The location of a folder that has the same parent as this one. */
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
                flyway,
                flywayCode,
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
                flyway,
                flywayCode,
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

    public boolean areFlyways() {
        return layout.equals(FlywaySettings.LAYOUT);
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
                flyway.onScratch(),
                flywayCode,
                ownLocations);
    }
}
