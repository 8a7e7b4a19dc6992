package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseResult;

/** Reads {@code flyway.toml} files into the flat names of {@code flyway.conf}. */
final class FlywayToml {
    private static final Pattern RESOLVER = Pattern.compile("\\$\\{(\\w+)\\.([^}]*)}");

    // Each key with its whole path, as in environments.default.url. A later file replaces the values of an earlier one.
    private final Map<String, String> values = new LinkedHashMap<>();

    void add(Path file, String text) {
        TomlParseResult toml = Toml.parse(text);
        if (toml.hasErrors()) {
            // Leaves out the parser's message, since it may quote a password.
            throw NOTHING_CHANGED.wrongSetting(
                    file + " is no valid TOML, in line "
                            + toml.errors().get(0).position().line() + ".",
                    "Correct it.");
        }
        for (List<String> path : toml.keyPathSet()) {
            Object value = toml.get(path);
            values.put(
                    String.join(".", path),
                    value instanceof TomlArray array
                            ? array.toList().stream().map(String::valueOf).collect(Collectors.joining(","))
                            : String.valueOf(value));
        }
    }

    /** Returns the settings under {@code [flyway]}, with those of the chosen environment on top. */
    Map<String, String> settings(Map<String, String> variables) {
        String environment =
                variables.getOrDefault("FLYWAY_ENVIRONMENT", values.getOrDefault("flyway.environment", "default"));
        String prefix = "environments." + environment + ".";
        if (!environment.equals("default") && values.keySet().stream().noneMatch(key -> key.startsWith(prefix))) {
            throw NOTHING_CHANGED.wrongSetting(
                    "flyway.toml lacks the environment that is chosen.",
                    "Correct FLYWAY_ENVIRONMENT, or the key environment in that file.");
        }
        Map<String, String> settings = new LinkedHashMap<>();
        for (String table : List.of("flyway.", prefix)) {
            values.forEach((key, value) -> {
                String name = key.startsWith(table)
                        ? key.substring(table.length()).replaceFirst("^flyway\\.", "")
                        : "environment";
                if (!name.equals("environment") && !name.equals("displayName")) {
                    settings.put("flyway." + name, resolved(key, value, variables));
                }
            });
        }
        settings.putIfAbsent("flyway.placeholders.flyway:environment", environment);
        return settings;
    }

    private static String resolved(String key, String value, Map<String, String> variables) {
        return RESOLVER.matcher(value).replaceAll(use -> {
            String variable = use.group(1).equals("env") ? variables.get(use.group(2)) : null;
            if (variable == null) {
                throw NOTHING_CHANGED.wrongSetting(
                        key + " in flyway.toml names "
                                + (use.group(1).equals("env")
                                        ? "a variable that is not set."
                                        : "a resolver that Pilgrim lacks."),
                        "Give the value in an environment variable, as in ${env.NAME}.");
            }
            return Matcher.quoteReplacement(variable);
        });
    }
}
