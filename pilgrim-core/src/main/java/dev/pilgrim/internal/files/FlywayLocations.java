package dev.pilgrim.internal.files;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lists a location under Flyway's rules. */
public final class FlywayLocations {
    private FlywayLocations() {}

    /** The part of a location before its first wildcard. */
    public static String root(String location) {
        int start = location.indexOf(':') + 1;
        Matcher wildcard = Pattern.compile("/[^/]*[*?]").matcher(location);
        return wildcard.find(start) ? location.substring(0, wildcard.start()) : location;
    }

    /** Flyway takes {@code *} and {@code ?} within a folder's name, and {@code **} for any folders. */
    static boolean list(String location, ClassLoader loader, List<FoundFile> files) throws IOException {
        String root = root(location);
        if (root.equals(location)) {
            // Older projects write a package's name.
            return Locations.list(location, loader, files)
                    || (location.startsWith("classpath:")
                            && location.indexOf('.') > 0
                            && Locations.list(location.replace('.', '/'), loader, files));
        }
        String glob = location.substring(root.length() + 1).replaceFirst("/?$", "/");
        Pattern folders = Pattern.compile(Pattern.compile("\\*\\*/|.")
                .matcher(glob)
                .replaceAll(part -> Matcher.quoteReplacement(
                        switch (part.group()) {
                            case "**/" -> "([^/]+/)*";
                            case "*" -> "[^/]*";
                            case "?" -> "[^/]";
                            default -> Pattern.quote(part.group());
                        })));
        List<FoundFile> below = new ArrayList<>();
        boolean exists = Locations.list(root, loader, below);
        below.stream().filter(file -> folders.matcher(file.above()).lookingAt()).forEach(files::add);
        return exists;
    }
}
