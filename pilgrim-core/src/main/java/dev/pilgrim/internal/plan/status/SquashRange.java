package dev.pilgrim.internal.plan.status;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.migration.script.ScriptHeader;
import dev.pilgrim.internal.migration.script.ScriptId;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The range of ids that a hand-written squash replaces, including both ends. */
record SquashRange(ScriptId first, ScriptId last) {
    /**
     * Returns the range of a squash. Returns null for a generated squash, which lists its scripts, and if the ends are
     * invalid ids or in the wrong order.
     */
    static @Nullable SquashRange of(ScriptFile squash) {
        return squash.header().replaced().isEmpty() ? betweenEndsOf(squash) : null;
    }

    private static @Nullable SquashRange betweenEndsOf(ScriptFile squash) {
        List<String> ends = squash.header().placement().replaces();
        ScriptId first = ScriptId.parse(ends.get(0));
        ScriptId last = ScriptId.parse(ends.get(1));
        return first == null || last == null || first.compareTo(last) > 0 ? null : new SquashRange(first, last);
    }

    boolean contains(String id) {
        ScriptId place = ScriptId.parse(id);
        return place != null && first.compareTo(place) <= 0 && place.compareTo(last) <= 0;
    }

    /**
     * Returns the replaced scripts: both ends, and every id between them that a file or a row has. Another squash
     * belongs to the range by the scripts it replaces, not by its own date. Its id is added as a further name of those
     * scripts.
     */
    List<List<String>> members(List<ScriptFile> squashes, List<ScriptFile> files, HistorySummary history) {
        List<ScriptFile> inner = squashes.stream()
                .filter(squash ->
                        !equals(betweenEndsOf(squash)) && named(squash).allMatch(this::contains))
                .toList();
        return Stream.of(
                        Stream.of(first.toString(), last.toString()),
                        inner.stream().flatMap(SquashRange::named),
                        history.ids().stream(),
                        files.stream().map(ScriptFile::id))
                .flatMap(ids -> ids)
                .filter(id -> contains(id)
                        && !history.squashes().contains(id)
                        && squashes.stream().noneMatch(squash -> squash.id().equals(id)))
                .distinct()
                .sorted(Comparator.comparing(id -> requireNonNull(ScriptId.parse(id))))
                .map(id -> Stream.concat(
                                Stream.of(id),
                                inner.stream()
                                        .filter(squash -> replaces(squash, id))
                                        .map(ScriptFile::id))
                        .toList())
                .toList();
    }

    private static Stream<String> named(ScriptFile squash) {
        ScriptHeader header = squash.header();
        return header.replaced().isEmpty()
                ? header.placement().replaces().stream()
                : header.replaced().stream().map(names -> names.get(0));
    }

    private static boolean replaces(ScriptFile squash, String id) {
        SquashRange range = of(squash);
        return range != null ? range.contains(id) : named(squash).anyMatch(id::equals);
    }
}
