package dev.pilgrim.commands;

import dev.pilgrim.api.Finding;
import dev.pilgrim.internal.message.HasNextStep;
import dev.pilgrim.internal.message.Phrase;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The notes of a command about the scripts that it has written. */
record NotesReport(List<Finding> all) {
    List<Map<String, String>> document() {
        return all.stream()
                .<Map<String, String>>map(note -> new TreeMap<>(Map.of(
                        "rule",
                        note.rule(),
                        "subject",
                        note.subject(),
                        "reason",
                        note.reason(),
                        "advice",
                        note.advice())))
                .toList();
    }

    /** Returns the notes as text, grouped by their advice. */
    String text(Terminal terminal) {
        StringBuilder text = new StringBuilder();
        Map<Phrase, List<Finding>> byAdvice = new LinkedHashMap<>();
        all.forEach(note -> byAdvice.computeIfAbsent(HasNextStep.of(note), unused -> new ArrayList<>())
                .add(note));
        byAdvice.forEach((advice, alike) -> {
            alike.forEach(note -> text.append(note.subject() + ": " + note.reason() + ".\n"));
            text.append("    ").append(advice.in(terminal.phrasing())).append('\n');
        });
        return text.toString();
    }
}
