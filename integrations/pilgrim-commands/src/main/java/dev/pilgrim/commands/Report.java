package dev.pilgrim.commands;

import java.util.List;
import java.util.Map;

/** What a command has to say about one database. */
interface Report {
    String text(Terminal terminal);

    Map<String, Object> document();

    default int exitCode() {
        return 0;
    }

    /** A few lines, and the document that says the same. */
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
