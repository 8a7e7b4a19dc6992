package dev.pilgrim.commands;

import java.util.List;
import java.util.Map;

/** The result of a command on one database, as text and as a document. */
interface Report {
    String text(Terminal terminal);

    Map<String, Object> document();

    default int exitCode() {
        return 0;
    }

    /** A report of a few lines, with a document that holds the same facts. */
    record Lines(List<String> lines, Map<String, Object> document) implements Report {
        static Lines of(String line, String key, Object value) {
            return new Lines(List.of(line), Map.of(key, value));
        }

        @Override
        public String text(Terminal terminal) {
            return Terminal.harmless(String.join("\n", lines));
        }
    }
}
