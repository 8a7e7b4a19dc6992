package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.internal.message.Phrase;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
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
                    + "|CALLBACKS|DRIVER|DETECT_ENCODING|TABLESPACE|RESOLVERS|JAR_DIRS|KERBEROS_CONFIG_FILE"
                    + "|(JDBC_PROPERTIES|CLEAN|IGNORE|POSTGRESQL|BASELINE|PLACEHOLDERS?|VALIDATE|SKIP|CONNECT|CALLBACK|(REPEATABLE_|UNDO_)?SQL_MIGRATION)_.+)");

    private FlywayConf() {}

    /** Reads the settings from the named files, or else from the files that Flyway reads by default. */
    static Map<String, String> read(List<String> named, Path directory, Map<String, String> environment) {
        List<String> files = !named.isEmpty() ? named : usualFiles(directory, environment);
        Map<String, String> settings = files.stream().anyMatch(file -> file.endsWith(".toml"))
                ? readToml(files, directory, environment)
                : readConf(files, directory, environment);
        environment.forEach((variable, value) -> {
            if (SETTING.matcher(variable).matches()) {
                String name = variable.toLowerCase(Locale.ROOT)
                        .replaceFirst("_", ".")
                        .replaceFirst("^flyway\\.placeholders_", "flyway.placeholders.");
                settings.keySet().removeIf(other -> isSame(other, name));
                settings.put(name, value);
            }
        });
        // A build plugin passes on its -Dflyway.* and -Dspring.flyway.* in this way.
        for (String property : System.getProperties().stringPropertyNames()) {
            if (property.startsWith("spring.flyway.")) {
                String name = property.substring("spring.".length());
                settings.keySet().removeIf(other -> isSame(other, name));
                settings.put(name, System.getProperty(property));
            }
        }
        if (!files.isEmpty() && Files.isDirectory(directory.resolve("sql"))) {
            settings.putIfAbsent("flyway.locations", "filesystem:sql");
        }
        if (!settings.isEmpty()
                && settings.keySet().stream().noneMatch(name -> isSame(name, "flyway.workingDirectory"))) {
            settings.put("flyway.workingDirectory", directory.toAbsolutePath().toString());
        }
        return settings;
    }

    /** Compares two setting names. Ignores letter case, and ignores hyphens and underscores except in a placeholder's name. */
    static boolean isSame(String name, String other) {
        return name.startsWith("flyway.placeholders.")
                ? name.equalsIgnoreCase(other)
                : name.replaceAll("[-_]", "").equalsIgnoreCase(other.replaceAll("[-_]", ""));
    }

    /** Returns the files that Flyway reads by default. As in Flyway, a TOML file hides all others. */
    private static List<String> usualFiles(Path directory, Map<String, String> environment) {
        String given = environment.get("FLYWAY_CONFIG_FILES");
        if (given != null) {
            return List.of(given.split(","));
        }
        List<String> found = Stream.of("conf/", environment.getOrDefault("HOME", ".") + "/", "")
                .flatMap(folder -> Stream.of("flyway.conf", "flyway.toml", "flyway.user.toml")
                        .map(file -> folder + file))
                .filter(file -> Files.isRegularFile(directory.resolve(file)))
                .toList();
        List<String> toml =
                found.stream().filter(file -> file.endsWith(".toml")).toList();
        if (!toml.isEmpty() && toml.size() < found.size()) {
            LoggerFactory.getLogger(FlywayConf.class)
                    .warn("flyway.conf is not read, since there is a flyway.toml. That is as in Flyway");
        }
        return toml.isEmpty() ? found : toml;
    }

    private static Map<String, String> readToml(List<String> files, Path directory, Map<String, String> environment) {
        if (!files.stream().allMatch(file -> file.endsWith(".toml"))) {
            throw UNSTATED.wrongSetting(
                    "Flyway's files are of two kinds.", "Name only .toml files, or only .conf files.");
        }
        FlywayToml toml = new FlywayToml();
        files.forEach(file -> toml.add(directory.resolve(file), text(directory.resolve(file))));
        return toml.settings(environment);
    }

    private static Map<String, String> readConf(List<String> files, Path directory, Map<String, String> environment) {
        Map<String, String> settings = new LinkedHashMap<>();
        for (String file : files) {
            Properties properties = new Properties();
            try {
                // As in Flyway, a backslash is plain text unless it ends the line.
                properties.load(
                        new StringReader(text(directory.resolve(file)).replaceAll("\\\\(?!\\r?\\n)", "\\\\\\\\")));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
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
        return settings;
    }

    private static String text(Path file) {
        try {
            return Files.readString(file).replaceFirst("^\uFEFF", "");
        } catch (IOException e) {
            throw UNSTATED.wrongSetting(
                    "Cannot read " + file + ": " + e.getClass().getSimpleName() + ".",
                    Phrase.of("Correct ", Phrase.flag("flyway-conf"), ", or save the file as UTF-8."));
        }
    }
}
