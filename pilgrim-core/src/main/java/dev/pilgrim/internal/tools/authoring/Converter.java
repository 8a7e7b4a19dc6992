package dev.pilgrim.internal.tools.authoring;

import static dev.pilgrim.internal.message.Effect.NOTHING_WRITTEN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.flyway.FlywayRewrites;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.MigrationScanner;
import dev.pilgrim.internal.migration.MigrationSet;
import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.Locations;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import dev.pilgrim.internal.migration.source.WritableFolder;
import dev.pilgrim.internal.sql.text.NormalizedText;
import dev.pilgrim.internal.sql.text.TextException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Converts the scripts of another tool's layout to Pilgrim's layout. Each script keeps its old name in its first line,
 * so that its history row is still found.
 */
public final class Converter {

    private static final String BACKUP = ".before-pilgrim";

    private Converter() {}

    /**
     * Converts the scripts, and returns the new id for each old id. Without a target it converts in place, and moves
     * the old files into a hidden folder.
     */
    public static Map<String, String> convert(Sources sources, String vendor, @Nullable Path target) {
        if (sources.areOwn()) {
            throw new SettingsException("There is nothing to convert from.", "Set `layout` to the old tool.");
        }
        MigrationSet catalog = MigrationSet.load(sources, vendor);
        Map<String, String> ids = newIds(catalog, sources);
        // Writes to the first location by default. Once the layout setting is removed, only the first default location
        // is read.
        Sources first = sources.at(sources.locations().subList(0, 1), true);
        Path root = target != null ? target : WritableFolder.of(first, vendor);
        List<FoundFile> before = Locations.list(sources, vendor);
        Path staging = root.resolve(".converting");
        try {
            requireRoom(root, target != null, sources, ids.values());
            for (Script script : withCallbacks(catalog)) {
                TranslatedScript draft = script.draft();
                if (draft != null) {
                    // The converted file is UTF-8. A byte order mark stops the encoding setting from being applied to
                    // it.
                    String header = (sources.encoding().equals(UTF_8) ? "" : "\uFEFF")
                            + draft.origin().header(script.checksum());
                    write(
                            header,
                            draft,
                            FlywayRewrites.runsAlways(script, sources),
                            staging.resolve(requireNonNull(ids.get(script.id()))));
                }
            }
            for (FoundFile file : before) {
                String own = file.folder() + "/" + FoundFile.normalized(file.name());
                if (target != null && catalog.find(own) != null && !ids.containsKey(own)) {
                    try (InputStream in = file.resource().open()) {
                        Files.copy(in, withFolder(root.resolve(own)));
                    }
                } else if (target == null
                        && (catalog.find(own) == null || ids.containsKey(own))
                        && (file.isSql() || file.name().matches(".*\\.(sql\\.conf|(up|down)\\.[^.]+)"))) {
                    Files.move(
                            Path.of(file.resource().origin()),
                            withFolder(root.resolve(BACKUP).resolve(file.above() + file.name())));
                }
            }
            for (String id : ids.values()) {
                Files.move(staging.resolve(id), withFolder(root.resolve(id)));
            }
            for (Path empty : List.of(
                    staging.resolve(ScriptOrigin.FOLDER), staging.resolve(MigrationScanner.REPEATABLE), staging)) {
                Files.deleteIfExists(empty);
            }
            FlywayRewrites.settingsLostByConversion(sources)
                    .forEach(warning -> LoggerFactory.getLogger(Converter.class).warn("{}", warning));
            return ids;
        } catch (IOException | TextException e) {
            throw new PilgrimException(
                    "Converting into " + root + " failed: " + e + ". No file was deleted; moved ones are in " + BACKUP
                            + ".",
                    "Remove .converting there, and try again.",
                    e);
        }
    }

    private static List<Script> withCallbacks(MigrationSet catalog) {
        return Stream.concat(catalog.scripts().stream(), catalog.callbacks().stream())
                .toList();
    }

