package dev.pilgrim.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.Finding;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The files that {@code generate} has written, and its notes. */
record GeneratedReport(List<Path> scripts, @Nullable Path snapshot, List<Finding> notes) implements Report {
    private static final int LINES_SHOWN = 60;

    static GeneratedReport generate(Pilgrim pilgrim, Invocation invocation, Terminal terminal) {
        Map<String, String> answers = new HashMap<>();
        Command.GENERATE.ownFlags.forEach(flag -> answers.put(flag.word(), String.join(",", invocation.values(flag))));
        List<Finding> notes = new ArrayList<>();
        List<Path> files = pilgrim.tools()
                .generate(
                        Objects.requireNonNullElse(invocation.parameter(), ""),
                        answers,
                        question -> terminal.ask(Terminal.harmless(question) + " ", false),
                        notes::add);
        Map<Boolean, List<Path>> byKind = files.stream()
                .collect(Collectors.partitioningBy(file -> file.toString().endsWith(".sql")));
        return new GeneratedReport(
                requireNonNull(byKind.get(true)),
                requireNonNull(byKind.get(false)).stream().findFirst().orElse(null),
                notes);
    }

    @Override
    public Map<String, Object> document() {
        Map<String, Object> document = new LinkedHashMap<>();
        document.put("scripts", scripts.stream().map(Path::toString).toList());
        document.put("snapshot", Objects.toString(snapshot, ""));
        document.put("notes", new NotesReport(notes).document());
        return document;
    }

    @Override
    public String text(Terminal terminal) {
        StringBuilder text = new StringBuilder();
        for (Path script : scripts) {
            text.append("Wrote ")
                    .append(script)
                    .append('\n')
                    .append(startOf(script))
                    .append('\n');
        }
        text.append(new NotesReport(notes).text(terminal));
        text.append(scripts.isEmpty() ? "No script is needed." : "Read the scripts before you commit them.");
        return Terminal.harmless(text + (snapshot == null ? "" : "\nWrote " + snapshot + ". Commit it too."));
    }

    private static String startOf(Path script) {
        try {
            List<String> lines =
                    new String(Files.readAllBytes(script), UTF_8).lines().toList();
            return lines.stream()
                            .limit(LINES_SHOWN)
                            .map(line -> ("    " + line).stripTrailing() + "\n")
                            .collect(Collectors.joining())
                    + (lines.size() > LINES_SHOWN ? "    ...\n" : "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
