package dev.pilgrim.internal.plan.status;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.flyway.FlywaySettings;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.migration.layout.Origin;
import dev.pilgrim.internal.migration.layout.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The one place that decides each script's state, as a function of the files and the rows of a history. */
public final class States {
    private final List<ScriptFile> files;
    private final @Nullable Set<String> env;
    private final boolean knowsJavaMigrations;
    private final FlywaySettings flyway;

    /**
     * For one set of files, in their order by name.
     *
     * @param env the active environments, or null if all files run in the given order, whatever their options say
     * @param knowsJavaMigrations false for a process that was given none, and so cannot miss one
     */
    public States(
            List<ScriptFile> files, @Nullable Set<String> env, boolean knowsJavaMigrations, FlywaySettings flyway) {
        this.flyway = flyway;
        this.files = files;
        this.env = env;
        this.knowsJavaMigrations = knowsJavaMigrations;
    }

    /** The rows are in their order of application, and a running one has a live process. */
    public Snapshot given(List<Row> rows) {
        Map<String, Row> byId = new HashMap<>(2 * rows.size());
        for (Row row : rows) {
            byId.put(row.script(), row);
        }
        Map<String, String> leftOut = flyway.areGiven() ? FlywayLimits.leftOut(files, byId.keySet(), flyway) : Map.of();
        List<ScriptFile> counting = withoutReplacedByBaseline(
                leftOut.isEmpty()
                        ? files
                        : files.stream()
                                .filter(file -> !leftOut.containsKey(file.id()))
                                .toList(),
                byId.keySet());
        Map<String, Row> rowOf = match(counting, byId);
        Set<ScriptFile> open = new HashSet<>();
        for (ScriptFile file : counting) {
            Row row = rowOf.get(file.id());
            if (row == null
                    || (file.role() == Role.REPEATABLE
                            && (row.notes().damaged()
                                    || !FileFacts.of(file, row).matches(row.checksum())))) {
                open.add(file);
            }
        }
        Lineup lineup = env == null || (open.isEmpty() && rowOf.size() == rows.size())
                ? Lineup.asGiven(counting)
                : Lineup.of(counting, Recorded.of(rows, rowOf, open), env);
        return snapshot(rows, rowOf, open, lineup.alsoLeavingOut(leftOut));
    }

    /** As if the squashes that have no row were not there. */
    public States withoutSquashes(Set<String> recorded) {
        return new States(
                files.stream()
                        .filter(file ->
                                recorded.contains(file.id()) || !file.header().isSquash())
                        .toList(),
                env,
                knowsJavaMigrations,
                flyway);
    }

    private static List<ScriptFile> withoutReplacedByBaseline(List<ScriptFile> files, Set<String> recorded) {
        for (ScriptFile file : files) {
            // By the id alone, so that an ordinary start reads no file for it.
            if (file.id().startsWith("B") || file.id().contains("_B__")) {
                return FlywayBaselines.counting(files, recorded);
            }
        }
        return files;
    }

    /** Each file's row, by the file's id. A converted file has its row under its former name, which is read only if some row is left over. */
    private static Map<String, Row> match(List<ScriptFile> files, Map<String, Row> byId) {
        Map<String, Row> rowOf = new HashMap<>(2 * files.size());
        for (ScriptFile file : files) {
            Row row = byId.get(file.id());
            if (row != null) {
                rowOf.put(file.id(), row);
            }
        }
        for (ScriptFile file : rowOf.size() < byId.size() ? files : List.<ScriptFile>of()) {
            Origin origin = rowOf.containsKey(file.id()) ? null : file.origin();
            Row row = origin == null ? null : byId.get(origin.id());
            if (row != null) {
                rowOf.put(file.id(), row);
            }
        }
        return rowOf;
    }

