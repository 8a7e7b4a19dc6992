package dev.pilgrim.internal.migration.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;

/**
 * A file found in a location.
 *
 * @param above the path of the file's folder below the location; empty, or ending in a slash
 * @param folder the name of the file's folder
 */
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

    /**
     * Returns the name in Unicode form NFC, so that it is equal on all systems. macOS stores an accent as a separate
     * character, and other systems do not.
     */
    public static String normalized(String name) {
        return isAscii(name) ? name : Normalizer.normalize(name, Normalizer.Form.NFC);
    }

    static boolean isAscii(String text) {
        return text.getBytes(UTF_8).length == text.length();
    }
}
