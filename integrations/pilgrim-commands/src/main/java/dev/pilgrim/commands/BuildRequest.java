package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.message.Phrase;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.Reader;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request from a build plugin: the {@code pilgrim.*} and {@code spring.*} properties, and the plugin's own keys. The
 * request arrives on standard input as a properties file, so that no password is on a command line.
 */
public record BuildRequest(Map<String, String> all) {
    private static final String PREFIX = "pilgrim.";
    private static final String GIVEN = "given.";
    private static final String SYSTEM_PROPERTY = "dev.pilgrim.build";
    // The properties whose values a message may show. Any other value may hold a secret.
    private static final Pattern SHOWN = Pattern.compile(
            ".*profiles.*|command-target|main-class|schemas?|table|dir|directory|layout|env|driver|host|port|username|validate-only|enabled");
    private static final Pattern SCHEMA_IS_DATABASE =
            Pattern.compile("(?:jdbc:)?(?:mysql|mariadb|clickhouse)[^/]*//[^/]*/([\\w$-]+)");
    private static final List<String> OWN = List.of("output", "main-class", "skip");

    static BuildRequest read(Reader in) throws IOException {
        Properties given = new Properties();
        given.load(in);
        Map<String, String> all = new TreeMap<>();
        given.stringPropertyNames()
                .forEach(name -> all.put(
                        name.replaceFirst("^pilgrim\\.dir$", "pilgrim.directory")
                                .replaceFirst("^flyway\\.", "spring.flyway.")
                                .replace("pilgrim.dryRun", "pilgrim.dry-run"),
                        given.getProperty(name)));
        BuildRequest request = new BuildRequest(all);
        Matcher url = SCHEMA_IS_DATABASE.matcher(all.getOrDefault(PREFIX + "url", ""));
        if (!request.isCompiled() && url.lookingAt()) {
            // Here a schema is a database, so the application's schema setting would point outside the build's
            // database.
            all.putIfAbsent(PREFIX + "schema", url.group(1));
            all.putIfAbsent(PREFIX + "history-schema", url.group(1));
        }
        return request;
    }

    /**
     * Stores the request in a system property for the starter, which is reached only through the application's main
     * method.
     */
    void passToApplication() {
        Properties text = new Properties();
        text.putAll(all);
        StringWriter out = new StringWriter();
        try {
            text.store(out, null);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        System.setProperty(SYSTEM_PROPERTY, out.toString());
    }

    /** Returns the request that a build plugin started this process for, or null. */
    public static @Nullable BuildRequest ofThisProcess() {
        String text = System.getProperty(SYSTEM_PROPERTY);
        try {
            return text == null ? null : read(new StringReader(text));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Terminal openTerminal() {
        String output = setting("output");
        try {
            if (output != null) {
                Files.createDirectories(
                        requireNonNull(Path.of(output).toAbsolutePath().getParent()));
            }
            PrintStream out = new PrintStream(
                    new BufferedOutputStream(
                            output == null ? new FileOutputStream(FileDescriptor.out) : new FileOutputStream(output)),
                    false,
                    UTF_8);
            Terminal terminal = new Terminal(
                    out,
                    new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
                    Map.of(),
                    false,
                    phrasing(),
                    output == null);
            if (isFor(Command.GENERATE.spelling()) && isInteractive()) {
                terminal.openKeyboard();
            }
            return terminal;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public boolean isFor(String command) {
        return command.equals(all.get("command"));
    }

    /**
     * Returns whether the request gives a URL, but not this part as a separate setting. The application's value for the
     * part must then not override the URL.
     */
    public boolean decides(String part) {
        return setting("url") != null && setting(part) == null;
    }

    /** Refuses each unknown {@code pilgrim.*} property, since Spring accepts any system property. */
    public void refuseUnknown(Predicate<String> isKnown, List<String> known) {
        for (String name : properties().keySet()) {
            if (name.startsWith(PREFIX) && !isKnown.test(name)) {
                String meant = MisspeltSettingFinder.nearest(
                        name,
                        Stream.concat(namesOfTheCall().stream(), known.stream()).toList());
                throw NOTHING_CHANGED.wrongSetting(
                        name + " is no setting of " + command().spelling() + ".",
                        meant != null
                                ? "Did you mean " + meant + "?"
                                : Phrase.of("Correct its name, or remove it. See ", Phrase.command("help"), "."));
            }
        }
    }

    Command command() {
        return Invocation.named(all.getOrDefault("command", ""));
    }

    NextStepWording phrasing() {
        StringBuilder again = new StringBuilder();
        given().forEach((key, value) -> {
            String name = key.replaceFirst("^pilgrim\\.", "");
            if (key.matches("(pilgrim|spring|flyway)\\..+|spring-boot\\.run\\.profiles")
                    && !isOfTheCall(name)
                    && !name.equals("output")) {
                boolean isShown = SHOWN.matcher(name).matches() && value.matches("[\\w.,:/-]*");
                again.append(" -D").append(key).append('=').append(isShown ? value : "<value>");
            }
        });
        return new NextStepWording(NextStepWording.Reader.valueOf(all.getOrDefault("build", "")), again.toString());
    }

    /** Returns the properties that were given on the build's command line. */
    private Map<String, String> given() {
        Map<String, String> given = new TreeMap<>();
        all.forEach((key, value) -> {
            if (key.startsWith(GIVEN)) {
                given.put(key.substring(GIVEN.length()), value);
            }
        });
        return given;
    }

    /**
     * Refuses a flag that is given without the {@code pilgrim.} prefix. A build accepts any property, so {@code down}
     * with a lost dry-run flag would really revert scripts.
     */
    void refuseFlagsWithoutPrefix() {
        for (Flag flag : isCompiled() ? command().ownFlags : List.<Flag>of()) {
            String name = flag.word();
            for (String key : given().keySet()) {
                if (key.replace("-", "").equalsIgnoreCase(name.replace("-", "")) && setting(name) == null) {
                    throw NOTHING_CHANGED.wrongSetting(
                            "-D" + key + " does not reach Pilgrim.", Phrase.of("Did you mean ", flag.phrase(), "?"));
                }
            }
        }
    }

    /** Returns the property names that the command accepts in addition to the application's properties. */
    List<String> namesOfTheCall() {
        return Stream.concat(
                        command().ownFlags.stream().map(flag -> flag.word()),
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

    private boolean isOfTheCall(String name) {
        Flag flag = Flag.named(name);
        return name.equals(command().parameterName()) || (flag != null && HostedCommand.isOfTheCall(flag));
    }

    /**
     * Returns the command and its flags as arguments. Includes the settings on request, for a project without an
     * application to read them.
     */
    List<String> words(boolean withSettings) {
        List<String> words = new ArrayList<>(List.of(command().spelling()));
        all.forEach((key, value) -> {
            String name = key.startsWith(PREFIX) ? key.substring(PREFIX.length()) : "";
            Flag flag = Flag.named(name);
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

    /** Returns the properties for the application. They override the application's own values. */
    Map<String, String> properties() {
        Map<String, String> properties = new TreeMap<>();
        all.forEach((key, value) -> {
            String name = key.replaceFirst("^pilgrim\\.", "");
            Flag flag = Flag.named(name);
            if (key.startsWith("spring.") || (key.startsWith(PREFIX) && !OWN.contains(name) && !isOfTheCall(name))) {
                properties.put(key, value.isEmpty() && flag != null && flag.label == null ? "true" : value);
            }
        });
        return properties;
    }
}
