package dev.pilgrim.internal.run.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.script.QuickHasher;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import dev.pilgrim.internal.run.database.ScriptLoader;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.sql.text.Checksum;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.MessageDigest;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A checksum of the scripts, the settings and the code that decide what a run builds in an empty database. */
public final class Fingerprint {
    private final MessageDigest digest = Checksum.newDigest();

    private Fingerprint() {}

    public static String of(Configuration configuration) {
        Sources sources = configuration.sources();
        MigrationSet catalog = new ScriptLoader(configuration, null).catalog();
        Fingerprint fingerprint = new Fingerprint();
        fingerprint.add(sources.layout(), sources.encoding(), configuration.location(), configuration.adoptTable());
        fingerprint.add(new TreeSet<>(sources.env()).toArray());
        fingerprint.add(sources.placeholders());
        fingerprint.add(sources.rules().settings());
        boolean hasCode =
                catalog.hasJavaMigrations() || !catalog.javaCallbacks().isEmpty();
        fingerprint.add(catalog.javaCallbacks().size());
        QuickHasher hasher = new QuickHasher();
        for (Script script : Stream.concat(catalog.scripts().stream(), catalog.callbacks().stream())
                .toList()) {
            if (script.javaMigration() != null) {
                fingerprint.add(script.id());
            } else {
                script.hashQuickly(hasher);
                TranslatedScript draft = script.draft();
                fingerprint.add(script.id(), script.checksum());
                fingerprint.add(draft == null ? Map.<String, String>of() : draft.placeholders());
            }
        }
        fingerprint.addFiles(Fingerprint.class.getProtectionDomain().getCodeSource());
        // Adds the whole class path, since a Java migration or callback may use any class or resource.
        if (hasCode) {
            for (String entry : System.getProperty("java.class.path", "").split(File.pathSeparator, -1)) {
                fingerprint.addFiles(entry);
            }
            for (ClassLoader loader = sources.loader(); loader != null; loader = loader.getParent()) {
                for (URL entry : loader instanceof URLClassLoader listed ? listed.getURLs() : new URL[0]) {
                    fingerprint.addFiles(entry);
                }
            }
        }
        return Checksum.finish(fingerprint.digest);
    }

    private void add(@Nullable Object... values) {
        for (Object value : values) {
            digest.update((value + "\0").getBytes(UTF_8));
        }
        digest.update((byte) 1);
    }

    private void add(Map<String, String> values) {
        new TreeMap<>(values).forEach((name, value) -> add(name, value));
    }

    private void addFiles(@Nullable CodeSource source) {
        if (source != null && source.getLocation() != null) {
            addFiles(source.getLocation());
        }
    }

    private void addFiles(URL location) {
        try {
            addFiles(Path.of(location.toURI()).toString());
        } catch (URISyntaxException | IllegalArgumentException | FileSystemNotFoundException insideAnotherJar) {
            add(location);
        }
    }

    private void addFiles(String root) {
        if (root.isEmpty() || !Files.exists(Path.of(root))) {
            return;
        }
        try (Stream<Path> files = Files.walk(Path.of(root))) {
            files.map(Path::toFile)
                    .filter(File::isFile)
                    .sorted()
                    .forEach(file -> add(file, file.length(), file.lastModified()));
        } catch (IOException | UncheckedIOException e) {
            throw new PilgrimException("Cannot read " + root + ": " + e, "Check the class path.", e);
        }
    }
}
