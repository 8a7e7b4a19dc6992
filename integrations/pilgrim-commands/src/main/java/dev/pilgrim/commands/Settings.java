package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.Check;
import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.Durations;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.OnFailure;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.message.Phrase;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The command line's settings. Each comes from the first layer that has it: flags, the environment, {@code .pilgrim},
 * {@code .env}, and then, with Flyway's layout, Flyway's settings.
 */
final class Settings {
    static final String PLACEHOLDER_KEY = "PILGRIM_PLACEHOLDERS_";

    static final String DATABASE_OPTION_KEY = "PILGRIM_DATABASE_OPTIONS_";

    private static final Set<String> READ_DATABASE_URL = Set.of("dbmate", "golang-migrate");

    private final Invocation invocation;
    private final Path directory;
    private final List<Map<String, String>> layers = new ArrayList<>();
    private final Map<String, String> flyway = new LinkedHashMap<>();

    /** Reads all layers. {@code typedPassword} is the answer to the password prompt, or null. */
    Settings(Invocation invocation, Map<String, String> environment, Path directory, @Nullable String typedPassword) {
        this(invocation, environment, directory, typedPassword, true);
    }

    /** Returns settings from the flags alone, for a command whose database the application configures. */
    static Settings ofFlagsAlone(Invocation invocation) {
        return new Settings(invocation, Map.of(), Path.of(""), null, false);
    }

    private Settings(
            Invocation invocation,
            Map<String, String> environment,
            Path directory,
            @Nullable String typedPassword,
            boolean readsFiles) {
        this.invocation = invocation;
        this.directory = directory;
        Map<String, String> flags = new HashMap<>();
        Set<String> keys = new HashSet<>();
        for (Flag flag : Flag.values()) {
            String value = invocation.value(flag);
            if (flag.key != null && keys.add(flag.key) && value != null) {
                if (value.isEmpty() && (flag == Flag.URL || flag == Flag.DIR || flag == Flag.SCHEMAS)) {
                    // Refuses an empty value: an unset shell variable must not let a lower layer choose the database.
                    throw UNSTATED.wrongSetting(
                            Phrase.of(flag.phrase(), " is empty."), "Give it a value, or leave it out.");
                }
                flags.put(flag.key, value);
            }
        }
        if (!readsFiles) {
            layers.add(flags);
            return;
        }
        Map<String, String> own = DotEnv.read(directory.resolve(".pilgrim"), false);
        for (String key : own.keySet()) {
            if (!keys.contains(key) && !key.startsWith(PLACEHOLDER_KEY) && !key.startsWith(DATABASE_OPTION_KEY)) {
                throw UNSTATED.wrongSetting(
                        ".pilgrim holds " + key + ", which is no setting.",
                        Phrase.of("pilgrim ", Phrase.flag("help"), " lists the keys."));
            }
        }
        if (typedPassword != null) {
            flags.put(Flag.PASSWORD.key, typedPassword);
        }
        String named = invocation.value(Flag.ENV_FILE);
        if (named != null && !Files.isRegularFile(directory.resolve(named))) {
            throw UNSTATED.wrongSetting(
                    "The file " + named + " does not exist.", Phrase.of("Correct ", Phrase.flag("env-file"), "."));
        }
        Map<String, String> variables = new HashMap<>(environment);
        // Ignores the PILGRIM_PORT that Kubernetes sets for a service named pilgrim.
        variables.computeIfPresent(Flag.PORT.key, (key, value) -> value.matches("(tcp|udp|sctp)://.*") ? null : value);
        layers.addAll(
                List.of(flags, variables, own, DotEnv.read(directory.resolve(named == null ? ".env" : named), true)));
        if ("flyway".equalsIgnoreCase(get(Flag.LAYOUT))) {
            flyway.putAll(FlywayConf.read(list(Flag.FLYWAY_CONF), directory, environment));
        } else if (invocation.has(Flag.FLYWAY_CONF)) {
            throw UNSTATED.wrongSetting(
                    Phrase.of(Phrase.flag("flyway-conf"), " is for Flyway's layout."),
                    Phrase.of("Add ", Phrase.flag("layout"), " flyway."));
        }
    }

