package dev.pilgrim.internal.migration.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;

/** A file in a location, with the name of its folder, and that folder's path below the location (empty, or ending in a slash). */
public record FoundFile(String above, String folder, String name, Resource resource) {

    static boolean isHidden(String name) {
        return name.startsWith(".") || name.equals("__MACOSX");
    }

    public static boolean isSql(String name) {
        return name.endsWith(".sql") || name.regionMatches(true, name.length() - 4, ".sql", 0, 4);
    }

    public boolean isSql() {
        return isSql(name);
    }

    /** macOS stores an accent as a character of its own, other systems do not; a name is the same on all. */
    public static String normalized(String name) {
        return isAscii(name) ? name : Normalizer.normalize(name, Normalizer.Form.NFC);
    }

    static boolean isAscii(String text) {
        return text.getBytes(UTF_8).length == text.length();
    }
}