    private static Map<String, String> newIds(MigrationSet catalog, Sources sources) {
        List<String> problems = new ArrayList<>();
        catalog.callbacks().stream()
                .filter(callback -> !FlywayRewrites.runsAlways(callback, sources))
                .forEach(callback -> problems.add(callback.id()
                        + " is a callback, and Pilgrim's layout has only scripts that run after each run"));
        if (!catalog.javaCallbacks().isEmpty()) {
            problems.add("there are Java callbacks, which Pilgrim's layout has none of");
        }
        problems.addAll(FlywayRewrites.obstaclesToConversion(catalog, sources));
        Map<String, String> ids = new LinkedHashMap<>();
        for (Script script : catalog.scripts()) {
            TranslatedScript draft = script.draft();
            if (draft == null) {
                if (script.id().compareTo(ScriptOrigin.FOLDER + "0") < 0) {
                    problems.add(script.id() + " would run before the converted scripts");
                }
                continue;
            }
            if (draft.refusal() != null) {
                problems.add(script.id() + " cannot be converted: " + draft.refusal());
            } else if (!sources.placeholders()
                    .keySet()
                    .containsAll(draft.placeholders().keySet())) {
                problems.add(script.id() + " needs these to be configured as placeholders: "
                        + draft.placeholders().keySet());
            }
            String name = script.id()
                    .replaceFirst(
                            "^(?:(B)|[VR]?)[\\d._-]*(?=[^\\d._-]|$)",
                            script.id().matches("B\\d.*") ? "B__" : "")
                    .replaceFirst("(\\.up)?\\.(?i:sql)", "")
                    .replaceAll("[^\\p{L}\\p{N}_.-]+", "_");
            name = (name.isEmpty() ? "script" : name.substring(0, Math.min(name.length(), 150))) + ".sql";
            // Pads the number of a repeatable script, since those run in the order of their names.
            ids.put(
                    script.id(),
                    script.role() == ScriptRole.REPEATABLE
                            ? MigrationScanner.REPEATABLE + "/" + String.format(Locale.ROOT, "%05d_", ids.size() + 1)
                                    + name
                            : ScriptOrigin.FOLDER + "/" + (ids.size() + 1) + "_" + name);
        }
        // These follow all repeatable scripts, also those that have no number.
        catalog.callbacks()
                .forEach(callback -> ids.put(
                        callback.id(),
                        MigrationScanner.REPEATABLE + "/zzz_" + callback.id().replaceFirst("\\.[^.]*$", "") + ".sql"));
        if (!problems.isEmpty()) {
            throw NOTHING_WRITTEN.invalid(problems, "Fix or remove these, or keep reading the directory in place.");
        }
        return ids;
    }

    private static void requireRoom(Path root, boolean elsewhere, Sources sources, Collection<String> ids) {
        if (!elsewhere && sources.locations().size() > 1 && sources.named()) {
            throw Effect.NOTHING_WRITTEN.wrongSetting(
                    "Several directories cannot be converted in place.",
                    Phrase.of("Name a new directory: ", Phrase.command("convert", "DIR"), "."));
        }
        String[] present = root.toFile().list();
        if ((elsewhere && present != null && present.length > 0)
                || ids.stream().anyMatch(id -> Files.exists(root.resolve(id)))) {
            throw NOTHING_WRITTEN.failure(root + " holds files that are in the way.", "Name a new or empty directory.");
        }
    }

    private static void write(String header, TranslatedScript draft, boolean always, Path file) throws IOException {
        try (OutputStream out = Files.newOutputStream(withFolder(file), StandardOpenOption.CREATE_NEW);
                InputStream text = NormalizedText.of(draft.text().open(), UTF_8)) {
            out.write(header.getBytes(UTF_8));
            if (always) {
                out.write(text.readNBytes(LayoutText.UP.length()));
                out.write(" always".getBytes(UTF_8));
            }
            text.transferTo(out);
            out.write('\n');
        }
    }

    private static Path withFolder(Path file) throws IOException {
        Files.createDirectories(requireNonNull(file.getParent()));
        return file;
    }
}
