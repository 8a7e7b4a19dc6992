package dev.pilgrim.internal.flyway.settings;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings that a project has for Flyway, with Flyway's defaults. */
public final class FlywaySettings {
    public static final String LAYOUT = "flyway";
    public static final String DEFAULT_TABLE = "flyway_schema_history";
    public static final FlywaySettings NONE = new FlywaySettings(Map.of(), Map.of(), false);
    private static final Pattern VERSION = Pattern.compile("\\d+(?:[._]\\d+)*");
    private static final Pattern JDBC_PROPERTY = Pattern.compile("(?i)^jdbc[-_]?properties[._]");
    private static final String JDBC_KEY = "jdbcproperties.";
    private static final String PLACEHOLDER = "placeholders.";

    private final Map<String, String> values;
    private final Map<String, String> placeholders;
    private final boolean given;

    private FlywaySettings(Map<String, String> values, Map<String, String> placeholders, boolean given) {
        this.values = values;
        this.placeholders = placeholders;
        this.given = given;
    }

    /**
     * Parses settings with names such as {@code flyway.outOfOrder} or {@code spring.flyway.out-of-order}. Refuses
     * settings that Pilgrim cannot obey.
     */
    public static FlywaySettings of(Map<String, String> settings) {
        Map<String, String> values = new HashMap<>();
        Map<String, String> placeholders = new LinkedHashMap<>();
        settings.forEach((spelling, value) -> {
            String name = spelling.replaceFirst("^(spring\\.)?flyway\\.", "");
            if (name.startsWith(PLACEHOLDER)) {
                placeholders.put(name.substring(PLACEHOLDER.length()), value);
            } else if (JDBC_PROPERTY.matcher(name).lookingAt()) {
                values.put(JDBC_PROPERTY.matcher(name).replaceFirst(JDBC_KEY), value);
            } else {
                String key = name.toLowerCase(Locale.ROOT)
                        .replaceAll("[-_.]", "")
                        .replace("initsqls", "initsql")
                        .replace("driverclassname", "driver");
                FlywayKeys.requireSupported(key, spelling, value);
                values.put(key, value);
            }
        });
        FlywaySettings parsed = new FlywaySettings(values, placeholders, !settings.isEmpty());
        FlywayValues.check(parsed);
        return parsed;
    }

    /** Merges two sets of settings, where {@code later} wins. The result has no placeholders. */
    public FlywaySettings and(FlywaySettings later) {
        Map<String, String> all = new HashMap<>(values);
        all.putAll(later.values);
        return new FlywaySettings(all, Map.of(), given || later.given);
    }

    public FlywaySettings withTable(@Nullable String table) {
        return with(Map.of("table", Objects.requireNonNullElse(table, DEFAULT_TABLE)));
    }

    /** Returns a copy with which Pilgrim only reads Flyway's table, and does not take Flyway's lock. */
    public FlywaySettings withoutSync() {
        return with(Map.of("sync", "false"));
    }

    /**
     * Returns a copy for a scratch database, which needs no baseline and no lock. No other schema may be created beside
     * it.
     */
    public FlywaySettings onScratch() {
        return with(Map.of("baselineonmigrate", "false", "scratch", "true"));
    }

    private FlywaySettings with(Map<String, String> others) {
        return and(new FlywaySettings(others, Map.of(), false));
    }

    public boolean syncs() {
        return flag("sync", true);
    }

    public boolean isOnScratch() {
        return flag("scratch", false);
    }

    /** Whether the project has any Flyway settings, and so is known to have run under Flyway's rules. */
    public boolean areGiven() {
        return given;
    }

    /** Returns the raw value, or null if the key is not set. */
    public @Nullable String get(String key) {
        return values.get(key);
    }

    public boolean has(String key) {
        return !text(key, "").isEmpty();
    }

    public String text(String key, String fallback) {
        String value = values.getOrDefault(key, "").strip();
        return value.isEmpty() ? fallback : value;
    }

