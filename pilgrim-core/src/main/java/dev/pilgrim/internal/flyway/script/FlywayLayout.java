package dev.pilgrim.internal.flyway.script;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.files.FoundFile;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.Layout;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.TranslatedScript;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The layout of Flyway: V, U, R and B files with their {@code .conf} files, and SQL callbacks. */
public final class FlywayLayout implements Layout {
    private static final Pattern PROGRAM = Pattern.compile("([^$]*)\\.(?:(class|java|kt)|cmd|bat|ps1|py|sh|bash)");

    private final FlywaySettings settings;
    private final FlywayNaming naming;

    public FlywayLayout(FlywaySettings settings) {
        this.settings = settings;
        this.naming = new FlywayNaming(settings);
    }

    @Override
    public String signature() {
        return "^([VUB][\\d._]+|R)__";
    }

    @Override
    public String defaultFolder() {
        return "db/migration";
    }

    @Override
    public String historyTable() {
        return FlywaySettings.DEFAULT_TABLE;
    }

    @Override
    public Map<String, String> placeholders(ScriptOrigin script, Map<String, String> facts) {
        Map<String, String> all = new HashMap<>(Map.of(
                "flyway:filename", script.id(),
                "flyway:environment", "default",
                "flyway:workingDirectory", System.getProperty("user.dir", ""),
                "flyway:timestamp",
                        LocalDateTime.now(ZoneId.systemDefault())
                                .format(DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss", Locale.ROOT))));
        facts.forEach((name, value) -> all.put("flyway:" + name, value));
        return all;
    }

    @Override
    public boolean readsSubfolders() {
        return true;
    }

    @Override
    public List<String> columns() {
        return List.of("installed_rank", "version", "type", "checksum", "success");
    }

    @Override
    public boolean passesOver(FoundFile file) {
        return (file.isSql() || naming.stem(file.name()) != null)
                && !naming.knows(file.name())
                && !(settings.flag("validatemigrationnaming", false) && naming.stem(file.name()) != null);
    }

    @Override
    public List<TranslatedScript> read(List<FoundFile> files, Charset encoding, List<String> problems) {
        Map<String, FoundFile> byName = new TreeMap<>();
        Map<List<BigInteger>, FoundFile> undo = new HashMap<>();
        for (FoundFile file : files) {
            FlywayName name = naming.ofFile(file.name());
            FoundFile twin = name != null && name.prefix() == 'U'
                    ? undo.put(name.version(), file)
                    : byName.put(file.name(), file);
            if (twin != null && naming.knows(file.name())) {
                problems.add(twin.resource().origin() + " and "
                        + file.resource().origin() + " have the same name or version");
            }
        }

        Map<FlywayName, TranslatedScript> scripts = new TreeMap<>(FlywayName.ORDER);
        List<TranslatedScript> drafts = new ArrayList<>();
        for (FoundFile file : byName.values()) {
            FlywayName name = naming.ofFile(file.name());
            String stem = naming.stem(file.name());
            FlywayEvent event = stem == null ? null : naming.eventOf(stem);
            TranslatedScript script = null;
            if (event != null) {
                drafts.add(draft(
                        file,
                        null,
                        event.precedesScripts() ? ScriptRole.BEFORE_RUN : ScriptRole.AFTER_RUN,
                        null,
                        byName,
                        encoding));
            } else if (name != null) {
                script = draft(
                        file,
                        name,
                        name.isRepeatable() ? ScriptRole.REPEATABLE : ScriptRole.VERSIONED,
                        name.prefix() == 'V' ? undo.get(name.version()) : null,
                        byName,
                        encoding);
            } else if (stem == null) {
                script = program(file, problems);
            } else if (!naming.isCallback(file.name())) {
                problems.add(
                        file.resource().origin() + " is not named V<version>__<description>.sql, nor with U, B or R");
            }
            TranslatedScript twin =
                    script == null ? null : scripts.put(requireNonNull(FlywayScript.nameOf(script.origin())), script);
            if (script != null
                    && twin != null
                    && !twin.origin().id().equals(script.origin().id())) {
                problems.add(twin.origin().id() + " and " + file.name() + " have the same version");
            }
        }
        drafts.addAll(0, scripts.values());
        return drafts;
    }

    /**
     * Returns a stub script for a class that is not loaded, or for a shell or Python script, which Pilgrim does not
     * run. Returns null if the file is not a migration.
     */
    private @Nullable TranslatedScript program(FoundFile file, List<String> problems) {
        Matcher program = PROGRAM.matcher(file.name());
        if (!program.matches()) {
            return null;
        }
        boolean isClass = program.group(2) != null;
        FlywayName name = (isClass ? FlywayNaming.USUAL : naming).ofStem(program.group(1));
        if (!isClass && naming.eventOf(program.group(1)) != null) {
            problems.add(file.resource().origin() + " is a callback that is a program, and Pilgrim runs none");
        }
        if (name == null
                || name.prefix() == 'U'
                || (name.isRepeatable() && name.description().isEmpty())) {
            return null;
        }
        String id = isClass ? program.group(1) : file.name();
        String path = isClass ? id : file.above() + id;
        return isClass
                ? TranslatedScript.javaMigration(
                        FlywayScript.ofCode(name, FlywayScript.JAVA, path, "").asOrigin(id),
                        "Java, and its class or Flyway's jar is not on the class path")
                : TranslatedScript.javaMigration(
                        new FlywayScript(name, "SCRIPT", path, lines -> checksum(file, UTF_8, lines), false, true)
                                .asOrigin(id),
                        "a scripting language");
    }

    private TranslatedScript draft(
            FoundFile file,
            @Nullable FlywayName name,
            ScriptRole role,
            @Nullable FoundFile undo,
            Map<String, FoundFile> byName,
            Charset fallback) {
        Map<String, String> sidecar = sidecar(file, byName);
        boolean replaces = Boolean.parseBoolean(sidecar.getOrDefault(
                "placeholderReplacement", String.valueOf(settings.flag("placeholderreplacement", true))));
        boolean hasTransaction =
                sidecar.containsKey("executeInTransaction") || settings.flag("executeintransaction", true);
        String charset = sidecar.remove("encoding");
        String up = LayoutText.UP + options(sidecar);
        Map<String, String> undoSidecar = undo == null ? new HashMap<>() : sidecar(undo, byName);
        String down = LayoutText.DOWN + (undo == null ? " irreversible" : options(undoSidecar));
        sidecar.remove("shouldExecute", "true");
        undoSidecar.remove("encoding", charset);
        sidecar.putAll(undoSidecar);

        Charset encoding = charset != null
                ? charset(charset, file)
                : settings.flag("detectencoding", false) ? detect(file, fallback) : fallback;
        String id = FoundFile.normalized(file.name());
        return new TranslatedScript(
                name == null
                        ? ScriptOrigin.of(FlywaySettings.LAYOUT, id)
                        : new FlywayScript(
                                        name,
                                        name.prefix() == 'B' ? "SQL_BASELINE" : "SQL",
                                        file.above() + file.name(),
                                        lines -> checksum(file, encoding, lines),
                                        replaces,
                                        hasTransaction)
                                .asOrigin(id),
                role,
                LayoutText.framed(up, file, down, undo, encoding),
                0,
                0,
                sidecar.isEmpty() ? null : "its .conf file sets " + String.join(", ", sidecar.keySet()),
                Map.of());
    }

    /** Chooses the encoding as Flyway's {@code detectEncoding} does. That setting reads only files on disk. */
    private static Charset detect(FoundFile file, Charset fallback) {
        if (!new File(file.resource().origin()).isFile()) {
            return fallback;
        }
        try (InputStream in = file.resource().open()) {
            byte[] bytes = in.readAllBytes();
            int mark = bytes.length < 2
                    ? 0
                    : Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort());
            if (mark == 0xFEFF || mark == 0xFFFE) {
                return mark == 0xFEFF ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
            }
            return Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes) ? UTF_8 : StandardCharsets.ISO_8859_1;
        } catch (IOException reportedWithItsChecksum) {
            return fallback;
        }
    }

    private static Charset charset(String name, FoundFile file) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new PilgrimException(file.name() + ".conf names an encoding that does not exist.", "Correct it.", e);
        }
    }

    private static Map<String, String> sidecar(FoundFile file, Map<String, FoundFile> byName) {
        FoundFile conf = byName.get(file.name() + ".conf");
        Map<String, String> settings = new TreeMap<>();
        for (String line : conf == null ? List.<String>of() : LayoutText.lines(conf, UTF_8)) {
            String[] pair = line.split("=", 2);
            if (!line.isBlank() && !line.strip().startsWith("#")) {
                settings.put(pair[0].strip().replaceFirst("^flyway\\.", ""), pair.length > 1 ? pair[1].strip() : "");
            }
        }
        return settings;
    }

    private static String options(Map<String, String> sidecar) {
        return ("false".equalsIgnoreCase(sidecar.remove("executeInTransaction")) ? LayoutText.NO_TRANSACTION : "")
                + ("false".equalsIgnoreCase(sidecar.remove("placeholderReplacement")) ? " placeholders:false" : "");
    }

    private static String checksum(FoundFile file, Charset encoding, UnaryOperator<String> eachLine) {

        try (BufferedReader lines =
                new BufferedReader(new InputStreamReader(file.resource().open(), encoding))) {
            return FlywayScript.checksumOf(lines, eachLine);
        } catch (IOException e) {
            throw new PilgrimException(
                    "Cannot read " + file.resource().origin() + ": " + e.getMessage(),
                    "Check the file and its permissions.",
                    e);
        }
    }

    @Override
    public List<ExternalEntry> entries(List<Map<String, String>> rows, List<ScriptOrigin> scripts) {
        return new FlywayHistory(rows, scripts)
                .entries((script, checksum) -> script.mark().get().equals(checksum));
    }

    @Override
    public boolean usesJdbc() {
        return true;
    }

    @Override
    public boolean turnsAutoCommitOff() {
        return true;
    }

    @Override
    public boolean hasPlainFiles() {
        return true;
    }

    @Override
    public List<ScriptOrigin> superseded(List<ScriptOrigin> applied, List<ScriptOrigin> unapplied, boolean isNew) {
        return FlywayBaselines.superseded(applied, unapplied, isNew);
    }
}
