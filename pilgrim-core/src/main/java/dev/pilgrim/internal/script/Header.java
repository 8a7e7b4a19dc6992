package dev.pilgrim.internal.script;

import dev.pilgrim.internal.files.Resource;
import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Marker;
import dev.pilgrim.internal.text.NormalizedText;
import dev.pilgrim.internal.text.TextException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The top of a script, down to its UP marker. It is read without a dialect, so that the order needs no database.
 *
 * @param replaced for a generated squash, each script in it by all the ids under which a history may have it
 */
public record Header(Placement placement, List<List<String>> replaced) {
    public static final String REPLACED = "-- Replaced: ";
    static final Header PLAIN = new Header(Placement.ANYWHERE, List.of());

    /** A fault in the text is left to the full reading, which no script runs without. */
    static Header read(Resource resource, Charset encoding) {
        try (InputStream file = resource.open()) {
            Cursor in = new Cursor(NormalizedText.of(file, encoding), 1024);
            List<List<String>> replaced = new ArrayList<>();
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
                            : new Header(Options.of(marker).placement(), replaced);
                } else if (line.startsWith(REPLACED)) {
                    replaced.add(Arrays.stream(
                                    line.substring(REPLACED.length()).strip().split(" +", -1))
                            .map(Placement::decode)
                            .toList());
                }
            }
            return PLAIN;
        } catch (IOException | UncheckedIOException | TextException reportedByTheOutline) {
            return PLAIN;
        }
    }

    public boolean isSquash() {
        return !placement.replaces().isEmpty();
    }
}
