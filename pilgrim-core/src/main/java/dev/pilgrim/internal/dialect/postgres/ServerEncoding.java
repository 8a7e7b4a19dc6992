package dev.pilgrim.internal.dialect.postgres;

import java.nio.charset.Charset;
import java.util.List;

/** Tells which text a database can store when its encoding is not UTF-8. */
final class ServerEncoding {
    // The ISO 8859 part numbers of LATIN1 to LATIN10.
    private static final List<Integer> LATIN = List.of(1, 2, 3, 4, 9, 10, 13, 14, 15, 16);

    private ServerEncoding() {}

    /**
     * Whether the encoding can represent the text. Where Java and the server may disagree on an encoding, only ASCII is
     * accepted.
     */
    static boolean holds(String encoding, String text) {
        String name = encoding.startsWith("LATIN")
                ? "ISO-8859-" + LATIN.get(Integer.parseInt(encoding.substring(5)) - 1)
                : encoding.startsWith("WIN125") ? "windows-" + encoding.substring(3) : "US-ASCII";
        return Charset.forName(Charset.isSupported(name) ? name : "US-ASCII")
                .newEncoder()
                .canEncode(text);
    }
}
