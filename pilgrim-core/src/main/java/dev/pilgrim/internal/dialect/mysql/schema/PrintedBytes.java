package dev.pilgrim.internal.dialect.mysql.schema;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** MariaDB prints the default of a binary column as its bytes, which are no text. This writes such a string in hexadecimal. */
final class PrintedBytes {
    private static final Pattern DEFAULT = Pattern.compile("DEFAULT '((?:[^'\\\\\n]++|\\\\.|'')*+)'");
    private static final Map<String, String> ESCAPES = Map.of("\\0", "\0", "\\n", "\n", "\\r", "\r", "\\Z", "\032");

    private PrintedBytes() {}

    static String decode(byte[] printed) {
        String bytes = DEFAULT.matcher(new String(printed, ISO_8859_1))
                .replaceAll(string -> Matcher.quoteReplacement(
                        isText(string.group(1)) ? string.group() : "DEFAULT 0x" + hex(string.group(1))));
        return new String(bytes.getBytes(ISO_8859_1), UTF_8);
    }

    private static boolean isText(String bytes) {
        return new String(new String(bytes.getBytes(ISO_8859_1), UTF_8).getBytes(UTF_8), ISO_8859_1).equals(bytes);
    }

    private static String hex(String escaped) {
        return HexFormat.of()
                .formatHex(Pattern.compile("\\\\.|''")
                        .matcher(escaped)
                        .replaceAll(escape -> Matcher.quoteReplacement(ESCAPES.getOrDefault(
                                escape.group(), escape.group().substring(1))))
                        .getBytes(ISO_8859_1));
    }
}
