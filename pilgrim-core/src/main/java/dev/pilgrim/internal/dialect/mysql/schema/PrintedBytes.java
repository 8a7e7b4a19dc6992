package dev.pilgrim.internal.dialect.mysql.schema;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import java.util.HexFormat;

/**
 * Decodes the output of SHOW CREATE. The server prints a binary string as raw bytes, so a string that is not valid text
 * is rewritten in hexadecimal.
 */
final class PrintedBytes {
    private static final String ESCAPES = "0nrZtb";
    private static final String ESCAPED = "\0\n\r\032\t\b";

    private PrintedBytes() {}

    static String decode(byte[] printed, String mode, Splitter.Lexers lexers) {
        // ISO-8859-1 gives one character for each byte.
        String bytes = new String(printed, ISO_8859_1);
        if (!isText(bytes)) {
            TokenEditor editor = new TokenEditor(bytes, lexers);
            Tokens tokens = editor.tokens();
            for (int i = 0; i < tokens.size(); i++) {
                if (tokens.is(i, Token.STRING) && !isText(tokens.text(i))) {
                    String hex = hex(valueOf(tokens.text(i), !mode.contains("NO_BACKSLASH_ESCAPES")));
                    editor.replace(i, i + 1, (tokens.gapBefore(i).isEmpty() ? " " : "") + hex);
                }
            }
            bytes = editor.toString();
        }
        return new String(bytes.getBytes(ISO_8859_1), UTF_8);
    }

    /** Returns a string literal if the bytes are text, and otherwise a hexadecimal literal. */
    static String literal(byte[] value) {
        String bytes = new String(value, ISO_8859_1);
        return isText(bytes) ? Quoting.escaped(new String(value, UTF_8), '\'') : hex(bytes);
    }

    private static boolean isText(String bytes) {
        return bytes.indexOf(0) < 0
                && new String(new String(bytes.getBytes(ISO_8859_1), UTF_8).getBytes(UTF_8), ISO_8859_1).equals(bytes);
    }

    private static String hex(String bytes) {
        return "X'" + HexFormat.of().formatHex(bytes.getBytes(ISO_8859_1)) + "'";
    }

    private static String valueOf(String literal, boolean backslashEscapes) {
        StringBuilder value = new StringBuilder();
        for (int i = 1; i < literal.length() - 1; i++) {
            char c = literal.charAt(i);
            if (c == literal.charAt(0)) {
                i++;
            } else if (c == '\\' && backslashEscapes) {
                c = literal.charAt(++i);
                value.append(c == '%' || c == '_' ? "\\" : "");
                c = ESCAPES.indexOf(c) < 0 ? c : ESCAPED.charAt(ESCAPES.indexOf(c));
            }
            value.append(c);
        }
        return value.toString();
    }
}
