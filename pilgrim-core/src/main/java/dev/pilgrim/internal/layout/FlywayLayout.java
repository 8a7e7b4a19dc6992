package dev.pilgrim.internal.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.files.FoundFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Flyway: V, U, R and B files with their sidecars, and the callbacks before and after a run. */
final class FlywayLayout implements Layout {
    private static final Pattern CALLBACK = Pattern.compile("((?:before|after)[A-Z]\\w*?|createSchema)(?:__.*)?\\.sql");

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
        return "flyway_schema_history";
    }

    @Override
    public Map<String, String> placeholders(Origin script, Map<String, String> facts) {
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
    public List<Draft> read(List<FoundFile> files, Charset encoding, List<String> problems) {
        Map<String, FoundFile> byName = new TreeMap<>();
        Map<List<BigInteger>, FoundFile> undo = new HashMap<>();
        for (FoundFile file : files) {
            FlywayName name = file.isSql() ? FlywayName.of(file.name()) : null;
            FoundFile twin = name != null && name.prefix() == 'U'
                    ? undo.put(name.version(), file)
                    : byName.put(file.name(), file);
            if (twin != null && file.isSql()) {
                problems.add(twin.resource().origin() + " and "
                        + file.resource().origin() + " have the same name or version");
            }
        }
        Map<FlywayName, Draft> scripts = new TreeMap<>(Comparator.<FlywayName, Boolean>comparing(
                        name -> name.prefix() == 'R')
                .thenComparing(FlywayName::version, FlywayName.VERSIONS)
                .thenComparing(name -> name.prefix() == 'R' ? name.description() : name.prefix() == 'B' ? "2" : "1"));
        List<Draft> callbacks = new ArrayList<>();
        for (FoundFile file : byName.values()) {
            String javaMigration = file.name().replaceFirst("\\.(class|java|kt)$", "");
            boolean isProgram = !javaMigration.equals(file.name()) && !javaMigration.contains("$");
            FlywayName name = file.isSql() || isProgram ? FlywayName.of(javaMigration) : null;
            Matcher callback = CALLBACK.matcher(file.name());
            if (name != null) {
                Draft draft = isProgram
                        ? Draft.javaMigration(Origin.of("flyway", javaMigration), "Java")
                        : draft(
                                file,
                                name.prefix() == 'R' ? Role.REPEATABLE : Role.VERSIONED,
                                name.prefix() == 'V' ? undo.get(name.version()) : null,
                                byName,
                                encoding);
                Draft twin = scripts.put(name, draft);
                if (twin != null && !twin.origin().id().equals(draft.origin().id())) {
                    problems.add(twin.origin().id() + " and " + file.name() + " have the same version");
                }
            } else if (callback.matches() && callback.group(1).matches("(before|after)Migrate")) {
                callbacks.add(draft(
                        file,
                        file.name().startsWith("before") ? Role.BEFORE_RUN : Role.AFTER_RUN,
                        null,
                        byName,
                        encoding));
            } else if (file.isSql()) {
                problems.add(file.resource().origin()
                        + (callback.matches()
                                ? " is a callback that Pilgrim does not run"
                                : " is not named V<version>__<description>.sql, nor with U, B or R"));
            }
        }
        callbacks.addAll(0, scripts.values());
        return callbacks;
    }

    private static Draft draft(
            FoundFile file, Role role, @Nullable FoundFile undo, Map<String, FoundFile> byName, Charset fallback) {
        Map<String, String> sidecar = sidecar(file, byName);
        String charset = sidecar.remove("encoding");
        String up = Texts.UP + options(sidecar);
        Map<String, String> undoSidecar = undo == null ? new HashMap<>() : sidecar(undo, byName);
        String down = Texts.DOWN + (undo == null ? " irreversible" : options(undoSidecar));
        sidecar.remove("shouldExecute", "true");
        undoSidecar.remove("encoding", charset);
        sidecar.putAll(undoSidecar);
        Charset encoding = charset == null ? fallback : charset(charset, file);
        boolean runsEachTime = role == Role.REPEATABLE
                && Texts.lines(file, encoding).stream().anyMatch(line -> line.contains("${flyway:timestamp}"));
        return new Draft(
                new Origin("flyway", FoundFile.normalized(file.name()), () -> checksum(file, encoding), ""),
                role,
                Texts.framed(up, file, down, undo, encoding),
                0,
                0,
                runsEachTime
                        ? "its ${flyway:timestamp} asks for a run at every start; make it an afterMigrate callback"
                        : sidecar.isEmpty() ? null : "its .conf file sets " + String.join(", ", sidecar.keySet()),
                Map.of());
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
        for (String line : conf == null ? List.<String>of() : Texts.lines(conf, UTF_8)) {
            String[] pair = line.split("=", 2);
            if (!line.isBlank() && !line.strip().startsWith("#")) {
                settings.put(pair[0].strip().replaceFirst("^flyway\\.", ""), pair.length > 1 ? pair[1].strip() : "");
            }
        }
        return settings;
    }

    private static String options(Map<String, String> sidecar) {
        return ("false".equalsIgnoreCase(sidecar.remove("executeInTransaction")) ? Texts.NO_TRANSACTION : "")
                + ("false".equalsIgnoreCase(sidecar.remove("placeholderReplacement")) ? " placeholders:false" : "");
    }

    /** One CRC-32 over all lines as UTF-8, without their ends and without a byte order mark. */
    private static String checksum(FoundFile file, Charset encoding) {
        CRC32 crc = new CRC32();
        try (BufferedReader lines =
                new BufferedReader(new InputStreamReader(file.resource().open(), encoding))) {
            String line = lines.readLine();
            for (line = line != null && line.startsWith("\uFEFF") ? line.substring(1) : line;
                    line != null;
                    line = lines.readLine()) {
                crc.update(line.getBytes(UTF_8));
            }
        } catch (IOException e) {
            throw new PilgrimException(
                    "Cannot read " + file.resource().origin() + ": " + e.getMessage(),
                    "Check the file and its permissions.",
                    e);
        }
        return Integer.toString((int) crc.getValue());
    }

    @Override
    public List<OldEntry> entries(List<Map<String, String>> rows, List<Origin> scripts) {
        return new FlywayHistory(scripts).replay(rows);
    }
}
