package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.migration.files.Resource;
import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Marker;
import dev.pilgrim.internal.sql.text.NormalizedText;
import dev.pilgrim.internal.sql.text.TextException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The start of a script, up to its UP marker. The header is read without a dialect, so that ordering needs no database.
 *
 * @param checksums for a generated squash, the accepted checksums of each replaced id, if the header lists them
 * @param replaced for a generated squash, one list for each replaced script, with all ids that a history may use
 *     for that script
 */
public record ScriptHeader(Placement placement, List<List<String>> replaced, Map<String, List<String>> checksums) {
    public static final String CHECKSUM = "-- Checksum: ";
    public static final String REPLACED = "-- Replaced: ";
    static final ScriptHeader PLAIN = new ScriptHeader(Placement.ANYWHERE, List.of(), Map.of());

    /**
     * Reads the header, and returns {@code PLAIN} on an error. The outline reports the error, and no script runs
     * without an outline.
     */
    static ScriptHeader read(Resource resource, Charset encoding) {
        try (InputStream file = resource.open()) {
            Cursor in = new Cursor(NormalizedText.of(file, encoding), 1024);
            List<List<String>> replaced = new ArrayList<>();
            Map<String, List<String>> checksums = new LinkedHashMap<>();
            while (in.beginToken(true)) {
                if (in.lookingAt(0, "/*")) {
                    in.blockComment(false);
                    continue;
                }
                in.skipLine();
                String line = in.tokenText();
                Marker marker = line.startsWith("--") ? new PilgrimMarkers().read(line, in.tokenLine(), true) : null;
                if (marker != null) {
                    return marker.options().isEmpty()
                            ? PLAIN
                            : new ScriptHeader(SectionOptions.of(marker).placement(), replaced, checksums);
                } else if (line.startsWith(CHECKSUM)) {
                    List<String> words =
                            List.of(line.substring(CHECKSUM.length()).strip().split(" +", -1));
                    if (words.size() > 1) {
                        checksums.put(
                                Placement.decode(words.get(0)).intern(),
                                shared(words.stream().skip(1)));
                    }
                } else if (line.startsWith(REPLACED)) {
                    replaced.add(shared(Arrays.stream(
                                    line.substring(REPLACED.length()).strip().split(" +", -1))
                            .map(Placement::decode)));
                }
            }
            return PLAIN;
        } catch (IOException | UncheckedIOException | TextException reportedByTheOutline) {
            return PLAIN;
        }
    }

    /**
     * Interns the strings to save memory. History rows hold the same strings, and a squash may list tens of thousands.
     */
    private static List<String> shared(Stream<String> words) {
        return List.of(words.map(String::intern).toArray(String[]::new));
    }

    public boolean isSquash() {
        return !placement.replaces().isEmpty();
    }
}
