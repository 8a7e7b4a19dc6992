package dev.pilgrim.internal.flyway;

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

    /** The name without its ending, or null if that is no SQL file's. */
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

    /** For a script's id, which is a file's name or a class's. */
    public @Nullable FlywayName ofId(String id) {
        FlywayName name = ofFile(id);
        return name != null || id.indexOf('/') >= 0
                ? name
                : USUAL.ofStem(Objects.requireNonNullElse(USUAL.stem(id), id));
    }

    /** The longest prefix decides. */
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
        return (kind == 'R' ? version.isEmpty() : FlywayName.isVersion(version))
                ? new FlywayName(kind, version.replace('_', '.'), description(stem.substring(start)))
                : null;
    }

    private String head(String text) {
        return text.contains(separator) ? text.substring(0, text.indexOf(separator)) : text;
    }

    /** What follows the separator. */
    public String description(String stem) {
        return stem.contains(separator)
                ? stem.substring(stem.indexOf(separator) + separator.length()).replace('_', ' ')
                : "";
    }

    /** The event of a migrate that a file is for, or null. */
    public @Nullable FlywayEvent eventOf(String stem) {
        for (FlywayEvent event : FlywayEvent.values()) {
            if (event.id().equals(head(stem))) {
                return event;
            }
        }
        return null;
    }

    /** Whether it is a callback of any command. */
    public boolean isCallback(String file) {
        String stem = stem(file);
        return stem != null && (eventOf(stem) != null || head(stem).matches(FlywayEvent.OTHERS));
    }

    public boolean knows(String file) {
        return ofFile(file) != null || isCallback(file);
    }
}
