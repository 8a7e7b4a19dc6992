package dev.pilgrim.internal.plan.status;

import dev.pilgrim.internal.migration.script.ScriptId;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides for each squash and one database whether the squash runs, the replaced scripts run, or neither. */
final class SquashResolver {
    /**
     * The effect of the squashes on one database.
     *
     * @param turns for each id that does not run itself, the file that takes its position in the order
     * @param satisfied the squashes whose whole range is applied
     * @param rows the ids in the history that a squash replaces, and that therefore need no file
     * @param ranWithin the ids without a row that have run as a part of a squash
     * @param checksums the checksums that the squashes record for the replaced scripts
     */
    record Cover(
            Map<String, ScriptFile> turns,
            Set<ScriptFile> satisfied,
            Set<String> rows,
            Set<String> ranWithin,
            Map<String, List<String>> checksums) {
        static final Cover NONE = new Cover(Map.of(), Set.of(), Set.of(), Set.of(), Map.of());
    }

    /**
     * A squash and the scripts that it replaces.
     *
     * @param members one list for each replaced script, with all ids that a history may use for that script
     */
    private record Squash(ScriptFile file, List<List<String>> members, Set<String> ids) {
        /**
         * Whether this squash's range contains a member of the other squash. Without the old files, {@code ids} holds
         * only the ends of a range.
         */
        private boolean spans(Squash other) {
            SquashRange range = SquashRange.of(file);
            return range != null && other.members.stream().anyMatch(names -> range.contains(names.get(0)));
        }

        boolean overlaps(Squash other) {
            return !other.file.equals(file)
                    && (!Collections.disjoint(ids, other.ids) || spans(other) || other.spans(this))
                    && !ids.contains(other.file.id())
                    && !other.ids.contains(file.id());
        }
    }

    private final HistorySummary history;
    private final Set<String> done;
    private final List<ScriptFile> files;
    private final Map<String, String> leftOut;
    private final Map<ScriptFile, String> obstacles = new HashMap<>();
    private final Cover cover =
            new Cover(new HashMap<>(), new HashSet<>(), new HashSet<>(), new HashSet<>(), new HashMap<>());

    private SquashResolver(ExecutionOrder executionOrder, HistorySummary history) {
        this.history = history;
        this.done = new HashSet<>(history.ids());
        this.files = new ArrayList<>(executionOrder.files());
        this.leftOut = new HashMap<>(executionOrder.leftOut());
    }

    /** Whether the file is a squash. The header of an applied script is read only if its row has the kind SQUASH. */
    static boolean isOne(ScriptFile file, HistorySummary history) {
        return (history.open().contains(file) || history.squashes().contains(file.id()))
                && file.header().isSquash();
    }

    /** Resolves all squashes. The squash with the most members goes first, since it may replace the others. */
    static ExecutionOrder resolve(ExecutionOrder executionOrder, HistorySummary history) {
        List<ScriptFile> squashFiles = executionOrder.files().stream()
                .filter(file -> isOne(file, history))
                .toList();
        List<Squash> all = new ArrayList<>();
        for (ScriptFile file : squashFiles) {
            SquashRange range = SquashRange.of(file);
            List<List<String>> members = range != null
                    ? range.members(squashFiles, executionOrder.files(), history)
                    : file.header().replaced();
            all.add(new Squash(
                    file, members, members.stream().flatMap(List::stream).collect(Collectors.toSet())));
        }
        all.sort(Comparator.comparingInt(squash -> -squash.members().size()));
        SquashResolver result = new SquashResolver(executionOrder, history);
        all.forEach(squash -> result.resolve(squash, all));
        return new ExecutionOrder(result.files, result.leftOut, result.obstacles, result.cover);
    }

    private void resolve(Squash squash, List<Squash> all) {
        ScriptFile file = squash.file();
        if (cover.turns().containsKey(file.id())) {
            return;
        }
        if (squash.members().isEmpty()) {
            obstacles.put(file, "its range is not from one id to a later one");
            return;
        }
        List<ScriptFile> old = files.stream()
                .filter(other -> namesOf(other).anyMatch(squash.ids()::contains))
                .toList();
        Set<String> started = among(done, squash, old);
        Set<String> unfinished = among(history.unfinished(), squash, old);
        List<List<String>> left = squash.members().stream()
                .filter(names -> Collections.disjoint(started, names) || !Collections.disjoint(unfinished, names))
                .toList();
        cover.rows().addAll(started);
        file.header().checksums().forEach(cover.checksums()::putIfAbsent);
        Optional<Squash> rival = all.stream().filter(squash::overlaps).findFirst();
        if (left.isEmpty()) {
            takePlace(squash, old);
            cover.satisfied().add(file);
        } else if (done.contains(file.id())) {
            takePlace(squash, old);
        } else if (rival.isPresent()) {
            obstacles.put(
                    file,
                    "it replaces some of the same scripts as "
                            + rival.get().file().id() + ". Delete the one that no database has run");
        } else if (!started.isEmpty()) {
            goThroughOldFiles(squash, old, left);
        } else if (!history.isIgnored(file)) {
            takePlace(squash, old);
        }
    }

