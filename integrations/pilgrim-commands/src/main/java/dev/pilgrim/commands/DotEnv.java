package dev.pilgrim.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.SettingsException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads {@code KEY=value} lines in dotenv style. Nothing is expanded, so a password may hold a dollar sign. */
final class DotEnv {
    private final String name;
    private final String text;
    private int position;

    private DotEnv(String name, String text) {
        this.name = name;
        this.text = text;
    }

    /**
     * Reads the file's entries. A missing file has none. In a file that is shared with other programs, a malformed line
     * is an error only if its key starts with {@code PILGRIM_}.
     */
    static Map<String, String> read(Path file, boolean shared) {
        if (!Files.isRegularFile(file)) {
            return Map.of();
        }
        try {
            return new DotEnv(file.toString(), decode(Files.readAllBytes(file))).entries(shared);
        } catch (IOException e) {
            throw new SettingsException("Cannot read " + file + ": " + e + ".", "Check its permissions.");
        }
    }

    private static String decode(byte[] bytes) {
        boolean marked = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE;
        Charset charset = marked
                ? StandardCharsets.UTF_16
                : bytes.length > 1 && bytes[0] == 0
                        ? StandardCharsets.UTF_16BE
                        : bytes.length > 1 && bytes[1] == 0 ? StandardCharsets.UTF_16LE : UTF_8;
        return new String(bytes, charset)
                        .replace("\uFEFF", "")
                        .replace("\r\n", "\n")
                        .replace('\r', '\n')
                        .replace('\u00A0', ' ')
                + "\n";
    }

    private Map<String, String> entries(boolean shared) {
        Map<String, String> entries = new LinkedHashMap<>();
        while (position < text.length()) {
            int start = position;
            int end = text.indexOf('\n', start);
            String line = text.substring(start, end).strip();
            int equals = line.indexOf('=');
            String key = (equals < 0 ? line : line.substring(0, equals))
                    .replaceFirst("^export\\s+", "")
                    .strip();
            position = end + 1;
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            String value = equals < 0 ? null : value(text.indexOf('=', start) + 1, end);
            if (value != null && key.matches("[\\w.]+") && value.indexOf('\uFFFD') < 0) {
                entries.put(key, value);
            } else if (!shared || key.startsWith("PILGRIM_")) {
                long number =
                        text.substring(0, start).chars().filter(c -> c == '\n').count() + 1;
                throw new SettingsException(
                        name + ", line " + number + ": this is not KEY=value in UTF-8, or a quote is not closed.",
                        "Correct the line.");
            }
        }
        return entries;
    }

    /** Parses a value, or returns null if it is malformed. A quoted value may span several lines. */
    private @Nullable String value(int from, int lineEnd) {
        String raw = text.substring(from, lineEnd);
        String stripped = raw.stripLeading();
        if (!stripped.startsWith("\"") && !stripped.startsWith("'")) {
            return raw.split("\\s#", 2)[0].strip();
        }
        char quote = stripped.charAt(0);
        StringBuilder value = new StringBuilder();
        for (int i = lineEnd - stripped.length() + 1; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == quote) {
                int end = text.indexOf('\n', i);
                String rest = text.substring(i + 1, end).strip();
                if (!rest.isEmpty() && !rest.startsWith("#")) {
                    return null;
                }
                position = end + 1;
                return value.toString();
            }
            if (c == '\\' && quote == '"' && "\"\\n$".indexOf(text.charAt(i + 1)) >= 0) {
                i++;
                c = text.charAt(i) == 'n' ? '\n' : text.charAt(i);
            }
            value.append(c);
        }
        return null;
    }
}