    /** Returns the Flyway settings that no Pilgrim setting overrides. */
    private Map<String, String> flywaySettings() {
        Map<String, String> settings = new LinkedHashMap<>(flyway);
        Map<String, Boolean> hidden = Map.of(
                "url|user|password",
                true,
                "driver",
                get(Flag.URL) != null,
                "locations",
                get(Flag.DIR) != null,
                "schemas|defaultschema",
                get(Flag.SCHEMA) != null || get(Flag.SCHEMAS) != null,
                "outoforder",
                get(Flag.STRICT_ORDERING) != null,
                "validateonmigrate",
                invocation.has(Flag.DISABLE_CHECKSUM_VALIDATION));
        hidden.forEach((names, isHidden) -> settings.keySet()
                .removeIf(name -> isHidden && name.replaceAll("[-_]", "").matches("(?i)flyway\\.(" + names + ")")));
        return settings;
    }

    private @Nullable String passwordFrom(@Nullable String file) {
        try {
            return file == null || file.isEmpty()
                    ? null
                    : Files.readString(directory.resolve(file))
                            .replaceFirst("^\uFEFF", "")
                            .replaceFirst("\r?\n\\z", "");
        } catch (IOException e) {
            throw UNSTATED.wrongSetting(
                    "Cannot read the password file: " + e.getClass().getSimpleName() + ".",
                    Phrase.of("Correct ", Phrase.flag("password-file"), "."));
        }
    }

    /** Returns the entries of the environment and of the files, merged by priority. */
    Map<String, String> variables() {
        Map<String, String> all = new HashMap<>();
        for (int i = layers.size() - 1; i > 0; i--) {
            all.putAll(layers.get(i));
        }
        return all;
    }

    @Nullable
    String get(Flag flag) {
        for (Map<String, String> layer : layers) {
            String value = layer.get(flag.key);
            if (value != null && !value.isEmpty()) {
                return value;
            }
        }
        return null;
    }

    List<String> list(Flag flag) {
        String value = get(flag);
        List<String> items = new ArrayList<>();
        for (String item : value == null ? new String[0] : value.split(",", -1)) {
            items.add(item.strip());
        }
        return items;
    }

    /**
     * Merges the connection settings of all layers. Within a layer, a single part such as the host overrides the URL.
     */
    ConnectionSettings connection() {
        ConnectionSettings settings = ConnectionSettings.ofUrl(flyway.get("flyway.url"))
                .with(Part.USERNAME, flyway.get("flyway.user"))
                .with(Part.PASSWORD, flyway.get("flyway.password"));
        for (int i = layers.size() - 1; i >= 0; i--) {
            settings = ConnectionSettings.ofUrl(layers.get(i).get(Flag.URL.key))
                    .orElse(settings)
                    .with(Part.PASSWORD, passwordFrom(layers.get(i).get(Flag.PASSWORD_FILE.key)));
            for (Part part : Part.values()) {
                String value = layers.get(i).get("PILGRIM_" + part.name());
                settings = settings.with(part, i > 0 && "".equals(value) ? null : value);
            }
        }
        String shared = settings.namesDatabase()
                        || !READ_DATABASE_URL.contains(
                                String.valueOf(get(Flag.LAYOUT)).toLowerCase(Locale.ROOT))
                ? null
                : variables().get("DATABASE_URL");
        return shared == null || shared.isEmpty() ? settings : settings.orElse(ConnectionSettings.ofUrl(shared));
    }

