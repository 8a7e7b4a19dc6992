package dev.pilgrim.commands;

import dev.pilgrim.api.SettingsException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a build plugin asks for. It comes on standard input as a properties file, so that no password is on a command line: the
 * {@code pilgrim.*} and {@code spring.*} properties, and the plugin's own keys.
 */
record BuildRequest(Map<String, String> all) {
    private static final String PREFIX = "pilgrim.";
    private static final String GIVEN = "given.";
    // Any other value may hold a secret.
    private static final Pattern SHOWN = Pattern.compile(
            ".*profiles.*|command-target|main-class|schemas?|table|dir|directory|layout|env|driver|host|port|username|validate-only|enabled");
    private static final Pattern SCHEMA_IS_DATABASE =
            Pattern.compile("(?:jdbc:)?(?:mysql|mariadb|clickhouse)[^/]*//[^/]*/([\\w$-]+)");
    private static final List<String> OWN = List.of("output", "main-class", "skip");

    static BuildRequest read(InputStream in) throws IOException {
        Properties given = new Properties();
        given.load(in);
        Map<String, String> all = new TreeMap<>();
        given.stringPropertyNames()
                .forEach(name -> all.put(
                        name.replaceFirst("^pilgrim\\.dir$", "pilgrim.directory")
                                .replace("pilgrim.dryRun", "pilgrim.dry-run"),
                        given.getProperty(name)));
        BuildRequest request = new BuildRequest(all);
        Matcher url = SCHEMA_IS_DATABASE.matcher(all.getOrDefault(PREFIX + "url", ""));
        if (!request.isCompiled() && url.lookingAt()) {
            // The application's schema would lead out of the build's own database.
            all.putIfAbsent(PREFIX + "schema", url.group(1));
            all.putIfAbsent(PREFIX + "history-schema", url.group(1));
        }
        return request;
    }

    Command command() {
        return Invocation.named(all.getOrDefault("command", ""));
    }

    Phrasing phrasing() {
        StringBuilder again = new StringBuilder();
        given().forEach((key, value) -> {
            String name = key.replaceFirst("^pilgrim\\.", "");
            if (key.matches("(pilgrim|spring)\\..+|spring-boot\\.run\\.profiles")
                    && !isOfTheCall(name)
                    && !name.equals("output")) {
                boolean isShown = SHOWN.matcher(name).matches() && value.matches("[\\w.,:/-]*");
                again.append(" -D").append(key).append('=').append(isShown ? value : "<value>");
            }
        });
        return new Phrasing(Phrasing.Place.valueOf(all.getOrDefault("build", "")), again.toString());
    }

    /** What stood on the build's command line. */
    private Map<String, String> given() {
        Map<String, String> given = new TreeMap<>();
        all.forEach((key, value) -> {
            if (key.startsWith(GIVEN)) {
                given.put(key.substring(GIVEN.length()), value);
            }
        });
        return given;
    }

    /** A build lets any property pass, and a down that misses its dry run is real. */
    void refuseFlagsWithoutPrefix() {
        for (Flag flag : isCompiled() ? command().ownFlags : List.<Flag>of()) {
            String name = flag.spelling().substring(2);
            for (String key : given().keySet()) {
                if (key.replace("-", "").equalsIgnoreCase(name.replace("-", "")) && setting(name) == null) {
                    throw new SettingsException(
                            "-D" + key + " does not reach Pilgrim. Nothing was changed.",
                            "Did you mean " + flag.spelling() + "?");
                }
            }
        }
    }

    /** The names that the command takes beside the application's properties. */
    List<String> namesOfTheCall() {
        return Stream.concat(
                        command().ownFlags.stream().map(flag -> flag.spelling().substring(2)),
                        Stream.of(command().parameterName(), "format", "output"))
                .map(name -> PREFIX + name)
                .toList();
    }

    /** Whether the project's classes are on the class path. */
    boolean isCompiled() {
        return Boolean.parseBoolean(all.get("compiled"));
    }

    boolean isInteractive() {
        return Boolean.parseBoolean(all.get("interactive"));
    }

    /** The project's own part of the class path, without Pilgrim's jars. */
    List<Path> classPath() {
        return Stream.of(all.getOrDefault("classpath", "").split(File.pathSeparator))
                .filter(entry -> !entry.isEmpty())
                .map(Path::of)
                .filter(entry -> Files.exists(entry)
                        && !entry.getFileName()
                                .toString()
                                .matches("pilgrim-(core|cli|commands|flyway|liquibase|jpa|spring-boot-\\w+)-.*\\.jar"))
                .toList();
    }

    @Nullable
    String setting(String name) {
        return all.get(PREFIX + name);
    }

    private static @Nullable Flag flagOf(String name) {
        return Stream.of(Flag.values())
                .filter(flag -> flag.spelling().equals("--" + name))
                .findFirst()
                .orElse(null);
    }

    private boolean isOfTheCall(String name) {
        Flag flag = flagOf(name);
        return name.equals(command().parameterName()) || (flag != null && HostedCommand.isOfTheCall(flag));
    }

    /** The command with its flags, and with the settings too if no application takes those. */
    List<String> words(boolean withSettings) {
        List<String> words = new ArrayList<>(List.of(command().spelling()));
        all.forEach((key, value) -> {
            String name = key.startsWith(PREFIX) ? key.substring(PREFIX.length()) : "";
            Flag flag = flagOf(name);
            if (name.isEmpty() || OWN.contains(name) || !(withSettings || isOfTheCall(name))) {
                return;
            }
            if (name.equals(command().parameterName())) {
                words.add(1, value);
            } else if (name.matches("(placeholders|database-options)\\..+")) {
                words.add("--" + name.replaceFirst("s\\.", "=") + "=" + value);
            } else if (flag == null || flag.label != null) {
                words.add("--" + name + "=" + value);
            } else if (isOn(name, value)) {
                words.add("--" + name);
            }
        });
        return words;
    }

    private static boolean isOn(String name, String value) {
        if (!value.matches("(?i)|true|false")) {
            throw new SettingsException(PREFIX + name + " is neither true nor false.", "Correct it.");
        }
        return !value.equalsIgnoreCase("false");
    }

    /** Those for the application, where they come before its own. */
    Map<String, String> properties() {
        Map<String, String> properties = new TreeMap<>();
        all.forEach((key, value) -> {
            String name = key.replaceFirst("^pilgrim\\.", "");
            Flag flag = flagOf(name);
            if (key.startsWith("spring.") || (key.startsWith(PREFIX) && !OWN.contains(name) && !isOfTheCall(name))) {
                properties.put(key, value.isEmpty() && flag != null && flag.label == null ? "true" : value);
            }
        });
        return properties;
    }
}
