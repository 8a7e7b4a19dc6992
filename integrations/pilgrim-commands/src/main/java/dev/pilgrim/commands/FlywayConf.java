package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.message.Phrase;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Reads Flyway's configuration files and environment variables. The variables override the files. */
final class FlywayConf {
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");
    /** Matches the variables that are Flyway settings. Others with the same prefix, such as FLYWAY_VERSION, are not. */
    private static final Pattern SETTING = Pattern.compile(
            "FLYWAY_(URL|USER|PASSWORD|LOCATIONS|TABLE|SCHEMAS|DEFAULT_SCHEMA|CREATE_SCHEMAS|ENCODING|TARGET|GROUP"
                    + "|OUT_OF_ORDER|INIT_SQL|INSTALLED_BY|CHERRY_PICK|ERROR_OVERRIDES|DRYRUN_OUTPUT|EXECUTE_IN_TRANSACTION|FAIL_ON_MISSING_LOCATIONS|IGNORE_MIGRATION_PATTERNS"
                    + "|CALLBACKS|(BASELINE|PLACEHOLDERS?|VALIDATE|SKIP|CONNECT|CALLBACK|(REPEATABLE_|UNDO_)?SQL_MIGRATION)_.+)");

    private FlywayConf() {}

    /** Reads the settings from the named files, or else from the files that Flyway reads by default. */
    static Map<String, String> read(List<String> named, Path directory, Map<String, String> environment) {
        List<String> files = !named.isEmpty()
                ? named
                : environment.containsKey("FLYWAY_CONFIG_FILES")
                        ? List.of(environment
                                .getOrDefault("FLYWAY_CONFIG_FILES", "")
                                .split(","))
                        : Stream.of(
                                        "conf/flyway.conf",
                                        environment.getOrDefault("HOME", ".") + "/flyway.conf",
                                        "flyway.conf")
                                .filter(file -> Files.isRegularFile(directory.resolve(file)))
                                .toList();
        if (named.isEmpty() && Files.exists(directory.resolve("flyway.toml"))) {
            LoggerFactory.getLogger(FlywayConf.class)
                    .warn("Pilgrim does not read flyway.toml. Put its settings into a flyway.conf");
        }
        Map<String, String> settings = new LinkedHashMap<>();
        for (String file : files) {
            Properties properties = load(directory.resolve(file));
            for (String name : properties.stringPropertyNames()) {
                if (name.startsWith("flyway.")) {
                    settings.put(
                            name,
                            VARIABLE.matcher(properties.getProperty(name))
                                    .replaceAll(use ->
                                            Matcher.quoteReplacement(environment.getOrDefault(use.group(1), ""))));
                }
            }
        }
        environment.forEach((variable, value) -> {
            if (SETTING.matcher(variable).matches()) {
                String name = variable.toLowerCase(Locale.ROOT)
                        .replaceFirst("_", ".")
                        .replaceFirst("^flyway\\.placeholders_", "flyway.placeholders.");
                settings.keySet().removeIf(other -> isSame(other, name));
                settings.put(name, value);
            }
        });
        if (!files.isEmpty() && Files.isDirectory(directory.resolve("sql"))) {
            settings.putIfAbsent("flyway.locations", "filesystem:sql");
        }
        if (!settings.isEmpty()
                && settings.keySet().stream().noneMatch(name -> isSame(name, "flyway.workingDirectory"))) {
            settings.put("flyway.workingDirectory", directory.toAbsolutePath().toString());
        }
        return settings;
    }

    /** Compares two setting names. Ignores letter case, and ignores underscores except in a placeholder's name. */
    static boolean isSame(String name, String other) {
        return name.startsWith("flyway.placeholders.")
                ? name.equalsIgnoreCase(other)
                : name.replace("_", "").equalsIgnoreCase(other.replace("_", ""));
    }

    /** Loads one configuration file. As in Flyway, a backslash is plain text unless it ends the line. */
    private static Properties load(Path file) {
        if (file.toString().endsWith(".toml")) {
            throw new SettingsException("Pilgrim does not read " + file + ".", "Put its settings into a flyway.conf.");
        }
        try {
            Properties properties = new Properties();
            properties.load(new StringReader(
                    Files.readString(file).replaceFirst("^\uFEFF", "").replaceAll("\\\\(?!\\r?\\n)", "\\\\\\\\")));
            return properties;
        } catch (IOException e) {
            throw UNSTATED.wrongSetting(
                    "Cannot read " + file + ": " + e.getClass().getSimpleName() + ".",
                    Phrase.of("Correct ", Phrase.flag("flyway-conf"), ", or save the file as UTF-8."));
        }
    }
}