    /**
     * Returns the default folder of the scripts. In a Maven or Gradle project, that is in {@code src/main/resources}.
     */
    private Path defaultFolder() {
        Path plain = directory.resolve("migrations");
        Path inProject = directory.resolve("src/main/resources/migrations");
        boolean starts = invocation.command() == Command.NEW
                && Stream.of("resources", "java", "kotlin")
                        .anyMatch(name ->
                                Files.isDirectory(directory.resolve("src/main").resolve(name)));
        boolean hasFlyways = "flyway".equalsIgnoreCase(get(Flag.LAYOUT))
                && !Files.exists(directory.resolve("db/migration"))
                && Files.isDirectory(inProject.resolveSibling("db/migration"));
        return !Files.exists(plain) && (starts || hasFlyways || Files.isDirectory(inProject)) ? inProject : plain;
    }

    List<Path> scriptFolders() {
        return list(Flag.DIR).isEmpty()
                ? List.of(defaultFolder())
                : list(Flag.DIR).stream()
                        .map(folder -> directory.resolve(folder.replaceFirst("^(file|filesystem|classpath):", "")))
                        .toList();
    }

    Path schemaFile() {
        return directory.resolve(Objects.requireNonNullElse(get(Flag.SCHEMA_FILE), "schema.sql"));
    }

    Path sourceFolder() {
        return directory.resolve(Objects.requireNonNullElse(invocation.value(Flag.SOURCE_DIR), "src/main/java"));
    }

    boolean isOn(Flag flag) {
        String value = Objects.requireNonNullElse(get(flag), "false").toLowerCase(Locale.ROOT);
        if (!List.of("true", "false", "1", "0").contains(value)) {
            throw new SettingsException(flag.key + " is neither true nor false.", "Correct it.");
        }
        return value.equals("true") || value.equals("1");
    }

    Set<Check> checks() {
        Set<Check> checks = EnumSet.noneOf(Check.class);
        for (Check check : Check.values()) {
            if (invocation.has(Flag.valueOf("VALIDATE_" + check.name()))) {
                checks.add(check);
            }
        }
        return checks;
    }

    PilgrimBuilder builder() {
        PilgrimBuilder builder = Pilgrim.builder()
                .connection(connection())
                .defaultDirectory(defaultFolder().toString())
                .directory(list(Flag.DIR).toArray(new String[0]))
                .checksumValidation(!invocation.has(Flag.DISABLE_CHECKSUM_VALIDATION))
                .strictOrdering(isOn(Flag.STRICT_ORDERING))
                .waitTimeout(invocation.command() == Command.WAIT ? Duration.ofMinutes(1) : Duration.ZERO);
        if (!flyway.isEmpty()) {
            builder.flyway(flywaySettings());
        }
        for (Flag flag : Flag.values()) {
            String value = flag.key == null ? null : get(flag);
            if (value != null) {
                set(builder, flag, value);
            }
        }
        for (Check check : checks()) {
            builder.check(check);
        }
        pairs(PLACEHOLDER_KEY, '_', Flag.PLACEHOLDER).forEach((name, value) -> {
            builder.placeholder(name, value);
            // Also sets the value under the environment variable's name, which fills the placeholder in any letter
            // case.
            String variable = PLACEHOLDER_KEY + name.toUpperCase(Locale.ROOT);
            if (layers.stream().anyMatch(layer -> layer.containsKey(variable))) {
                builder.placeholder(variable, value);
            }
        });
        pairs(DATABASE_OPTION_KEY, '-', Flag.DATABASE_OPTION).forEach(builder::databaseOption);
        return builder;
    }

