package dev.pilgrim.internal.flyway.script;

import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads file names as Flyway does under a project's settings. */
public final class FlywayNaming {
    public static final FlywayNaming USUAL = new FlywayNaming(FlywaySettings.NONE);

    private final Map<Character, String> prefixes = new LinkedHashMap<>();
    private final String separator;
    private final List<String> suffixes;

    public FlywayNaming(FlywaySettings settings) {
        prefixes.put('V', Objects.requireNonNullElse(settings.get("sqlmigrationprefix"), "V"));
        prefixes.put('R', Objects.requireNonNullElse(settings.get("repeatablesqlmigrationprefix"), "R"));
        prefixes.put('U', settings.text("undosqlmigrationprefix", "U"));
        prefixes.put('B', "B");
        separator = Objects.requireNonNullElse(settings.get("sqlmigrationseparator"), "__");
        suffixes = settings.has("sqlmigrationsuffixes") ? settings.list("sqlmigrationsuffixes") : List.of(".sql");
    }

    /** Returns the file name without its suffix, or null if the name has none of the SQL suffixes. */
    public @Nullable String stem(String file) {
        for (String suffix : suffixes) {
            if (file.regionMatches(true, file.length() - suffix.length(), suffix, 0, suffix.length())) {
                return file.substring(0, file.length() - suffix.length());
            }
        }
        return null;
    }

    public @Nullable FlywayName ofFile(String file) {
        String stem = stem(file);
        return stem == null ? null : ofStem(stem);
    }

    /** Parses a script's id, which is a file name or a class name. Returns null if the id is not a Flyway name. */
    public @Nullable FlywayName ofId(String id) {
        FlywayName name = ofFile(id);
        return name != null || id.indexOf('/') >= 0
                ? name
                : USUAL.ofStem(Objects.requireNonNullElse(USUAL.stem(id), id));
    }

    /** Parses a name without a suffix, or returns null. If several prefixes match, the longest wins. */
    public @Nullable FlywayName ofStem(String stem) {
        char kind = 0;
        int start = -1;
        for (Map.Entry<Character, String> prefix : prefixes.entrySet()) {
            if (stem.startsWith(prefix.getValue()) && prefix.getValue().length() > start) {
                kind = prefix.getKey();
                start = prefix.getValue().length();
            }
        }
        String version = start < 0 ? "?" : head(stem.substring(start));
        return (kind == 'R' ? version.isEmpty() : FlywaySettings.isVersion(version))
                ? new FlywayName(kind, version.replace('_', '.'), description(stem.substring(start)))
                : null;
    }

    private String head(String text) {
        return text.contains(separator) ? text.substring(0, text.indexOf(separator)) : text;
    }

    /** Returns the text after the separator, with spaces for underscores. */
    public String description(String stem) {
        return stem.contains(separator)
                ? stem.substring(stem.indexOf(separator) + separator.length()).replace('_', ' ')
                : "";
    }

    /** Returns the migrate event that a callback file is named for, or null. */
    public @Nullable FlywayEvent eventOf(String stem) {
        for (FlywayEvent event : FlywayEvent.values()) {
            if (event.id().equals(head(stem))) {
                return event;
            }
        }
        return null;
    }

    /** Whether the file is a callback of any Flyway command. */
    public boolean isCallback(String file) {
        String stem = stem(file);
        return stem != null && (eventOf(stem) != null || head(stem).matches(FlywayEvent.OTHERS));
    }

    public boolean knows(String file) {
        return ofFile(file) != null || isCallback(file);
    }
}
