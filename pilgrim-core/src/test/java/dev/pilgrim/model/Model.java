package dev.pilgrim.model;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What the manual says of one database: what it has applied, and how often each statement has run. It shares no code with the engine. */
final class Model {
    final boolean isDev;
    final List<Source> applied = new ArrayList<>();
    final Map<String, Integer> repeatableVersions = new HashMap<>();
    final Set<String> repeatableTexts = new HashSet<>();
    final Set<String> kept = new HashSet<>();
    // The version that a repair has accepted from a squash. The stored text stays as it was applied.
    final Map<String, Integer> acceptedAs = new HashMap<>();
    final Map<String, Integer> counts = new TreeMap<>();

    Model(boolean isDev) {
        this.isDev = isDev;
    }

    /** The ids of the plain scripts that are in effect, as far as this release can tell. */
    private Set<String> inEffect(Release release) {
        return applied.stream()
                .filter(row -> !row.isSquash() || release.sources().containsKey(row.id()))
                .flatMap(row -> row.parts().stream())
                .map(Source::id)
                .collect(Collectors.toSet());
    }

    /** The scripts that run once and are due, in their order. */
    List<Source> pending(Release release) {
        Set<String> done = new HashSet<>(inEffect(release));
        List<Source> order = new ArrayList<>();
        release.squash()
                .filter(squash -> squash.members().stream().noneMatch(member -> done.contains(member.id())))
                .ifPresent(order::add);
        order.forEach(squash -> squash.members().forEach(member -> done.add(member.id())));
        // A script that waits has its turn right after what it requires, also if that is applied already.
        Set<String> passed = new HashSet<>();
        List<Source> waiting = new ArrayList<>();
        for (Source next : release.plain()) {
            waiting.add(next);
            for (int i = 0; i < waiting.size(); i++) {
                Source source = waiting.get(i);
                if (done.contains(source.id())
                        || source.requires().stream()
                                .allMatch(id -> passed.contains(id) || hasNoTurn(id, release, done))) {
                    passed.add(waiting.remove(i).id());
                    i = -1;
                    if (!done.contains(source.id()) && (isDev || !source.devOnly())) {
                        order.add(source);
                    }
                }
            }
        }
        return order;
    }

    private boolean hasNoTurn(String id, Release release, Set<String> done) {
        return done.contains(id)
                && (applied.stream().noneMatch(row -> row.id().equals(id))
                        || !release.sources().containsKey(id));
    }

    private boolean isPartly(Source squash, Release release) {
        Set<String> done = inEffect(release);
        long count = squash.members().stream()
                .filter(member -> done.contains(member.id()))
                .count();
        return count > 0 && count < squash.members().size();
    }

    /** Whether it stands in the middle of a squash whose old files are gone. */
    boolean isStranded(Release release) {
        Set<String> done = inEffect(release);
        return release.squash().filter(squash -> isPartly(squash, release)).stream()
                .flatMap(squash -> squash.members().stream())
                .anyMatch(member ->
                        !done.contains(member.id()) && !release.sources().containsKey(member.id()));
    }

    List<Source> drifted(Release release) {
        return applied.stream()
                .filter(row -> release.knownAs(row.id())
                        .filter(known -> known.version() != acceptedAs.getOrDefault(row.id(), row.version()))
                        .isPresent())
                .toList();
    }

    List<Source> withoutFile(Release release) {
        return applied.stream()
                .filter(row -> !release.sources().containsKey(row.id()) && !release.isSquashed(row.id()))
                .toList();
    }

    /** Those without a file that came after all of this release. */
    List<Source> onTop(Release release) {
        List<Source> strange = withoutFile(release);
        int known = applied.size();
        while (known > 0 && strange.contains(applied.get(known - 1))) {
            known--;
        }
        return known > 0 ? applied.subList(known, applied.size()) : List.of();
    }

    List<Source> missing(Release release) {
        List<Source> ahead = pending(release).isEmpty() && !isStranded(release) ? onTop(release) : List.of();
        return withoutFile(release).stream()
                .filter(row -> !ahead.contains(row) && !kept.contains(row.id()))
                .toList();
    }

    /** An earlier text comes back, unless the database has a newer release's scripts. */
    List<Source> dueRepeatables(Release release) {
        return release.repeatables().stream()
                .filter(source -> !Objects.equals(repeatableVersions.get(source.id()), source.version()))
                .filter(source -> withoutFile(release).isEmpty() || !repeatableTexts.contains(source.statement("")))
                .toList();
    }

    void forgetRepeatables() {
        repeatableVersions.clear();
        repeatableTexts.clear();
    }

    void remove(Source row) {
        applied.remove(row);
        kept.remove(row.id());
        acceptedAs.remove(row.id());
    }

    void count(String statement) {
        counts.merge(statement, 1, Integer::sum);
    }
}
