package dev.pilgrim.internal.catalog;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.layout.Origin;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A script that replaces a range, held against one database: does it run, or do the old scripts, or neither? */
final class Squash {
    private final Script script;
    private final Arrangement arrangement;
    /** Each replaced script, by all the ids under which a history may have it. */
    private final List<List<String>> members;

    private final Set<String> ids;

    private Squash(Script script, Arrangement arrangement) {
        this.script = script;
        this.arrangement = arrangement;
        this.members = script.heading().replaced().isEmpty()
                ? inRange()
                : script.heading().replaced();
        this.ids = members.stream().flatMap(List::stream).collect(Collectors.toSet());
    }

    /** The widest first, since it may replace the others. */
    static void settleAll(List<Script> squashes, Arrangement arrangement) {
        List<Squash> all = squashes.stream()
                .map(script -> new Squash(script, arrangement))
                .sorted(Comparator.comparingInt((Squash squash) -> -squash.members.size()))
                .toList();
        all.forEach(squash -> squash.settle(all));
    }

    private boolean overlaps(Squash other) {
        return other != this
                && !Collections.disjoint(ids, other.ids)
                && !ids.contains(other.script.id())
                && !other.ids.contains(script.id());
    }

    /** For a squash that was written by hand: both ends, and every id between them that a file or a row has. */
    private List<List<String>> inRange() {
        List<String> range = script.heading().placement().replaces();
        ScriptId first = ScriptId.parse(range.get(0));
        ScriptId last = ScriptId.parse(range.get(1));
        if (first == null || last == null || first.compareTo(last) > 0) {
            return List.of();
        }
        return Stream.of(
                        range.stream(),
                        arrangement.recorded.stream(),
                        arrangement.scripts.stream().map(Script::id))
                .flatMap(ids -> ids)
                .map(ScriptId::parse)
                .filter(id -> id != null && first.compareTo(id) <= 0 && id.compareTo(last) <= 0)
                .distinct()
                .sorted()
                .map(ScriptId::toString)
                .filter(id -> !id.equals(script.id()))
                .map(List::of)
                .toList();
    }

    private void settle(List<Squash> all) {
        if (arrangement.squashOf.containsKey(script.id())) {
            return;
        }
        if (members.isEmpty()) {
            arrangement.obstacles.put(script, "its range is not from one id to a later one");
            return;
        }
        List<Script> files = arrangement.scripts.stream()
                .filter(other -> namesOf(other).anyMatch(ids::contains))
                .toList();
        Set<String> started = among(arrangement.recorded, files);
        Set<String> unfinished = among(arrangement.unfinished, files);
        List<List<String>> left = members.stream()
                .filter(names -> Collections.disjoint(started, names) || !Collections.disjoint(unfinished, names))
                .toList();
        arrangement.squashedRows.addAll(started);
        Optional<Squash> rival = all.stream().filter(this::overlaps).findFirst();
        if (left.isEmpty()) {
            takePlaceOf(files);
            arrangement.satisfied.add(script);
        } else if (arrangement.recorded.contains(script.id())) {
            takePlaceOf(files);
        } else if (rival.isPresent()) {
            arrangement.obstacles.put(
                    script,
                    "it replaces some of the same scripts as "
                            + rival.get().script.id() + ". Delete the one that no database has run");
        } else if (!started.isEmpty()) {
            goThroughOldFiles(files, left);
        } else if (!arrangement.isIgnored(script)) {
            takePlaceOf(files);
        }
    }

    /** Those of the ids that belong to its scripts, with the other name of each converted one. */
    private Set<String> among(Set<String> rows, List<Script> files) {
        return Stream.concat(
                        ids.stream().filter(rows::contains),
                        files.stream().filter(file -> rows.contains(file.id())).flatMap(Squash::namesOf))
                .collect(Collectors.toSet());
    }

    private void goThroughOldFiles(List<Script> files, List<List<String>> left) {
        List<Script> runnable = files.stream()
                .filter(file -> !file.heading().isSquash() || arrangement.recorded.contains(file.id()))
                .toList();
        Set<String> here = runnable.stream().flatMap(Squash::namesOf).collect(Collectors.toSet());
        List<String> gone = left.stream()
                .filter(names -> Collections.disjoint(here, names))
                .map(names -> names.get(0))
                .toList();
        if (gone.isEmpty()) {
            arrangement.scripts.remove(script);
            // Whatever requires the squash waits for the end of its range.
            arrangement.squashOf.put(script.id(), runnable.get(runnable.size() - 1));
            arrangement.leaveOut(script, "it is a squash of scripts that this database has begun with");
        } else {
            arrangement.obstacles.put(
                    script,
                    "this database has applied " + (members.size() - left.size()) + " of the " + members.size()
                            + " scripts that it replaces, and " + gone.size() + " of the rest have no file here, from "
                            + gone.get(0) + " on. First migrate it with a release that has the old files");
        }
    }

    private static Stream<String> namesOf(Script script) {
        Origin origin = script.origin();
        return origin == null ? Stream.of(script.id()) : Stream.of(script.id(), origin.id());
    }

    /** A generated squash starts from an empty database, so nothing can come before it. */
    private void takePlaceOf(List<Script> files) {
        List<Script> scripts = arrangement.scripts;
        int place = scripts.indexOf(script);
        if (!script.heading().replaced().isEmpty()) {
            place = 0;
        } else {
            ScriptId first = requireNonNull(ScriptId.parse(members.get(0).get(0)));
            for (int i = scripts.size() - 1; i >= 0; i--) {
                ScriptId other = ScriptId.parse(scripts.get(i).id());
                place = other != null && other.compareTo(first) >= 0 ? i : place;
            }
        }
        scripts.remove(script);
        scripts.add(Math.min(place, scripts.size()), script);
        Set<Script> replaced = files.stream()
                .filter(file -> !arrangement.recorded.contains(file.id()))
                .collect(Collectors.toSet());
        scripts.removeAll(replaced);
        replaced.forEach(file -> arrangement.leaveOut(file, "it is replaced by " + script.id()));
        Stream.concat(ids.stream(), files.stream().map(Script::id)).forEach(id -> arrangement.squashOf.put(id, script));
    }
}
