package dev.pilgrim.internal.plan.status;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.migration.source.ToolRules;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Computes each script's state from the files and the history rows. No other class decides states. */
public final class StatusCalculator {
    private final List<ScriptFile> files;
    private final @Nullable Set<String> env;
    private final boolean knowsJavaMigrations;
    private final ToolRules rules;

    /**
     * Creates a calculator for one set of files, given in their order by name.
     *
     * @param env the active environments, or null if all files run in the given order, whatever their options say
     * @param knowsJavaMigrations false if the process was given no Java migrations, and so must not report any as
     *     missing
     */
    public StatusCalculator(
            List<ScriptFile> files, @Nullable Set<String> env, boolean knowsJavaMigrations, ToolRules rules) {
        this.rules = rules;
        this.files = files;
        this.env = env;
        this.knowsJavaMigrations = knowsJavaMigrations;
    }

    /**
     * Computes the status. The rows must be in the order of application, and each running row must have a live process.
     */
    public MigrationStatus given(List<HistoryRow> rows) {
        return given(rows, List.of());
    }

    /** Computes the status beside unfinished jobs. The job of a script that is applied counts for nothing. */
    public MigrationStatus given(List<HistoryRow> rows, List<Job> unfinished) {
        Map<String, HistoryRow> byId = new HashMap<>(2 * rows.size());
        for (HistoryRow row : rows) {
            byId.put(row.script(), row);
        }
        Map<String, Job> jobs = new LinkedHashMap<>();
        Set<String> begun = unfinished.isEmpty() ? byId.keySet() : new HashSet<>(byId.keySet());
        for (Job job : unfinished) {
            HistoryRow row = byId.get(job.script());
            if (row == null || row.state() == RowState.APPLYING) {
                jobs.put(job.script(), job);
                begun.add(job.script());
            }
        }
        Map<String, String> leftOut = rules.leavesOut() ? rules.leftOut(versionedIds(), begun) : Map.of();
        List<ScriptFile> counting = withoutReplacedByBaseline(
                leftOut.isEmpty()
                        ? files
                        : files.stream()
                                .filter(file -> !leftOut.containsKey(file.id()))
                                .toList(),
                begun);
        Map<String, HistoryRow> rowOf = match(counting, byId);
        Set<ScriptFile> open = new HashSet<>();
        for (ScriptFile file : counting) {
            HistoryRow row = rowOf.get(file.id());
            if (row == null
                    || (file.role() == ScriptRole.REPEATABLE
                            && (row.notes().damaged()
                                    || !FileFacts.of(file, row).matches(row.checksum())))) {
                open.add(file);
            }
        }
        ExecutionOrder executionOrder = env == null || (open.isEmpty() && rowOf.size() == rows.size())
                ? ExecutionOrder.asGiven(counting)
                : ExecutionOrder.of(counting, HistorySummary.of(rows, rowOf, open, jobs.keySet()), env);
        return snapshot(rows, jobs, rowOf, open, executionOrder.alsoLeavingOut(leftOut));
    }

    /** Returns a calculator that ignores the squashes without a history row. */
    public StatusCalculator withoutSquashes(Set<String> recorded) {
        return new StatusCalculator(
                files.stream()
                        .filter(file ->
                                recorded.contains(file.id()) || !file.header().isSquash())
                        .toList(),
                env,
                knowsJavaMigrations,
                rules);
    }

    private List<String> versionedIds() {
        return files.stream()
                .filter(file -> file.role() == ScriptRole.VERSIONED)
                .map(ScriptFile::id)
                .toList();
    }

    private static List<ScriptFile> withoutReplacedByBaseline(List<ScriptFile> files, Set<String> recorded) {
        for (ScriptFile file : files) {
            // Detect baseline scripts by their id alone, so that an ordinary startup reads no file for this check.
            if (file.id().startsWith("B") || file.id().contains("_B__")) {
                return BaselineScripts.counting(files, recorded);
            }
        }
        return files;
    }

