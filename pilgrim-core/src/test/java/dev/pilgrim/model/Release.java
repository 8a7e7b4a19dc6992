package dev.pilgrim.model;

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
record Release(Scripts files, SortedMap<String, Source> sources) {
    Release copy() {
        Release copy = new Release(Scripts.create(), new TreeMap<>(sources));
        for (String id : sources.keySet()) {
            try {
                copy.files.write(id, Files.readAllBytes(files.folder().resolve(id)));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return copy;
    }

    void put(Source source) {
        sources.put(source.id(), source);
        files.write(source.id(), source.text());
    }

    void delete(String id) {
        sources.remove(id);
        files.delete(id);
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