    private Snapshot snapshot(List<Row> rows, Map<String, Row> rowOf, Set<ScriptFile> open, Lineup lineup) {
        List<Entry> ofFiles = new ArrayList<>(lineup.files().size());
        Map<String, Entry> byRow = new HashMap<>(2 * rows.size());
        boolean isDue = false;
        for (ScriptFile file : lineup.files()) {
            Row row = rowOf.get(file.id());
            Entry entry = row == null
                    ? unrecorded(file, lineup)
                    : recorded(
                            file,
                            row,
                            open.contains(file)
                                    ? FileFacts.of(file, row).toRun(file, lineup)
                                    : FileFacts.of(file, row));
            ofFiles.add(entry);
            isDue |= row == null && file.role() == Role.VERSIONED && entry.state() == ScriptState.PENDING;
            if (row != null) {
                byRow.put(row.script(), entry);
            }
        }
        List<Entry> ofRows = new ArrayList<>(rows.size());
        int known = 0;
        for (Row row : rows) {
            Entry entry = byRow.get(row.script());
            entry = entry != null ? entry : withoutFile(row, lineup);
            ofRows.add(entry);
            known = isOfThisRelease(entry, lineup) ? ofRows.size() : known;
        }
        boolean isAhead = false;
        for (int i = 0; i < ofRows.size(); i++) {
            Entry entry = ofRows.get(i);
            boolean followsThisRelease = known > 0 && i >= known && !isDue;
            if (entry.file() == null
                    && isOfNewerRelease(
                            entry, followsThisRelease && (!flyway.areGiven() || flyway.ignores("future")))) {
                isAhead = true;
                ofRows.set(i, entry.state() == ScriptState.RUNNING ? entry : entry.in(ScriptState.AHEAD));
            } else if (isAhead && Repeatables.mayBeNewer(entry)) {
                ofRows.set(i, entry.in(ScriptState.AHEAD));
            } else if (entry.state() == ScriptState.MISSING && flyway.ignores("missing")) {
                ofRows.set(i, entry.in(ScriptState.APPLIED));
            }
        }
        return new Snapshot(ofRows, ofFiles, lineup, known, isAhead);
    }

    private Entry unrecorded(ScriptFile file, Lineup lineup) {
        boolean blocked = lineup.obstacles().containsKey(file);
        if (!blocked && lineup.cover().satisfied().contains(file)) {
            return new Entry(file.id(), file.role(), ScriptState.APPLIED, FileFacts.of(file, null), null);
        }
        String problem = null;
        ScriptState state = ScriptState.PENDING;
        try {
            problem = blocked ? null : file.ignoredBecause();
            state = problem == null ? state : ScriptState.IGNORED;
        } catch (PilgrimException cannotRun) {
            problem = cannotRun.problem();
        }
        // In a given order, a repeatable script has its turn among the others.
        return new Entry(
                file.id(),
                env == null ? Role.VERSIONED : file.role(),
                state,
                FileFacts.of(file, null).with(problem).toRun(file, lineup),
                null);
    }

    private static Entry recorded(ScriptFile file, Row row, FileFacts facts) {
        ScriptState state = file.role() == Role.REPEATABLE
                ? Repeatables.stateOf(facts, row)
                : facts.matches(row.checksum()) ? ScriptState.APPLIED : ScriptState.DRIFTED;
        return new Entry(file.id(), file.role(), stateOf(row, state), facts, row);
    }

    private Entry withoutFile(Row row, Lineup lineup) {
        boolean squashed = lineup.cover().rows().contains(row.script());
        boolean excused = squashed
                || lineup.leftOut().containsKey(row.script())
                || (row.kind() == RowKind.JAVA && !knowsJavaMigrations);
        Role role = row.kind() == RowKind.REPEATABLE ? Role.REPEATABLE : Role.VERSIONED;
        List<String> squashedAs = lineup.cover().checksums().get(row.script());
        boolean differs = squashed && squashedAs != null && !squashedAs.contains(row.checksum());
        ScriptState state = role == Role.REPEATABLE && !excused
                ? ScriptState.AHEAD
                : stateOf(row, differs ? ScriptState.DRIFTED : excused ? ScriptState.APPLIED : ScriptState.MISSING);
        // A Java migration that a squash stands for needs its class no more than a script needs its file.
        return new Entry(
                row.script(), role, state, null, squashed && row.kind() == RowKind.JAVA ? row.as(RowKind.SQL) : row);
    }

    private static ScriptState stateOf(Row row, ScriptState ifApplied) {
        if (row.state() != RowState.APPLIED) {
            return row.state().isRunning() ? ScriptState.RUNNING : ScriptState.FAILED;
        }
        return row.kind() == RowKind.EXTERNAL ? ScriptState.APPLIED : ifApplied;
    }

    /** Whether its row tells how far this release has come. */
    private static boolean isOfThisRelease(Entry entry, Lineup lineup) {
        return entry.role() == Role.VERSIONED
                && (entry.file() != null || lineup.cover().rows().contains(entry.script()));
    }

    /** For a row without a file. Whatever became of that script, it stops no older release. */
    private static boolean isOfNewerRelease(Entry entry, boolean followsThisRelease) {
        return entry.role() == Role.VERSIONED
                && entry.state() != ScriptState.APPLIED
                && entry.state() != ScriptState.DRIFTED
                && (followsThisRelease || requireNonNull(entry.row()).notes().kept());
    }
}