    /**
     * Returns the ids in {@code rows} that belong to the squash's scripts, plus the former id of each converted script
     * among them.
     */
    private static Set<String> among(Set<String> rows, Squash squash, List<ScriptFile> old) {
        return Stream.concat(
                        squash.ids().stream().filter(rows::contains),
                        old.stream().filter(file -> rows.contains(file.id())).flatMap(SquashResolver::namesOf))
                .collect(Collectors.toSet());
    }

    private void goThroughOldFiles(Squash squash, List<ScriptFile> old, List<List<String>> left) {
        List<ScriptFile> runnable = old.stream()
                .filter(file -> !file.header().isSquash() || done.contains(file.id()))
                .toList();
        Set<String> here = runnable.stream().flatMap(SquashResolver::namesOf).collect(Collectors.toSet());
        List<String> gone = left.stream()
                .filter(names -> Collections.disjoint(here, names))
                .map(names -> names.get(0))
                .toList();
        int size = squash.members().size();
        if (gone.isEmpty()) {
            leaveOut(List.of(squash.file()), "it is a squash of scripts that this database has begun with");
            // A script that requires the squash waits for the last script of the range.
            cover.turns().put(squash.file().id(), runnable.get(runnable.size() - 1));
            // Leave out the scripts that have run as a part of an earlier squash whose file is gone.
            Set<String> toRun = left.stream().flatMap(List::stream).collect(Collectors.toSet());
            List<ScriptFile> ran = runnable.stream()
                    .filter(file -> namesOf(file).noneMatch(toRun::contains) && !done.contains(file.id()))
                    .toList();
            leaveOut(ran, "it has run as a part of a squash");
            ran.forEach(file -> cover.ranWithin().add(file.id()));
            done.addAll(cover.ranWithin());
        } else {
            obstacles.put(
                    squash.file(),
                    "this database has applied " + (size - left.size()) + " of the " + size
                            + " scripts that it replaces, and " + gone.size() + " of the rest have no file here, from "
                            + gone.get(0) + " on. First migrate it with a release that has the old files");
        }
    }

    /**
     * Puts the squash in the position of the scripts that it replaces. A generated squash goes first, since it starts
     * from an empty database.
     */
    private void takePlace(Squash squash, List<ScriptFile> old) {
        ScriptFile file = squash.file();
        files.remove(file);
        ScriptId first = placeOf(file);
        int place = 0;
        while (first != null && place < files.size() && comesBefore(files.get(place), first)) {
            place++;
        }
        files.add(place, file);
        leaveOut(
                old.stream().filter(replaced -> !done.contains(replaced.id())).toList(),
                "it is replaced by " + file.id());
        Stream.concat(squash.ids().stream(), old.stream().map(ScriptFile::id))
                .forEach(id -> cover.turns().put(id, file));
    }

    private void leaveOut(List<ScriptFile> some, String reason) {
        files.removeAll(new HashSet<>(some));
        some.forEach(file -> leftOut.put(file.id(), reason));
    }

    private static boolean comesBefore(ScriptFile other, ScriptId id) {
        ScriptId place = placeOf(other);
        return place == null ? other.role() == ScriptRole.VERSIONED : place.compareTo(id) < 0;
    }

    /**
     * Returns the id that the file sorts by. Returns null for a file without a date: a generated squash, another tool's
     * script or a repeatable script.
     */
    private static @Nullable ScriptId placeOf(ScriptFile other) {
        if (!other.header().isSquash()) {
            return ScriptId.parse(other.id());
        }
        SquashRange range = SquashRange.of(other);
        return range == null ? null : range.first();
    }

    private static Stream<String> namesOf(ScriptFile file) {
        ScriptOrigin origin = file.origin();
        return origin == null ? Stream.of(file.id()) : Stream.of(file.id(), origin.id());
    }
}
