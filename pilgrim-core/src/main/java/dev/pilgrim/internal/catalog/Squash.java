package dev.pilgrim.internal.catalog;

import dev.pilgrim.internal.layout.Origin;
import dev.pilgrim.internal.layout.Role;
import dev.pilgrim.internal.script.Script;
import dev.pilgrim.internal.script.ScriptId;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A script that replaces a range, held against one database: does it run, or do the old scripts, or neither? */
final class Squash {
    private final Script script;
    private final Arrangement arrangement;
    /** Each replaced script, by all the ids under which a history may have it. */
    private final List<List<String>> members;

    private final Set<String> ids;

    private Squash(Script script, List<Script> squashes, Arrangement arrangement) {
        this.script = script;
        this.arrangement = arrangement;
        Range range = Range.of(script);
        this.members = range != null
                ? range.members(squashes, arrangement)
                : script.header().replaced();
        this.ids = members.stream().flatMap(List::stream).collect(Collectors.toSet());
    }

    /** The widest first, since it may replace the others. */
    static void settleAll(List<Script> squashes, Arrangement arrangement) {
        List<Squash> all = squashes.stream()
                .map(script -> new Squash(script, squashes, arrangement))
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
                .filter(file -> !file.header().isSquash() || arrangement.recorded.contains(file.id()))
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
            leaveOutWhatIsDone(runnable, left);
        } else {
            arrangement.obstacles.put(
                    script,
                    "this database has applied " + (members.size() - left.size()) + " of the " + members.size()
                            + " scripts that it replaces, and " + gone.size() + " of the rest have no file here, from "
                            + gone.get(0) + " on. First migrate it with a release that has the old files");
        }
    }

    /** A script may have run within an earlier squash, whose file is gone. */
    private void leaveOutWhatIsDone(List<Script> files, List<List<String>> left) {
        Set<String> toRun = left.stream().flatMap(List::stream).collect(Collectors.toSet());
        for (Script file : files) {
            if (namesOf(file).noneMatch(toRun::contains) && arrangement.recorded.add(file.id())) {
                arrangement.scripts.remove(file);
                arrangement.leaveOut(file, "it has run as a part of a squash");
            }
        }
    }

    private static boolean comesBefore(Script other, ScriptId id) {
        ScriptId place = placeOf(other);
        return place == null ? other.role() != Role.REPEATABLE : place.compareTo(id) < 0;
    }

    /** Null for what has no date: a generated squash, another tool's script or a repeatable one. */
    private static @Nullable ScriptId placeOf(Script other) {
        if (!other.header().isSquash()) {
            return ScriptId.parse(other.id());
        }
        Range range = Range.of(other);
        return range == null ? null : range.first();
    }

    private static Stream<String> namesOf(Script script) {
        Origin origin = script.origin();
        return origin == null ? Stream.of(script.id()) : Stream.of(script.id(), origin.id());
    }

    /** A generated squash starts from an empty database, so nothing can come before it. */
    private void takePlaceOf(List<Script> files) {
        List<Script> scripts = arrangement.scripts;
        scripts.remove(script);
        ScriptId first = placeOf(script);
        int place = 0;
        while (first != null && place < scripts.size() && comesBefore(scripts.get(place), first)) {
            place++;
        }
        scripts.add(place, script);
        Set<Script> replaced = files.stream()
                .filter(file -> !arrangement.recorded.contains(file.id()))
                .collect(Collectors.toSet());
        scripts.removeAll(replaced);
        replaced.forEach(file -> arrangement.leaveOut(file, "it is replaced by " + script.id()));
        Stream.concat(ids.stream(), files.stream().map(Script::id)).forEach(id -> arrangement.squashOf.put(id, script));
    }
}
