package dev.pilgrim.internal.tools.authoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.migration.source.Locations;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.WritableFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes a new script or Java migration under today's date, with the next free number of that day. */
public final class NewScript {
    private static final String JAVA = """
            import dev.pilgrim.api.JavaMigration;
            import dev.pilgrim.api.MigrationContext;
            import java.sql.SQLException;
            %s
            public class %s implements JavaMigration {
                @Override
                public String id() {
                    return "%s";
                }

                @Override
                public void up(MigrationContext context) throws SQLException {
                    throw new UnsupportedOperationException("Not written yet");
                }

                // Without a down method, the migration is irreversible.
            }
            """;

    /** Writes the text of the new file. */
    public interface Content {
        void write(Writer out) throws IOException;
    }

    private NewScript() {}

    public static Path empty(Sources sources, String vendor, String name) {
        return write(sources, vendor, name, out -> out.write("-- PILGRIM::UP\n\n-- PILGRIM::DOWN\n\n"));
    }

    public static Path write(Sources sources, String vendor, String name, Content content) {
        return create(
                WritableFolder.of(sources, vendor).resolve(nextId(sources, vendor, List.of(), cleaned(name)) + ".sql"),
                content);
    }

    public static String cleaned(String name) {
        String cleaned = name.strip().replaceFirst("(?i)\\.sql$", "").replaceAll("\\s+", "_");
        if (!cleaned.matches("[\\p{L}\\p{M}\\p{N}_.-]{1,200}")) {
            throw new SettingsException(
                    "A script's name may have letters, digits, _, . and -, and at most 200 of them.",
                    "Choose another.");
        }
        return cleaned;
    }

    /**
     * Writes a new Java migration under {@code root}, in the folders of its package. In a Spring Boot project the class
     * is a bean that the component scan finds.
     */
    public static Path java(Sources sources, String vendor, Path root, String given) {
        if (!given.matches("([\\p{L}_][\\p{L}\\d_]*\\.)*\\p{Lu}[\\p{L}\\d_]*")) {
            throw new SettingsException(
                    "That is no name for a Java class.", "Write it as in com.example.migrations.FillSlugs.");
        }
        List<String> classes = sourcesIn(root);
        Optional<String> application = classes.stream()
                .filter(text -> text.matches("(?s).*@(org[\\w.]+)?SpringBootApplication.*"))
                .findFirst();
        Matcher scanned = Pattern.compile("(?m)^package ([\\w.]+);").matcher(application.orElse(""));
        String className = !given.contains(".") && scanned.find() ? scanned.group(1) + ".migrations." + given : given;
        int dot = className.lastIndexOf('.');
        String name = className.substring(dot + 1);
        String id = nextId(sources, vendor, classes, name);
        boolean spring = application.isPresent();
        return create(
                root.resolve(className.replace('.', '/') + ".java"),
                out -> out.write((dot < 0 ? "" : "package " + className.substring(0, dot) + ";\n\n")
                        + JAVA.formatted(
                                spring ? "import org.springframework.stereotype.Component;\n\n@Component" : "",
                                name,
                                id)));
    }

    private static List<String> sourcesIn(Path root) {
        List<String> texts = new ArrayList<>();
        try (Stream<Path> files = Files.isDirectory(root) ? Files.walk(root) : Stream.empty()) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".java")).toList()) {
                texts.add(new String(Files.readAllBytes(file), UTF_8));
            }
            return texts;
        } catch (IOException | UncheckedIOException e) {
            throw new PilgrimException("Cannot read " + root + ": " + e, "Check the folder and its permissions.", e);
        }
    }

    private static String nextId(Sources sources, String vendor, List<String> javaSources, String name) {
        String today = LocalDate.now(ZoneId.systemDefault()) + "/";
        List<String> texts = new ArrayList<>(javaSources);
        Locations.list(sources.at(sources.locations(), false), vendor)
                .forEach(file -> texts.add(file.folder() + "/" + file.name()));
        Objects.requireNonNullElse(sources.javaMigrations(), List.<JavaMigration>of())
                .forEach(migration -> texts.add(migration.id()));
        BigInteger last = Pattern.compile(today + "(\\d+)_")
                .matcher(String.join("\n", texts))
                .results()
                .map(id -> new BigInteger(id.group(1)))
                .reduce(BigInteger.ZERO, BigInteger::max);
        return today + last.add(BigInteger.ONE) + "_" + name;
    }

    /**
     * Writes the file under a hidden name and then renames it, so that a half-written file is never read as a script.
     */
    private static Path create(Path file, Content content) {
        return create(file, UTF_8, content);
    }

    public static Path create(Path file, Charset encoding, Content content) {
        Path draft = file.resolveSibling("." + file.getFileName() + ".new");
        try {
            Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
            try {
                try (Writer out = Files.newBufferedWriter(draft, encoding)) {
                    content.write(out);
                }
                return Files.move(draft, file);
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw new PilgrimException(
                    "Cannot write " + file + ": " + e, "Check the folder, and that no such file is there.", e);
        }
    }
}
