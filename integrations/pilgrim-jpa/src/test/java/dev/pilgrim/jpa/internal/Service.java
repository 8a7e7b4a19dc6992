package dev.pilgrim.jpa.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.Finding;
import dev.pilgrim.api.Findings;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A service with its scripts and its database. After a deploy, the previous release still runs. */
final class Service implements AutoCloseable {
    record Generated(List<Path> files, List<Finding> notes) {
        List<Path> scripts() {
            return files.stream()
                    .filter(file -> file.toString().endsWith(".sql"))
                    .toList();
        }
    }

    UnaryOperator<String> user = question -> null;
    final TestDatabase database;
    final Scripts scripts = Scripts.create();
    private final String scratch;
    private final List<Release> releases = new ArrayList<>();

    Service(Installation installation) {
        database = installation.newDatabase();
        scratch = installation == Server.H2 ? "" : installation.newDatabase().url();
    }

    Pilgrim pilgrim(Release release) {
        return Pilgrim.builder()
                .url(database.url())
                .directory(scripts.location())
                .scratchUrl(scratch)
                .entities(release.entities(database))
                .build();
    }

    /** @param answers as in {@code fill book.pages=0} */
    Generated generate(Release release, String... answers) {
        List<Finding> notes = new ArrayList<>();
        Map<String, String> byKind = Stream.of(answers)
                .map(answer -> answer.split(" ", 2))
                .collect(Collectors.toMap(parts -> parts[0], parts -> parts[1], (one, other) -> one + "," + other));
        return new Generated(pilgrim(release).tools().generate("Change", byKind, user, notes::add), notes);
    }

    Generated generate(String source, String... answers) {
        return generate(new Release(source), answers);
    }

    Findings check(String source) {
        return pilgrim(new Release(source)).tools().checkEntities();
    }

    /** Generates, migrates and starts. Returns the scripts' text, and a line for each note. */
    String deploy(String source, String... answers) {
        Release release = new Release(source);
        Generated generated = generate(release, answers);
        String text = textOf(generated);
        if (Boolean.getBoolean("scripts.show")) {
            System.out.println(text);
        }
        assertThat(text).doesNotContain("[irreversible]");
        pilgrim(release).up();
        release.start(database);
        releases.add(release);
        if (releases.size() > 2) {
            releases.remove(0).close();
        }
        return text;
    }

    static String textOf(Generated generated) {
        StringBuilder text = new StringBuilder();
        for (Path script : generated.scripts()) {
            try {
                text.append("== ").append(script.getFileName()).append('\n').append(Files.readString(script));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        generated
                .notes()
                .forEach(note -> text.append("[" + note.rule() + "] " + note.subject() + ": " + note.reason() + "\n"));
        return text.toString();
    }

    Release current() {
        return releases.get(releases.size() - 1);
    }

    Release previous() {
        return releases.get(releases.size() - 2);
    }

    @Override
    public void close() {
        releases.forEach(Release::close);
    }
}