    /**
     * Maps each file's id to its row. A converted file's row has the former id, which is read from the file only if
     * some row is left unmatched.
     */
    private static Map<String, HistoryRow> match(List<ScriptFile> files, Map<String, HistoryRow> byId) {
        Map<String, HistoryRow> rowOf = new HashMap<>(2 * files.size());
        for (ScriptFile file : files) {
            HistoryRow row = byId.get(file.id());
            if (row != null) {
                rowOf.put(file.id(), row);
            }
        }
        for (ScriptFile file : rowOf.size() < byId.size() ? files : List.<ScriptFile>of()) {
            ScriptOrigin origin = rowOf.containsKey(file.id()) ? null : file.origin();
            HistoryRow row = origin == null ? null : byId.get(origin.id());
            if (row != null) {
                rowOf.put(file.id(), row);
            }
        }
        return rowOf;
    }

    private MigrationStatus snapshot(
            List<HistoryRow> rows,
            Map<String, Job> jobs,
            Map<String, HistoryRow> rowOf,
            Set<ScriptFile> open,
            ExecutionOrder executionOrder) {
        List<StatusEntry> ofFiles = new ArrayList<>(executionOrder.files().size());
        Map<String, StatusEntry> byRow = new HashMap<>(2 * rows.size());
        boolean isDue = false;
        for (ScriptFile file : executionOrder.files()) {
            HistoryRow row = rowOf.get(file.id());
            StatusEntry entry = row == null
                    ? unrecorded(file, executionOrder)
                    : recorded(
                            file,
                            row,
                            open.contains(file)
                                    ? FileFacts.of(file, row).toRun(file, executionOrder)
                                    : FileFacts.of(file, row));
            Job job = jobs.remove(file.id());
            entry = job == null ? entry : withJob(entry, job, rows);
            ofFiles.add(entry);
            isDue |= row == null && file.role() == ScriptRole.VERSIONED && entry.state() == ScriptState.PENDING;
            if (row != null) {
                byRow.put(row.script(), entry);
            }
        }
        List<StatusEntry> ofRows = new ArrayList<>(rows.size());
        int known = 0;
        for (HistoryRow row : rows) {
            StatusEntry entry = byRow.get(row.script());
            entry = entry != null ? entry : withoutFile(row, executionOrder);
            ofRows.add(entry);
            known = isOfThisRelease(entry, executionOrder) ? ofRows.size() : known;
        }
        boolean isAhead = false;
        for (int i = 0; i < ofRows.size(); i++) {
            StatusEntry entry = ofRows.get(i);
            boolean followsThisRelease = known > 0 && i >= known && !isDue;
            if (entry.file() == null && isOfNewerRelease(entry, followsThisRelease && rules.acceptsNewer())) {
                isAhead = true;
                ofRows.set(i, entry.state() == ScriptState.RUNNING ? entry : entry.in(ScriptState.AHEAD));
            } else if (isAhead && RepeatableStatus.mayBeNewer(entry)) {
                ofRows.set(i, entry.in(ScriptState.AHEAD));
            } else if (entry.state() == ScriptState.MISSING && rules.acceptsMissing()) {
                ofRows.set(i, entry.in(ScriptState.APPLIED));
            }
        }
        List<StatusEntry> ofOtherJobs = new ArrayList<>();
        for (Job job : jobs.values()) {
            if (!byRow.containsKey(job.script())
                    && ofRows.stream().noneMatch(entry -> entry.script().equals(job.script()))) {
                ofOtherJobs.add(
                        new StatusEntry(job.script(), ScriptRole.VERSIONED, ScriptState.BACKGROUND, null, null, job));
            }
        }
        return new MigrationStatus(ofRows, ofFiles, ofOtherJobs, executionOrder, known, isAhead);
    }

    /**
     * Returns the entry of a file that has a job. A job is outdated once its text has changed, or the script before it
     * was reverted. One without any effect is then simply queued anew.
     */
    private static StatusEntry withJob(StatusEntry entry, Job job, List<HistoryRow> rows) {
        FileFacts file = requireNonNull(entry.file());
        String outdated = !file.matches(job.checksum())
                ? "its file has changed since its work began"
                : job.follows().isEmpty()
                                || rows.stream().anyMatch(row -> Job.markOf(row).equals(job.follows()))
                        ? null
                        : "the script before it was reverted or applied again since its work began";
        ScriptState state = entry.state() != ScriptState.PENDING && entry.state() != ScriptState.IGNORED
                ? entry.state()
                : outdated != null
                        ? (job.hasEffect() ? ScriptState.DRIFTED : entry.state())
                        : job.isBackground() ? ScriptState.BACKGROUND : ScriptState.PENDING;
        return new StatusEntry(
                entry.script(),
                entry.role(),
                state,
                state == ScriptState.DRIFTED ? file.with(outdated) : file,
                entry.row(),
                job);
    }