    private void set(PilgrimBuilder builder, Flag flag, String value) {
        switch (flag) {
            case STRICT_CHECKS -> builder.strictChecks(isOn(flag));
            case ALLOW_EXISTING_TABLES -> builder.allowExistingTables(isOn(flag));
            case SCHEMA -> builder.schema(value);
            case HISTORY_SCHEMA -> builder.historySchema(value);
            case CREATE_SCHEMA -> builder.createSchema(isOn(flag));
            case ENV -> builder.env(list(flag).toArray(new String[0]));
            case CLASSPATH -> use(builder, new ClassPath(value, directory));
            case TABLE -> builder.table(value);
            case REDO_EDITED -> builder.redoEdited(isOn(flag));
            case GRANTS -> builder.grants(isOn(flag));
            case SCRATCH_URL -> builder.scratchUrl(value);
            case LAYOUT -> builder.layout(value);
            case DISABLE_FLYWAY_SYNC -> builder.flywaySync(!isOn(flag));
            case ADOPT_TABLE -> builder.adoptTable(value);
            case ENCODING -> builder.encoding(charset(value));
            case ON_FAILURE -> builder.onFailure(choice(flag, value, OnFailure.values()));
            case POOLER -> builder.pooler(choice(flag, value, Pooler.values()));
            case WAIT_TIMEOUT -> builder.waitTimeout(duration(flag));
            case LOCK_WAIT -> builder.lockWait(duration(flag));
            case LOCK_TIMEOUT -> builder.lockTimeout(duration(flag));
            case LOCK_RETRIES -> builder.lockRetries(number(flag, value));
            case STATEMENT_TIMEOUT -> builder.statementTimeout(duration(flag));
            case SCRIPT_TIMEOUT -> builder.scriptTimeout(duration(flag));
            case RUN_TIMEOUT -> builder.runTimeout(duration(flag));
            case BATCH_REST -> builder.batchRest(duration(flag));
            case HOLD_WHILE -> builder.holdWhile(value);
            default -> {}
        }
    }

    private static void use(PilgrimBuilder builder, ClassPath classPath) {
        // Drivers load their own classes and resources through the thread's context class loader.
        Thread.currentThread().setContextClassLoader(classPath.loader());
        builder.classLoader(classPath.loader());
        List<JavaMigration> migrations = classPath.migrations();
        if (!migrations.isEmpty()) {
            builder.javaMigrations(migrations);
        }
    }

    /**
     * Returns the name-value pairs from the keys with this prefix, overridden by those of the repeatable flag. In a
     * key, {@code _} stands for {@code joiner}.
     */
    private Map<String, String> pairs(String prefix, char joiner, Flag flag) {
        Map<String, String> pairs = new LinkedHashMap<>();
        for (int i = layers.size() - 1; i > 0; i--) {
            for (Map.Entry<String, String> entry : layers.get(i).entrySet()) {
                if (entry.getKey().startsWith(prefix)) {
                    pairs.put(
                            entry.getKey()
                                    .substring(prefix.length())
                                    .toLowerCase(Locale.ROOT)
                                    .replace('_', joiner),
                            entry.getValue());
                }
            }
        }
        for (String pair : invocation.values(flag)) {
            int equals = pair.indexOf('=');
            if (equals < 0) {
                throw UNSTATED.wrongSetting(
                        Phrase.of("A ", flag.phrase(), " has no value."), "Write it as name=value.");
            }
            pairs.put(pair.substring(0, equals), pair.substring(equals + 1));
        }
        return pairs;
    }

    /** Returns the flag's duration, or zero if the flag is not set. */
    Duration duration(Flag flag) {
        String value = get(flag);
        try {
            return value == null ? Duration.ZERO : Durations.parse(value);
        } catch (SettingsException e) {
            throw UNSTATED.wrongSetting(Phrase.of(flag.phrase(), ": " + e.problem()), e.nextStep());
        }
    }

    static int number(Flag flag, String value) {
        try {
            return Integer.parseInt(value);
        } catch (NumberFormatException e) {
            throw UNSTATED.wrongSetting(Phrase.of(flag.phrase(), " is not a whole number."), Invocation.SEE_HELP);
        }
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new SettingsException(
                    "There is no encoding " + name + ".", "Name one such as windows-1252 or UTF-16LE.");
        }
    }

    static <E extends Enum<E>> E choice(Flag flag, String value, E[] choices) {
        StringJoiner names = new StringJoiner(", ");
        for (E choice : choices) {
            String name = choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
            if (name.equalsIgnoreCase(value.replace('_', '-'))) {
                return choice;
            }
            names.add(name);
        }
        throw UNSTATED.wrongSetting(
                Phrase.of(flag.phrase(), " cannot be " + value + "."), "Choose one of " + names + ".");
    }
}
