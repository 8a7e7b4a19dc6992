package dev.pilgrim.cli;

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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a build plugin asks for. It comes on standard input as a properties file, so that no password is on a command line: the
 * {@code pilgrim.*} and {@code spring.*} properties, and the plugin's own keys.
 */
record BuildRequest(Map<String, String> all) {
    private static final String PREFIX = "pilgrim.";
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
        return new BuildRequest(all);
    }

    Command command() {
        return Invocation.named(all.getOrDefault("command", ""));
    }

    Phrasing phrasing() {
        return Phrasing.valueOf(all.getOrDefault("build", ""));
    }

    /** Whether the project's classes are on the class path. */
    boolean isCompiled() {
        return Boolean.parseBoolean(all.get("compiled"));
    }

    /** The project's own part of the class path, without Pilgrim's jars. */
    List<Path> classPath() {
        return Stream.of(all.getOrDefault("classpath", "").split(File.pathSeparator))
                .filter(entry -> !entry.isEmpty())
                .map(Path::of)
                .filter(entry -> Files.exists(entry)
                        && !entry.getFileName()
                                .toString()
                                .matches("pilgrim-(core|cli|flyway|spring-boot-\\w+)-.*\\.jar"))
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
