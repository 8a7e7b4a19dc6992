package dev.pilgrim.internal.flyway.script;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.migration.source.TextPlaceholders;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * Replaces placeholders as Flyway does: before the text is split, and ignoring the letter case of names. A value can
 * therefore open a comment, make a statement empty or contain several statements.
 */
public final class FlywayPlaceholders implements TextPlaceholders {
    private static final int CHUNK = 64 * 1024;
    private static final int LONGEST_NAME = 200;

    private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Set<String> unset = new LinkedHashSet<>();
    private final String prefix;
    private final String suffix;
    private final String timestamp;
    private boolean enabled = true;
    private boolean usedTimestamp;

    /**
     * Creates a replacer for the given values. In built-in names such as {@code flyway:timestamp}, the colon is
     * replaced by the configured separator.
     */
    public FlywayPlaceholders(FlywaySettings settings, Map<String, String> given) {
        String separator = settings.text("placeholderseparator", ":");
        prefix = settings.placeholderPrefix();
        suffix = settings.placeholderSuffix();
        timestamp = "flyway" + separator + "timestamp";
        given.forEach(
                (name, value) -> values.put(name.startsWith("flyway:") ? name.replace(":", separator) : name, value));
        values.put("flyway" + separator + "table", settings.table());
    }

    public String replace(String line) {
        StringBuilder result = new StringBuilder();
        int copied = 0;
        for (int open = find(line, 0); open >= 0; open = find(line, Math.max(open + prefix.length(), copied))) {
            int start = open + prefix.length();
            int close = line.indexOf(suffix, start);
            if (close < 0) {
                break;
            }
            String name = close - start > LONGEST_NAME ? "" : line.substring(start, close);
            // As in Pilgrim's own layout, a ! before the name keeps the placeholder as text.
            String value = name.startsWith("!") && values.containsKey(name.substring(1))
                    ? prefix + name.substring(1) + suffix
                    : values.get(name);
            if (value != null) {
                result.append(line, copied, open).append(value);
                copied = close + suffix.length();
                usedTimestamp |= name.equalsIgnoreCase(timestamp);
            } else if (name.matches("[\\w.:-]+")) {
                unset.add(name);
            }
        }
        return copied == 0 ? line : result.append(line, copied, line.length()).toString();
    }

    /**
     * Returns the index of the next placeholder prefix, or -1. Like Flyway, the search skips the character that ends a
     * partial match, so <code>$${name}</code> is not replaced.
     */
    private int find(String line, int from) {
        for (int at = line.indexOf(prefix.charAt(0), from); at >= 0; ) {
            int matched = 1;
            while (matched < prefix.length() && line.regionMatches(at + matched, prefix, matched, 1)) {
                matched++;
            }
            if (matched == prefix.length()) {
                return at;
            }
            at = line.indexOf(prefix.charAt(0), at + matched + 1);
        }
        return -1;
    }

    /**
     * Replaces the placeholders in a script's text. A marker with {@code placeholders:false} turns replacing off from
     * that line on.
     */
    @Override
    public byte[] replace(byte[] lines) {
        String text = new String(lines, UTF_8);
        if (!text.contains(prefix) && !text.contains("placeholders:false")) {
            return lines;
        }
        StringJoiner result = new StringJoiner("\n");
        for (String line : text.split("\n", -1)) {
            boolean isMarker = line.startsWith("-- PILGRIM::");
            enabled &= !(isMarker && line.contains("placeholders:false"));
            result.add(enabled && !isMarker ? replace(line) : line);
        }
        return result.toString().getBytes(UTF_8);
    }

    /** Replaces the placeholders in a stream, for a text that is too large for memory. */
    @Override
    public InputStream replace(InputStream text) {
        InputStream source = new BufferedInputStream(text);
        return new InputStream() {
            private InputStream chunk = InputStream.nullInputStream();

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
            }

            @Override
            public int read(byte[] target, int offset, int length) throws IOException {
                while (chunk.available() == 0) {
                    byte[] lines = wholeLines(source);
                    if (lines.length == 0) {
                        return -1;
                    }
                    chunk = new ByteArrayInputStream(replace(lines));
                }
                return chunk.read(target, offset, length);
            }
        };
    }

    private static byte[] wholeLines(InputStream source) throws IOException {
        ByteArrayOutputStream lines = new ByteArrayOutputStream();
        lines.write(source.readNBytes(CHUNK));
        for (int b = source.read(); b >= 0; b = b == '\n' ? -1 : source.read()) {
            lines.write(b);
        }
        return lines.toByteArray();
    }

    @Override
    public List<String> unsetIn(String statement) {
        return unset.isEmpty()
                ? List.of()
                : unset.stream()
                        .filter(name -> statement.contains(prefix + name + suffix))
                        .toList();
    }

    /** Whether the timestamp placeholder has been replaced so far, which makes the text differ on each run. */
    public boolean hasUsedTimestamp() {
        return usedTimestamp;
    }
}
