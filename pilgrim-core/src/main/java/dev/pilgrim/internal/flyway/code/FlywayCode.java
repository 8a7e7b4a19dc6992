package dev.pilgrim.internal.flyway.code;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.internal.flyway.script.FlywayLocations;
import dev.pilgrim.internal.flyway.script.FlywayNaming;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.source.Locations;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.spi.FlywayAdapter;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Collects the Java migrations and callbacks of a Flyway project: the instances that the caller provides, and the
 * classes in the places that Flyway scans.
 */
public final class FlywayCode {
    private static final String DEFAULT_CALLBACKS = "db/callback";

    public final List<JavaMigration> migrations = new ArrayList<>();
    public final List<FlywayAdapter.Callback> callbacks = new ArrayList<>();
    /** The origins of the class files that are handled here, and so need not be treated as script files. */
    public final Set<String> understood = new HashSet<>();

    private final FlywaySettings settings;
    private final Sources sources;
    private final String vendor;
    private final Set<Class<?>> taken = new HashSet<>();
    private @Nullable FlywayAdapter adapter;

    public FlywayCode(
            FlywaySettings settings,
            List<Object> instances,
            Sources sources,
            String vendor,
            boolean locationsHaveClasses) {
        this.settings = settings;
        this.sources = sources;
        this.vendor = vendor;
        Objects.requireNonNullElse(sources.javaMigrations(), List.<JavaMigration>of())
                .forEach(given -> taken.add(typeOf(given)));
        for (Object given : instances) {
            taken.add(typeOf(given));
            take(given);
        }
        for (String location : sources.locations()) {
            String folder = location.startsWith("classpath") ? null : packageOf(location.replace("{vendor}", vendor));
            if (folder != null ? exists(folder) : locationsHaveClasses && location.startsWith("classpath")) {
                scan(folder == null ? location : "classpath:" + folder, true);
            }
        }
        for (String name : settings.list("callbacks")) {
            namedCallback(name);
        }
        if (exists(DEFAULT_CALLBACKS)) {
            scan("classpath:" + DEFAULT_CALLBACKS, false);
        }
    }

    private boolean exists(String folder) {
        return sources.loader().getResource(folder) != null;
    }

    /**
     * Returns the class path folder that matches a folder of the source tree, or null. Pilgrim's own location setting
     * may name such a folder, and its classes are in the package of the same name.
     */
    private @Nullable String packageOf(String folder) {
        Matcher inSources = Pattern.compile("(?:.*/resources/(.+?)|(?:.*/)?(db/migration))/?")
                .matcher(folder.replace('\\', '/'));
        return settings.has("locations") || !inSources.matches()
                ? null
                : Objects.requireNonNullElse(inSources.group(1), inSources.group(2));
    }

    private void namedCallback(String name) {
        if (exists(name.replace('.', '/'))) {
            scan("classpath:" + name.replace('.', '/'), false);
            return;
        }
        try {
            Class<?> type = Class.forName(name, false, sources.loader());
            if (taken.add(type)) {
                take(create(type));
            }
        } catch (ClassNotFoundException | LinkageError e) {
            throw NOTHING_CHANGED.failure(
                    "Cannot load Flyway's callback " + Excerpt.line(name, 200) + ": " + e + ".",
                    "Put it and Flyway's jar on the class path.",
                    e);
        }
    }

    private void scan(String location, boolean forMigrations) {
        String root = FlywayLocations.root(location).replace("{vendor}", vendor).replaceAll("^classpath\\*?:/?|/$", "");
        for (FoundFile file : Locations.list(sources.at(List.of(location), false), vendor)) {
            Class<?> type = file.name().endsWith(".class")
                    ? load(
                            (root + "/" + file.above() + file.name().replaceFirst("\\.class$", "")).replace('/', '.'),
                            file)
                    : null;
            if (type == null) {
                continue;
            }
            understood.add(file.resource().origin());
            FlywayAdapter known = adapter();
            boolean counts = forMigrations
                    ? JavaMigration.class.isAssignableFrom(type) || (known != null && known.isMigration(type))
                    : known != null && known.isCallback(type);
            if (counts && !Modifier.isAbstract(type.getModifiers()) && !type.isAnonymousClass() && taken.add(type)) {
                take(create(type));
            } else if (known == null && FlywayNaming.USUAL.ofStem(type.getSimpleName()) != null && !counts) {
                understood.remove(file.resource().origin());
            }
        }
    }

    /**
     * Loads a class, or returns null if loading fails. An unloadable class with a migration's name stays in the order,
     * and is refused when it is due. Any other unloadable class that uses Flyway's API is an error.
     */
    private @Nullable Class<?> load(String name, FoundFile file) {
        try {
            return Class.forName(name, false, sources.loader());
        } catch (ClassNotFoundException | LinkageError e) {
            if (FlywayNaming.USUAL.ofStem(file.name().split("[.$]", 2)[0]) == null && mentionsFlyway(file)) {
                throw NOTHING_CHANGED.failure(
                        "Cannot load " + name + ": " + e + ".",
                        "Put what it needs, and Flyway's jar, on the class path.",
                        e);
            }
            return null;
        }
    }

    private static boolean mentionsFlyway(FoundFile file) {
        try (InputStream in = file.resource().open()) {
            return new String(in.readAllBytes(), UTF_8).contains("org/flywaydb/core/api/");
        } catch (IOException unreadable) {
            return true;
        }
    }

    private static Object create(Class<?> type) {
        try {
            Constructor<?> constructor = type.getDeclaredConstructor();
            constructor.setAccessible(true);
            return constructor.newInstance();
        } catch (ReflectiveOperationException | LinkageError e) {
            throw NOTHING_CHANGED.failure(
                    "Cannot create " + type.getName() + ": " + Objects.requireNonNullElse(e.getCause(), e) + ".",
                    "Give it a constructor without parameters, or make it a bean.",
                    e);
        }
    }

    private void take(Object code) {
        FlywayAdapter known = adapter();
        boolean isMigration = known != null && known.isMigration(code.getClass());
        boolean isCallback = known != null && known.isCallback(code.getClass());
        if (code instanceof JavaMigration own) {
            migrations.add(own);
        } else if (known == null || !(isMigration || isCallback)) {
            throw NOTHING_CHANGED.wrongSetting(
                    code.getClass().getName() + " cannot run as a Java migration or callback of Flyway's.",
                    "Check its type, and that pilgrim-flyway and Flyway's jar are on the class path.");
        } else if (isMigration) {
            migrations.add(new AdaptedMigration(known.migration(code), typeOf(code), settings));
        }
        if (known != null && isCallback) {
            callbacks.add(known.callback(code));
        }
    }

    /** Returns the class that the user wrote. A bean may be an instance of a generated subclass. */
    private static Class<?> typeOf(Object code) {
        Class<?> type = code.getClass();
        return type.getName().contains("$$") && type.getSuperclass() != Object.class
                ? requireNonNull(type.getSuperclass())
                : type;
    }

    private @Nullable FlywayAdapter adapter() {
        if (adapter == null && exists("org/flywaydb/core/Flyway.class")) {
            adapter = ServiceLoader.load(FlywayAdapter.class, sources.loader())
                    .findFirst()
                    .orElse(null);
        }
        return adapter;
    }
}
