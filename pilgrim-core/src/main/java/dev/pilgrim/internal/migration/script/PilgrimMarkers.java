package dev.pilgrim.internal.migration.script;

import dev.pilgrim.internal.sql.Cursor;
import dev.pilgrim.internal.sql.Marker;
import dev.pilgrim.internal.sql.MarkerSyntax;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.sql.text.TextException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Recognises Pilgrim's own markers. A comment that only resembles a marker is an error, because a missed DOWN section
 * would run as part of UP.
 */
public final class PilgrimMarkers implements MarkerSyntax {
    private static final String PREFIX = "PILGRIM::";

    private final int upLine;
    private final int downLine;

    public PilgrimMarkers() {
        this(-1, -1);
    }

    /** Creates a reader for translated text, with the line numbers that the markers have in the original file. */
    PilgrimMarkers(int upLine, int downLine) {
        this.upLine = upLine;
        this.downLine = downLine;
    }

    @Override
    public int lineOf(Marker marker) {
        return upLine < 0 ? marker.line() : marker.type() == Marker.Type.UP ? upLine : downLine;
    }

    @Override
    public @Nullable Marker read(String comment, int line, boolean startsLine) {
        String body = comment.substring(comment.startsWith("--") ? 2 : 0).strip();
        if (body.regionMatches(true, 0, PREFIX, 0, PREFIX.length()) && startsLine) {
            for (Marker.Type type : Marker.Type.values()) {
                int end = PREFIX.length() + type.name().length();
                if (body.regionMatches(
                                true,
                                PREFIX.length(),
                                type.name(),
                                0,
                                type.name().length())
                        && (end == body.length() || Character.isWhitespace(body.charAt(end)))) {
                    String options = body.substring(end).strip();
                    if (options.isEmpty() || type == Marker.Type.UP || type == Marker.Type.DOWN) {
                        return new Marker(type, line, options);
                    }
                }
            }
        }
        if (resemblesMarker(body)) {
            throw nearMiss(line, comment);
        }
        return null;
    }

    private static boolean resemblesMarker(String body) {
        List<String> words = new ArrayList<>();
        int afterFirst = 0;
        for (int i = 0; i < body.length() && words.size() < 3; i++) {
            int start = i;
            while (i < body.length() && Character.isLetter(body.charAt(i))) {
                i++;
            }
            if (i > start) {
                afterFirst = words.isEmpty() ? i : afterFirst;
                words.add(body.substring(start, Math.min(i, start + 16)).toUpperCase(Locale.ROOT));
            }
        }
        if (words.isEmpty() || words.get(0).length() < 5 || Excerpt.distance(words.get(0), "PILGRIM") > 2) {
            return words.size() == 1 && words.get(0).equals("PILGRIMDOWN");
        }
        boolean namesMarker =
                words.size() > 1 && List.of("UP", "DOWN", "BEGIN", "END").contains(words.get(1));
        return body.substring(afterFirst).stripLeading().startsWith("::") || (namesMarker && words.size() == 2);
    }

    @Override
    public void checkWord(Cursor in) {
        if (in.tokenIs("PILGRIM") && (in.lookingAt(0, "::UP") || in.lookingAt(0, "::DOWN"))) {
            throw nearMiss(in.tokenLine(), "PILGRIM::");
        }
    }

    private static TextException nearMiss(int line, String text) {
        return new TextException(
                line,
                "`" + Excerpt.line(text, 60) + "` looks like a marker, but is none.",
                "Write -- PILGRIM::UP, -- PILGRIM::DOWN, -- PILGRIM::BEGIN or -- PILGRIM::END on a line of its own.");
    }
}
