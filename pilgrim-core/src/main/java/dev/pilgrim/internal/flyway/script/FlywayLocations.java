package dev.pilgrim.internal.flyway.script;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.source.Locations;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lists a location under Flyway's rules. */
public final class FlywayLocations {
    private FlywayLocations() {}

    public static boolean hasWildcard(String location) {
        return !root(location).equals(location);
    }

    /** The part of a location before its first wildcard. */
    public static String root(String location) {
        int start = location.indexOf(':') + 1;
        Matcher wildcard =
                Pattern.compile("(^|[/\\\\])[^/\\\\]*[*?]").matcher(location).region(start, location.length());
        return wildcard.find() ? location.substring(0, wildcard.start()) : location;
    }

    public static boolean list(String location, ClassLoader loader, List<FoundFile> files) throws IOException {
        String root = root(location);
        if (root.equals(location)) {
            // Also try the location as a package name, as older projects write it (classpath:db.migration).
            return listAll(location, loader, files)
                    || (location.startsWith("classpath:")
                            && location.indexOf('.') > 0
                            && listAll(location.replace('.', '/'), loader, files));
        } else if (root.matches("((classpath\\*?|filesystem|file):)?")) {
            throw NOTHING_CHANGED.wrongSetting(
                    "The location " + location + " starts with a wildcard.",
                    "Start it with a folder's name, as in db/*/migration.");
        }
        Pattern paths = pathsOf(location.substring(root.length() + 1));
        List<FoundFile> below = new ArrayList<>();
        boolean exists = listAll(root, loader, below);
        below.stream()
                .filter(file -> paths.matcher(file.above() + file.name()).matches())
                .forEach(files::add);
        return exists;
    }

    /** Also lists the folders that are named like a script. Pilgrim's own listing takes them for files. */
    private static boolean listAll(String location, ClassLoader loader, List<FoundFile> files) throws IOException {
        List<FoundFile> found = new ArrayList<>();
        boolean exists = Locations.list(location, loader, found);
        for (FoundFile file : found) {
            List<FoundFile> inside = new ArrayList<>();
            if (file.isSql() && new File(file.resource().origin()).isDirectory()) {
                listAll(file.resource().origin(), loader, inside);
                inside.forEach(each -> files.add(new FoundFile(
                        file.above() + file.name() + "/" + each.above(), each.folder(), each.name(), each.resource())));
            } else {
                files.add(file);
            }
        }
        return exists;
    }

    /**
     * Converts a glob to a regular expression that selects exactly the files that Flyway selects, so that no extra
     * script runs. A star matches at least one character, and a last segment with a dot matches files.
     */
    private static Pattern pathsOf(String glob) {
        String[] parts = glob.replaceFirst("[/\\\\]+$", "").split("[/\\\\]", -1);
        String last = parts[parts.length - 1];
        StringBuilder regex = new StringBuilder();
        for (String part : parts) {
            regex.append(part.equals("**") ? "([^/]+/)*" : namesOf(part) + "/");
        }
        return Pattern.compile(
                last.equals("**")
                        ? "(?!)"
                        : last.contains(".") ? regex.substring(0, regex.length() - 1) : regex + ".*");
    }

    private static String namesOf(String part) {
        return Pattern.quote(part).replace("*", "\\E[^/]+\\Q").replace("?", "\\E[^/]\\Q");
    }
}
