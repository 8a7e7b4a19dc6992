package dev.pilgrim.model;

import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.testing.Scripts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** The scripts of one release, by id, and the folder that holds them. */
record Release(Scripts files, SortedMap<String, Source> sources, String layout) {
    Release copy() {
        Release copy = new Release(Scripts.create(), new TreeMap<>(sources), layout);
        for (Source source : sources.values()) {
            try {
                if (!source.isJava()) {
                    copy.files.write(
                            source.id(), Files.readAllBytes(files.folder().resolve(source.id())));
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return copy;
    }

    PilgrimBuilder configure(PilgrimBuilder builder) {
        return builder.layout(layout)
                .directory(files.location())
                .javaMigrations(sources.values().stream()
                        .filter(Source::isJava)
                        .map(Source::asJava)
                        .toList());
    }

    /** The text that it knows a script by: its file's, or else its squash's. */
    Optional<Source> knownAs(String id) {
        return Optional.ofNullable(sources.get(id))
                .or(() -> squash().stream()
                        .flatMap(squash -> squash.members().stream())
                        .filter(member -> member.id().equals(id))
                        .findFirst());
    }

    void put(Source source) {
        sources.put(source.id(), source);
        if (!source.isJava()) {
            files.write(source.id(), source.text());
        }
    }

    void delete(String id) {
        if (!sources.remove(id).isJava()) {
            files.delete(id);
        }
    }

    List<Source> plain() {
        return sources.values().stream()
                .filter(source -> !source.isRepeatable() && !source.isSquash())
                .toList();
    }

    List<Source> repeatables() {
        return sources.values().stream().filter(Source::isRepeatable).toList();
    }

    /** Each squash holds all earlier ones. */
    Optional<Source> squash() {
        return sources.values().stream()
                .filter(Source::isSquash)
                .max(Comparator.comparing(squash -> squash.members().size()));
    }

    boolean isSquashed(String id) {
        return squash().stream()
                .flatMap(squash -> squash.members().stream())
                .anyMatch(member -> member.id().equals(id));
    }
}
