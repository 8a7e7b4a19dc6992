package dev.pilgrim.internal.plan.status;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.Verdict;
import dev.pilgrim.internal.history.Attempt;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.HasNextStep;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.ScriptNames;
import dev.pilgrim.internal.migration.source.ScriptRole;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The result of comparing the script files with the history rows. Every report and every plan is based on it. */
public final class MigrationStatus implements Status, HasNextStep {
    private final List<StatusEntry> entries;
    private final List<StatusEntry> recorded = new ArrayList<>();
    private final List<StatusEntry> executionOrder = new ArrayList<>();
    private final RepeatableStatus repeatables;
    private final int lastKnown;
    private final Map<String, List<String>> squashedAs;
    private final Map<String, String> leftOut;
    private String database = "";
    private Instant readAt = Instant.EPOCH;
    private @Nullable Attempt lastFailure;

    /**
     * Creates a status from the entries that {@link StatusCalculator} has computed.
     *
     * @param ofRows an entry for each row, in the order of application
     * @param ofFiles an entry for each file that applies to the database, in execution order. For a file with a
     *     row, the entry in {@code ofRows} takes precedence.
     * @param ofOtherJobs an entry for each job whose script has no file
     * @param lastKnown the number of rows up to and including the last row of this release
     */
    MigrationStatus(
            List<StatusEntry> ofRows,
            List<StatusEntry> ofFiles,
            List<StatusEntry> ofOtherJobs,
            ExecutionOrder files,
            int lastKnown,
            boolean isAhead) {
        this.repeatables = new RepeatableStatus(new ArrayList<>(), isAhead);
        this.lastKnown = lastKnown;
        this.squashedAs = files.cover().checksums();
        this.entries = new ArrayList<>(ofRows);
        this.leftOut = files.leftOut();
        Map<String, StatusEntry> repeatableRows = new LinkedHashMap<>();
        for (StatusEntry entry : ofRows) {
            if (entry.role() == ScriptRole.VERSIONED) {
                recorded.add(entry);
            } else {
                repeatableRows.put(entry.script(), entry);
            }
        }
        for (StatusEntry entry : ofFiles) {
            if (entry.role() == ScriptRole.VERSIONED) {
                executionOrder.add(entry);
            } else {
                repeatables.entries().add(Objects.requireNonNullElse(repeatableRows.remove(entry.script()), entry));
            }
            if (entry.row() == null) {
                entries.add(entry);
            }
        }
        entries.addAll(ofOtherJobs);
        repeatables.entries().addAll(repeatableRows.values());
    }

    public static MigrationStatus empty() {
        return new MigrationStatus(List.of(), List.of(), List.of(), ExecutionOrder.asGiven(List.of()), 0, false);
    }

    /** Sets the database and the time of reading, for a status that is shown to the user. */
    public MigrationStatus readFrom(String target, Instant time) {
        database = target;
        readAt = time;
        return this;
    }

    /** Sets the last failed attempt, unless the history shows that it is settled. */
    public MigrationStatus after(@Nullable Attempt attempt) {
        StatusEntry entry = attempt == null ? null : find(attempt.script());
        lastFailure = attempt == null || attempt.isSettledBy(entry == null ? null : entry.row()) ? null : attempt;
        return this;
    }

    @Override
    public @Nullable Attempt lastFailure() {
        return lastFailure;
    }

    @Override
    public String database() {
        return database;
    }

    @Override
    public Instant readAt() {
        return readAt;
    }

    /** Returns the highest {@code applied_order} that is in the history or is kept for a job, or 0. */
    public long lastOrder() {
        long order = 0;
        for (StatusEntry entry : entries) {
            HistoryRow row = entry.row();
            Job job = entry.job();
            order = Math.max(order, row != null ? row.order() : job != null ? job.order() : 0);
        }
        return order;
    }

    @Override
    public @Nullable String current() {
        String current = null;
        for (StatusEntry entry : recorded) {
            HistoryRow row = entry.row();
            current = row != null && row.state() == RowState.APPLIED ? entry.script() : current;
        }
        return current;
    }

    /** Whether each script has its file and its row, and the two agree. */
    public boolean isAllApplied() {
        for (StatusEntry entry : entries) {
            if (entry.state() != ScriptState.APPLIED || entry.file() == null || entry.row() == null) {
                return false;
            }
        }
        return true;
    }

    public boolean hasDue() {
        for (StatusEntry entry : entries) {
            if (entry.isDue()) {
                return true;
            }
        }
        return false;
    }

    public List<StatusEntry> entries() {
        return entries;
    }

