package dev.pilgrim.flyway.internal;

import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.Location;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.core.api.configuration.Configuration;
import org.flywaydb.core.api.pattern.ValidatePattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Flyway configuration that was made in code. It calls every getter that this version of Flyway has, so a setting
 * that Pilgrim does not know is refused and not passed over.
 */
public record ConfigurationReader(Configuration configuration) {
    // The getters that are read apart, or are no settings.
    private static final Pattern OTHERS = Pattern.compile(
            "url|user|password|driver|dataSource|jdbcProperties|classLoader|placeholders|callbacks|javaMigrations|failOnMissingTarget"
                    + "|modernConfig|pluginRegister|apiExtensions|databaseType|cached.*|currentEnvironmentName|dryRunOutputFile");

    public DataSource dataSource() {
        DataSource source = configuration.getDataSource();
        if (source == null) {
            throw new SettingsException("This Flyway has no DataSource.", "Give it one.");
        }
        return source;
    }

    /** Returns the Java migrations and callbacks that the configuration holds as instances. */
    public List<Object> code() {
        return Stream.<Object>concat(
                        Stream.of(configuration.getJavaMigrations()), Stream.of(configuration.getCallbacks()))
                .distinct()
                .toList();
    }

    /** Gives the builder this configuration, and no folder of Pilgrim's own beside Flyway's locations. */
    public PilgrimBuilder applyAlone(PilgrimBuilder builder) {
        Map<String, String> settings = settings(name -> false);
        return builder.flyway(settings)
                .flywayCode(code())
                .classLoader(configuration.getClassLoader())
                .defaultDirectory(FlywaySettings.of(settings).locations("locations").stream()
                        .findFirst()
                        .orElse("classpath:db/migration"));
    }

    /** Returns the locations, the placeholders, and each other setting that differs from Flyway's default or that {@code alsoWanted} selects. */
    public Map<String, String> settings(Predicate<String> alsoWanted) {
        Configuration defaults = Flyway.configure(configuration.getClassLoader());
        Map<String, String> settings = new TreeMap<>();
        for (Method getter : Configuration.class.getMethods()) {
            String rest = getter.getName().replaceFirst("^(get|is)", "");
            String name = Character.toLowerCase(rest.charAt(0)) + rest.substring(1);
            if (getter.getParameterCount() == 0
                    && !rest.equals(getter.getName())
                    && !OTHERS.matcher(name).matches()) {
                String value = read(getter, configuration);
                if (name.equals("locations") || alsoWanted.test(name) || !value.equals(read(getter, defaults))) {
                    settings.put(name, value);
                }
            }
        }
        if (!configuration.isFailOnMissingTarget()) {
            settings.computeIfPresent("target", (name, version) -> version.matches("\\d.*") ? version + "?" : version);
        }
        configuration
                .getPlaceholders()
                .forEach((name, value) -> settings.put("placeholders." + name, Objects.requireNonNullElse(value, "")));
        return settings;
    }

    public boolean acceptsPending() {
        Map<String, String> settings = settings(name -> false);
        settings.keySet().removeIf(name -> !name.startsWith("ignore"));
        return FlywaySettings.of(settings).ignores("pending");
    }

    private static String read(Method getter, Configuration from) {
        try {
            return text(getter.invoke(from));
        } catch (ReflectiveOperationException notInThisEdition) {
            return "";
        }
    }

    private static String text(@Nullable Object value) throws ReflectiveOperationException {
        if (value instanceof Object[] items) {
            StringJoiner list = new StringJoiner(",");
            for (Object item : items) {
                list.add(text(item));
            }
            return list.toString();
        } else if (value instanceof MigrationVersion version) {
            // A name such as "latest" prints as << Latest Version >>.
            return version.toString().replaceFirst("<< (\\w+) .*", "$1").toLowerCase(Locale.ROOT);
        } else if (value instanceof ValidatePattern) {
            return field(value, "migrationType") + ":" + field(value, "migrationState");
        } else if (value == null
                || value.getClass().getName().matches("org\\.springframework\\.boot\\..*ResourceProvider")) {
            // Spring Boot sets a provider in a native image, for the same files.
            return "";
        }
        boolean isText = value instanceof String
                || value instanceof Number
                || value instanceof Boolean
                || value instanceof Charset
                || value instanceof Location;
        return isText ? value.toString() : value.getClass().getName();
    }

    private static String field(Object owner, String name) throws ReflectiveOperationException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return String.valueOf(field.get(owner));
    }
}