    private StatusEntry unrecorded(ScriptFile file, ExecutionOrder executionOrder) {
        boolean blocked = executionOrder.obstacles().containsKey(file);
        if (!blocked && executionOrder.cover().satisfied().contains(file)) {
            return new StatusEntry(file.id(), file.role(), ScriptState.APPLIED, FileFacts.of(file, null), null);
        }
        String problem = null;
        ScriptState state = ScriptState.PENDING;
        try {
            problem = blocked ? null : file.ignoredBecause();
            state = problem == null ? state : ScriptState.IGNORED;
        } catch (PilgrimException cannotRun) {
            problem = cannotRun.problem();
        }
        // With a fixed order, treat a repeatable script as versioned, so that it keeps its position.
        return new StatusEntry(
                file.id(),
                env == null ? ScriptRole.VERSIONED : file.role(),
                state,
                FileFacts.of(file, null).with(problem).toRun(file, executionOrder),
                null);
    }

    private static StatusEntry recorded(ScriptFile file, HistoryRow row, FileFacts facts) {
        ScriptState state = file.role() == ScriptRole.REPEATABLE
                ? RepeatableStatus.stateOf(facts, row)
                : facts.matches(row.checksum()) ? ScriptState.APPLIED : ScriptState.DRIFTED;
        return new StatusEntry(file.id(), file.role(), stateOf(row, state), facts, row);
    }

    private StatusEntry withoutFile(HistoryRow row, ExecutionOrder executionOrder) {
        boolean squashed = executionOrder.cover().rows().contains(row.script());
        boolean excused = squashed
                || executionOrder.leftOut().containsKey(row.script())
                || (row.kind() == RowKind.JAVA && !knowsJavaMigrations);
        ScriptRole role = row.kind() == RowKind.REPEATABLE ? ScriptRole.REPEATABLE : ScriptRole.VERSIONED;
        List<String> squashedAs = executionOrder.cover().checksums().get(row.script());
        boolean differs = squashed && squashedAs != null && !squashedAs.contains(row.checksum());
        ScriptState state = role == ScriptRole.REPEATABLE && !excused
                ? ScriptState.AHEAD
                : stateOf(row, differs ? ScriptState.DRIFTED : excused ? ScriptState.APPLIED : ScriptState.MISSING);
        // Treat a squashed Java migration as SQL, so that its absent class is not reported.
        return new StatusEntry(
                row.script(), role, state, null, squashed && row.kind() == RowKind.JAVA ? row.as(RowKind.SQL) : row);
    }

    private static ScriptState stateOf(HistoryRow row, ScriptState ifApplied) {
        if (row.state() != RowState.APPLIED) {
            return row.state().isRunning() ? ScriptState.RUNNING : ScriptState.FAILED;
        }
        return row.kind() == RowKind.EXTERNAL ? ScriptState.APPLIED : ifApplied;
    }

    /** Whether the entry is a versioned script of this release, either with a file or replaced by a squash. */
    private static boolean isOfThisRelease(StatusEntry entry, ExecutionOrder executionOrder) {
        return entry.role() == ScriptRole.VERSIONED
                && (entry.file() != null || executionOrder.cover().rows().contains(entry.script()));
    }

    /**
     * Whether a row without a file belongs to a newer release. Such a script never blocks an older release, even if it
     * has failed or is running.
     */
    private static boolean isOfNewerRelease(StatusEntry entry, boolean followsThisRelease) {
        return entry.role() == ScriptRole.VERSIONED
                && entry.state() != ScriptState.APPLIED
                && entry.state() != ScriptState.DRIFTED
                && (followsThisRelease || requireNonNull(entry.row()).notes().kept());
    }
}
