package dev.pilgrim.commands;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.internal.message.Phrase;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The jars and folders of {@code --classpath}. They hold more drivers, and Java migrations, which a scan finds. */
final class ClassPath {
    private static final String API = "dev/pilgrim/api/";

    private final List<Path> entries = new ArrayList<>();
    private final ClassLoader loader;

    ClassPath(String setting, Path directory) {
        try {
            for (String item : setting.split(File.pathSeparator, -1)) {
                add(item, directory);
            }
            List<URL> urls = new ArrayList<>();
            for (Path entry : entries) {
                urls.add(entry.toUri().toURL());
            }
            loader = new AdapterLoader(urls.toArray(new URL[0]));
        } catch (IOException | InvalidPathException e) {
            throw UNSTATED.wrongSetting(
                    Phrase.of("Cannot read ", Phrase.flag("classpath"), ": " + e + "."), "Correct it.");
        }
    }

    private void add(String item, Path directory) throws IOException {
        Path path = directory
                .resolve(item.endsWith("*") ? item.substring(0, item.length() - 1) : item)
                .toAbsolutePath();
        if (item.isEmpty() || !Files.exists(path)) {
            throw UNSTATED.wrongSetting(
                    Phrase.of("`" + item + "` in ", Phrase.flag("classpath"), " does not exist."),
                    "Name jars, folders of classes or FOLDER/*, with " + File.pathSeparator + " between them.");
        } else if (item.endsWith("*")) {
            try (Stream<Path> files = Files.list(path)) {
                files.filter(file -> file.toString().endsWith(".jar")).sorted().forEach(entries::add);
            }
        } else {
            entries.add(path);
        }
    }

    ClassLoader loader() {
        return loader;
    }

    /**
     * Finds and instantiates the Java migrations. A migration that cannot be instantiated is an error, and is never
     * skipped.
     */
    List<JavaMigration> migrations() {
        Set<Class<?>> types = new LinkedHashSet<>();
        // Repeats the scan for subclasses: a migration may refer to Pilgrim only through a base class in another entry.
        for (List<String> mentions = List.of(API); !mentions.isEmpty(); ) {
            Set<Class<?>> found = new LinkedHashSet<>();
            for (Path entry : entries) {
                Map<String, Boolean> classes = classesIn(entry, mentions);
                if (classes.containsValue(true)) {
                    classes.forEach((name, mentionsPilgrim) ->
                            load(entry, name, mentionsPilgrim).ifPresent(found::add));
                }
            }
            found.removeAll(types);
            types.addAll(found);
            mentions = found.stream()
                    .filter(type -> !Modifier.isFinal(type.getModifiers()))
                    .map(type -> type.getName().replace('.', '/'))
                    .toList();
        }
        return types.stream()
                .filter(type -> !Modifier.isAbstract(type.getModifiers()))
                .map(ClassPath::create)
                .toList();
    }

    /** Maps each class name in the entry to whether the class file contains one of the given names. */
    private static Map<String, Boolean> classesIn(Path entry, List<String> mentions) {
        Map<String, Boolean> classes = new TreeMap<>();
        try (FileSystem jar = Files.isDirectory(entry) ? null : FileSystems.newFileSystem(entry)) {
            Path root = jar == null ? entry : jar.getPath("/");
            try (Stream<Path> files = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
                for (Path file :
                        files.filter(path -> path.toString().endsWith(".class")).toList()) {
                    String name = root.relativize(file).toString().replace('\\', '/');
                    if (!name.startsWith("META-INF/")) {
                        String bytes = new String(Files.readAllBytes(file), StandardCharsets.ISO_8859_1);
                        classes.put(
                                name.substring(0, name.lastIndexOf('.')).replace('/', '.'),
                                mentions.stream().anyMatch(bytes::contains));
                    }
                }
            }
            return classes;
        } catch (IOException | UncheckedIOException | ProviderNotFoundException e) {
            throw UNSTATED.wrongSetting(
                    Phrase.of(entry + " in ", Phrase.flag("classpath"), " is no readable jar or folder: " + e + "."),
                    "Correct it.");
        }
    }

    private Optional<Class<?>> load(Path entry, String name, boolean mentionsPilgrim) {
        try {
            Class<?> type = Class.forName(name, false, loader);
            return JavaMigration.class.isAssignableFrom(type) ? Optional.of(type) : Optional.empty();
        } catch (ClassNotFoundException | LinkageError e) {
            if (mentionsPilgrim && !name.matches("dev\\.pilgrim\\.(boot|internal|cli|flyway|liquibase)\\..*")) {
                throw NOTHING_CHANGED.failure(
                        "Cannot load " + name + " from " + entry + ": " + e + ".",
                        name.startsWith("BOOT-INF")
                                ? "Give the folder of classes, or the plain jar, in place of Spring Boot's executable one."
                                : "Add what it needs to --classpath.",
                        e);
            }
            return Optional.empty();
        }
    }

    private static JavaMigration create(Class<?> type) {
        try {
            Constructor<?> constructor = type.getDeclaredConstructor();
            constructor.setAccessible(true);
            return (JavaMigration) constructor.newInstance();
        } catch (ReflectiveOperationException | LinkageError e) {
            throw NOTHING_CHANGED.failure(
                    "Cannot create the Java migration " + type.getName() + ": "
                            + (e instanceof NoSuchMethodException
                                    ? "it has no constructor without parameters"
                                    : Objects.requireNonNullElse(e.getCause(), e))
                            + ".",
                    "Fix it. A migration that needs beans runs in its application, as with pilgrim.migrate-and-exit=true.",
                    e);
        }
    }
}