    public List<StatusEntry> entries(ScriptState state) {
        List<StatusEntry> found = new ArrayList<>();
        for (StatusEntry entry : entries) {
            if (entry.state() == state) {
                found.add(entry);
            }
        }
        return found;
    }

    /** Returns the versioned scripts that have a history row, in the order of application. */
    public List<StatusEntry> recorded() {
        return recorded;
    }

    /** Returns the scripts that have an unfinished job, in the order in which they were queued. */
    public List<StatusEntry> jobs() {
        List<StatusEntry> jobs = new ArrayList<>();
        for (StatusEntry entry : entries) {
            if (entry.job() != null) {
                jobs.add(entry);
            }
        }
        if (jobs.size() > 1) {
            jobs.sort(Comparator.comparingLong(
                    entry -> requireNonNull(entry.job()).order()));
        }
        return jobs;
    }

    /** Like {@link #recorded}, but with each unfinished job at its place, and with a row that stands for it. */
    public List<StatusEntry> revertible() {
        return Stream.concat(recorded.stream(), jobs().stream().filter(entry -> entry.row() == null))
                .map(StatusEntry::withRowOfJob)
                .sorted(Comparator.comparingLong(
                        entry -> requireNonNull(entry.row()).order()))
                .toList();
    }

    /** Returns the versioned scripts that have a file, in execution order. */
    public List<StatusEntry> executionOrder() {
        return executionOrder;
    }

    /**
     * Returns the missing scripts that were applied after all scripts of this release. They may come from another
     * branch, or from a release that was rolled back.
     */
    public List<StatusEntry> missingOnTop() {
        List<StatusEntry> missing = new ArrayList<>();
        for (StatusEntry entry : entries.subList(lastKnown == 0 ? entries.size() : lastKnown, entries.size())) {
            if (entry.state() == ScriptState.MISSING) {
                missing.add(entry);
            }
        }
        return missing;
    }

    /** The checksum that a script had when it was squashed, or null. */
    public @Nullable String squashedAs(String id) {
        List<String> checksums = squashedAs.get(id);
        return checksums == null ? null : checksums.get(0);
    }

    public RepeatableStatus repeatables() {
        return repeatables;
    }

    /** Returns all entries that have a file, in execution order. */
    public List<StatusEntry> files() {
        List<StatusEntry> files = new ArrayList<>(executionOrder);
        for (StatusEntry entry : repeatables.entries()) {
            if (entry.file() != null) {
                files.add(entry);
            }
        }
        return files;
    }

    /** Returns why a script that has a file is left out of this status, or null. */
    public @Nullable String leftOutBecause(String id) {
        return leftOut.get(id);
    }

    public @Nullable StatusEntry find(String id) {
        for (StatusEntry entry : entries) {
            if (entry.script().equals(id)) {
                return entry;
            }
        }
        return null;
    }

    /**
     * Returns the entry for an id that a user typed. For an unknown id, throws an error that suggests the most similar
     * id.
     */
    public StatusEntry named(String id) {
        String wanted = ScriptNames.normalized(id);
        StatusEntry found = find(wanted);
        if (found != null) {
            return found;
        }
        if (leftOut.containsKey(wanted)) {
            throw NOTHING_CHANGED.failure(
                    wanted + " does not count for this database: " + leftOut.get(wanted) + ".",
                    Phrase.of("Name a script that ", Phrase.command("status"), " lists, or check the `env` setting."));
        }
        throw ScriptNames.unknown(id, entries.stream().map(StatusEntry::script).toList());
    }

    @Override
    public Verdict verdict() {
        Verdict verdict = Verdict.UP_TO_DATE;
        for (StatusEntry entry : entries) {
            if (entry.state() == ScriptState.FAILED) {
                return Verdict.FAILED;
            } else if (entry.state() == ScriptState.DRIFTED || entry.state() == ScriptState.MISSING) {
                verdict = Verdict.DRIFTED;
            } else if (entry.isDue() && verdict == Verdict.UP_TO_DATE) {
                verdict = Verdict.PENDING;
            }
        }
        return verdict;
    }

    @Override
    public String nextStep() {
        return nextStepPhrase().toString();
    }

    @Override
    public Phrase nextStepPhrase() {
        return ProblemReport.nextStep(this);
    }

    @Override
    public List<ScriptStatus> scripts() {
        return List.copyOf(entries);
    }

    @Override
    public List<ScriptStatus> scripts(ScriptState state) {
        return List.copyOf(entries(state));
    }

    @Override
    public Map<String, Object> toMap() {
        return StatusDocument.of(this);
    }

    @Override
    public String toJson() {
        return Json.write(this);
    }

    @Override
    public String toString() {
        return verdict() + " (" + ProgressText.count(entries.size(), "script") + ")";
    }
}
