package dev.pilgrim.internal.dialect.postgres;

import java.nio.charset.Charset;
import java.util.List;

/** Which text a database that is not in UTF-8 can take. */
final class ServerEncoding {
    // The part of ISO 8859 for LATIN1 to LATIN10.
    private static final List<Integer> LATIN = List.of(1, 2, 3, 4, 9, 10, 13, 14, 15, 16);

    private ServerEncoding() {}

    /** Where Java may not agree with the server on an encoding, only ASCII counts. */
    static boolean holds(String encoding, String text) {
        String name = encoding.startsWith("LATIN")
                ? "ISO-8859-" + LATIN.get(Integer.parseInt(encoding.substring(5)) - 1)
                : encoding.startsWith("WIN125") ? "windows-" + encoding.substring(3) : "US-ASCII";
        return Charset.forName(Charset.isSupported(name) ? name : "US-ASCII")
                .newEncoder()
                .canEncode(text);
    }
}