    public boolean flag(String key, boolean fallback) {
        return Boolean.parseBoolean(text(key, String.valueOf(fallback)));
    }

    public List<String> list(String key) {
        return Arrays.stream(text(key, "").split(","))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    public Map<String, String> values() {
        return values;
    }

    public Map<String, String> placeholders() {
        return placeholders;
    }

    /**
     * Returns a setting's locations in Pilgrim's notation. As in Flyway, a location without a prefix is on the class
     * path.
     */
    public List<String> locations(String key) {
        List<String> locations = new ArrayList<>();
        for (String location : list(key)) {
            String path = location.replaceFirst("^(filesystem|classpath\\*?):", "");
            FlywayValues.require(!path.matches("(s3|gcs):.*"), "locations", "folders on disk or on the class path");
            boolean isRelative = has("workingdirectory") && !path.matches("([/\\\\]|\\w:).*");
            locations.add(
                    location.startsWith("filesystem:")
                            ? "filesystem:" + (isRelative ? text("workingdirectory", "") + "/" : "") + path
                            : "classpath:" + path);
        }
        return locations;
    }

    /** Returns the properties for the JDBC driver. As in Flyway, they apply to a URL and not to a DataSource. */
    public Map<String, String> jdbcProperties() {
        Map<String, String> properties = new HashMap<>();
        values.forEach((key, value) -> {
            if (key.startsWith(JDBC_KEY)) {
                properties.put(key.substring(JDBC_KEY.length()), value);
            }
        });
        return properties;
    }

    public String table() {
        return text("table", DEFAULT_TABLE);
    }

    /** Returns all schemas that Flyway manages, the default schema first. */
    public List<String> schemas() {
        return Stream.concat(list("defaultschema").stream(), list("schemas").stream())
                .distinct()
                .toList();
    }

    public String baselineVersion() {
        return text("baselineversion", "1").replace('_', '.');
    }

    public String target() {
        return text("target", "latest").toLowerCase(Locale.ROOT);
    }

    /** Returns the patterns, including those for which Flyway 8 has a flag each. */
    List<String> ignorePatterns() {
        List<String> patterns = new ArrayList<>();
        list("ignoremigrationpatterns")
                .forEach(
                        pattern -> patterns.add(pattern.toLowerCase(Locale.ROOT).replace(" ", "")));
        for (String state : List.of("missing", "ignored", "pending", "future")) {
            if (flag(
                    "ignore" + state + "migrations",
                    state.equals("future") && get("ignoremigrationpatterns") == null)) {
                patterns.add("*:" + state);
            }
        }
        return patterns;
    }

    /** Whether {@code ignoreMigrationPatterns} accepts a versioned script in this Flyway state. */
    public boolean ignores(String state) {
        return ignores("versioned", state);
    }

    public boolean ignores(String type, String state) {
        return ignorePatterns().stream().anyMatch(pattern -> pattern.matches("(\\*|" + type + "):(\\*|" + state + ")"));
    }

    /** Whether Flyway would skip an out-of-order script and still succeed. */
    public boolean skipsLateScripts() {
        return given && !flag("outoforder", false) && (ignores("ignored") || !flag("validateonmigrate", true));
    }

    public String placeholderPrefix() {
        return values.getOrDefault("placeholderprefix", "${");
    }

    public String placeholderSuffix() {
        return values.getOrDefault("placeholdersuffix", "}");
    }

    /** Whether placeholders are written as in Pilgrim's own layout. */
    public boolean hasUsualPlaceholders() {
        return placeholderPrefix().equals("${")
                && placeholderSuffix().equals("}")
                && flag("placeholderreplacement", true);
    }

    @Override
    public String toString() {
        return "Flyway's settings for " + table();
    }

    public static boolean isVersion(String text) {
        return VERSION.matcher(text).matches();
    }
}
