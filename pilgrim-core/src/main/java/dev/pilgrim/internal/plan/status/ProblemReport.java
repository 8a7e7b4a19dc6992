package dev.pilgrim.internal.plan.status;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.FailedAttempt;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobPosition;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.HasNextStep;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.source.ScriptRole;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Collects all problems of a status, so that they are reported together. */
public final class ProblemReport {

    private static final CharSequence FIX_DRIFT = Phrase.of(
            "Restore the changed file, and put the change into a new script. If the edit changes nothing in the database, run ",
            Phrase.command("repair", "--accept-drift"),
            ". On a database whose data may be lost, ",
            Phrase.command("up", "--redo-edited"),
            " reverts that script and all after it, and applies them as they are now.");
    private static final CharSequence FIX_MISSING = Phrase.of(
            "Restore the missing file, or check the `directory` setting. If it was renamed, run ",
            Phrase.command("repair", "NEW_ID", "--renamed"),
            ". If another release has it, run ",
            Phrase.command("repair", "--keep", "ID"),
            ". Only if no release will have that script again, under any name, run ",
            Phrase.command("repair", "--forget"),
            ".");
    private static final CharSequence FIX_NEWER = Phrase.of(
            "If it is from a release that was rolled back, ",
            Phrase.command("repair", "--keep", "ID"),
            " lets it stay. If it is from another branch, ",
            Phrase.command("down"),
            " reverts it, and what it has made. If it was renamed, run ",
            Phrase.command("repair", "NEW_ID", "--renamed"),
            ". Otherwise restore its file.");
    private static final CharSequence FIX_SQUASH = "Use a release that has that squash, or restore its file.";
    private static final CharSequence FIX_PENDING = Phrase.of(
            "Apply the pending scripts with ", Phrase.command("up"), ", or start once without validate-only.");

    private final List<String> lines = new ArrayList<>();
    private final Set<Phrase> advices = new LinkedHashSet<>();
    private Effect effect;

    public ProblemReport() {
        this(Effect.UNSTATED);
    }

    /** Creates a report whose error states this effect. */
    public ProblemReport(Effect effect) {
        this.effect = effect;
    }

    static Phrase nextStep(MigrationStatus status) {
        ProblemReport problems =
                new ProblemReport().failed(status).drift(status).blocked(status).due(status);
        return problems.lines.isEmpty()
                ? remark(status)
                : problems.advices.iterator().next();
    }

    /** Returns the next step for a database that is up to date for this release. */
    private static Phrase remark(MigrationStatus status) {
        for (StatusEntry entry : status.entries(ScriptState.AHEAD)) {
            if (entry.hasFailed()) {
                return Phrase.of(
                        entry.script()
                                + ", of a newer release, has stopped half way. This release can run. Fix the script in that release, and deploy it again.");
            }
        }
        FailedAttempt attempt = status.lastFailure();
        if (attempt != null && attempt.direction() == Direction.UP) {
            return Phrase.of("The last attempt to apply " + attempt.script()
                    + " has failed. This release can run. Remove the cause, and deploy that script again.");
        }
        List<StatusEntry> jobs = status.entries(ScriptState.BACKGROUND);
        for (StatusEntry entry : jobs) {
            Job job = requireNonNull(entry.job());
            if (job.isPaused() || !job.problem().isEmpty()) {
                return wayOn(job);
            }
        }
        return jobs.isEmpty()
                ? HasNextStep.NOTHING_TO_DO
                : Phrase.of(
                        "Work is left to the background. A service of its release does it, and so does ",
                        Phrase.command("finish"),
                        ".");
    }

    /** Returns the next step for a job that is paused or has failed. */
    public static Phrase wayOn(Job job) {
        if (!job.isPaused() && job.position().phase() == JobPosition.Phase.UNCERTAIN) {
            return ProgressText.wayOutOfDoubt(job.script());
        }
        return Phrase.of(
                job.script()
                        + (job.isPaused()
                                ? " is paused. To go on, run "
                                : " has failed in the background. Remove the cause, then run "),
                Phrase.command("resume", job.script()),
                ".");
    }

    /** Passes the problems and the advice to {@code warning} instead of throwing, for a read-only command. */
    public void mentionTo(BiConsumer<List<String>, Phrase> warning) {
        warning.accept(lines, Phrase.join(" ", advices));
    }

    public ProblemReport add(String line, CharSequence advice) {
        lines.add(line);
        advices.add(Phrase.of(advice));
        return this;
    }

    /** Adds a problem that is found before any script runs. The error then states that nothing has run. */
    public ProblemReport addBeforeRun(String line, CharSequence advice) {
        effect = Effect.NOTHING_RUN;
        return add(line, advice);
    }

    public ProblemReport drift(MigrationStatus status) {
        return drift(status, List.of());
    }

    public ProblemReport drift(MigrationStatus status, List<StatusEntry> excused) {
        Set<String> renamed = new HashSet<>();
        for (RenamedScript rename : RenamedScript.in(status)) {
            renamed.add(rename.from().script());
            add(rename.problem(), rename.advice());
        }
        for (StatusEntry entry : status.entries()) {
            if (entry.state() == ScriptState.DRIFTED && entry.job() != null) {
                outdatedJob(entry);
            } else if (entry.state() == ScriptState.DRIFTED && !excused.contains(entry)) {
                add(
                        entry.script() + " is drifted: the file has changed since it was applied"
                                + (entry.problem() == null ? "" : " (" + entry.problem() + ")"),
                        FIX_DRIFT);
            } else if (entry.state() == ScriptState.MISSING
                    && !renamed.contains(entry.script())
                    && !excused.contains(entry)) {
                add(
                        entry.script() + " is missing: it was applied, and has no "
                                + (entry.lacksClass() ? "Java class" : "file") + " here",
                        requireNonNull(entry.row()).kind() == RowKind.SQUASH
                                ? FIX_SQUASH
                                : status.missingOnTop().contains(entry) ? FIX_NEWER : FIX_MISSING);
            }
        }
        return this;
    }

    /** Adds the jobs whose position may no longer hold. No setting lets them pass, since they are partly done. */
    public ProblemReport outdatedJobs(MigrationStatus status) {
        status.jobs().stream()
                .filter(entry -> entry.state() == ScriptState.DRIFTED)
                .forEach(this::outdatedJob);
        return this;
    }

    private void outdatedJob(StatusEntry entry) {
        add(
                entry.script() + " is partly done ("
                        + requireNonNull(entry.progress()).extent() + "), and " + entry.problem(),
                Phrase.of(
                        "If what is done is still there and is right, run ",
                        Phrase.command("repair", entry.script(), "--accept-drift"),
                        ", and it goes on from there. If all rows may be passed again, use --rerun in its place."));
    }

    public ProblemReport due(MigrationStatus status) {
        Set<String> renamed = new HashSet<>();
        for (RenamedScript rename : RenamedScript.in(status)) {
            renamed.add(rename.to().script());
        }
        for (StatusEntry entry : status.entries()) {
            if (entry.state() == ScriptState.PENDING) {
                add(
                        entry.script() + " is pending" + (entry.problem() == null ? "" : " (" + entry.problem() + ")"),
                        renamed.contains(entry.script()) ? "" : FIX_PENDING);
            } else if (entry.isDue()) {
                running(entry);
            }
        }
        return this;
    }

    /** Adds the failed and the running scripts. A schema in the middle of a script matches no set of scripts. */
    public ProblemReport unfinished(MigrationStatus status) {
        status.entries().stream().filter(StatusEntry::hasFailed).forEach(this::failed);
        for (StatusEntry entry : status.entries(ScriptState.RUNNING)) {
            running(entry);
        }
        return this;
    }

    /** Adds the long statements that have begun in the background. Their objects are half made. */
    public ProblemReport halfMade(MigrationStatus status) {
        for (StatusEntry entry : status.jobs()) {
            Job job = requireNonNull(entry.job());
            if (!job.isBatch() && job.hasEffect()) {
                add(
                        entry.script() + " has begun in the background",
                        Phrase.of("Run ", Phrase.command("finish", entry.script()), " first."));
            }
        }
        return this;
    }

    private void running(StatusEntry entry) {
        add(entry.script() + " is running in another process", "Wait until that run has finished.");
    }

    public ProblemReport ignored(MigrationStatus status) {
        for (StatusEntry entry : status.entries(ScriptState.IGNORED)) {
            add(
                    entry.script() + " is ignored: " + entry.problem(),
                    "Add the marker, or move the file out of the scripts' folder. Under `strict-checks` this is refused.");
        }
        return this;
    }

    /** Adds the scripts that cannot be placed in the order. */
    public ProblemReport blocked(MigrationStatus status) {
        for (StatusEntry entry : status.entries()) {
            FileFacts file = entry.file();
            if (file != null && file.isBlocked()) {
                addBeforeRun(entry.script() + " cannot run: " + file.problem(), "Fix that, or restore what is absent.");
            }
        }
        return this;
    }

    /**
     * Adds a problem if a script is about to run while an applied squash has no file. Only that file lists the replaced
     * scripts, so the pending script may already have run as a part of the squash.
     */
    public ProblemReport missingSquash(MigrationStatus status, List<StatusEntry> toRun) {
        for (StatusEntry missing : status.entries(ScriptState.MISSING)) {
            if (requireNonNull(missing.row()).kind() != RowKind.SQUASH) {
                continue;
            }
            for (StatusEntry entry : status.executionOrder()) {
                if (entry.state() == ScriptState.PENDING && toRun.contains(entry)) {
                    return add(
                            entry.script() + " may have run as a part of the squash " + missing.script()
                                    + ", which has no file here",
                            FIX_SQUASH);
                }
            }
        }
        return this;
    }

    /** Adds the applied Java migrations whose class is absent. Commands that rebuild the schema need those classes. */
    public ProblemReport absentClasses(MigrationStatus status) {
        for (StatusEntry entry : status.entries(ScriptState.APPLIED)) {
            if (entry.lacksClass()) {
                addBeforeRun(
                        entry.script() + " is " + entry.problem(),
                        "Give the Java migrations too, as with --classpath.");
            }
        }
        return this;
    }

    public ProblemReport failed(MigrationStatus status) {
        for (StatusEntry entry : status.entries(ScriptState.FAILED)) {
            failed(entry);
        }
        return this;
    }

    public ProblemReport failed(StatusEntry entry) {
        HistoryRow row = requireNonNull(entry.row());
        return add(
                entry.script() + " has failed: " + entry.problem(true),
                row.isOldToolsFailure()
                        ? ProgressText.wayOutWith(row.origin())
                        : entry.role() == ScriptRole.VERSIONED
                                ? Phrase.of(
                                        ProgressText.wayOut(
                                                row.progress(), row.state().direction()),
                                        entry.file() == null
                                                ? Phrase.of(
                                                        " If a newer release is to finish it, run ",
                                                        Phrase.command("repair", "--keep", entry.script()),
                                                        ".")
                                                : "")
                                : "Fix the script and run up again: it starts from the top.");
    }

    /**
     * Adds the groups of scripts that share a date and a number. If {@code involving} is not null, adds only the groups
     * that contain one of its ids.
     */
    public ProblemReport ties(List<List<String>> ties, @Nullable Set<String> involving) {
        for (List<String> tie : ties) {
            if (involving == null || !Collections.disjoint(tie, involving)) {
                add(
                        String.join(" and ", tie) + " have the same date and number",
                        "Renumber a script that no database has applied yet.");
            }
        }
        return this;
    }

    /**
     * Adds a problem if the history has rows but no file was found. A wrong location is far more likely than the loss
     * of every script.
     */
    public ProblemReport emptyLocation(MigrationStatus status) {
        return status.executionOrder().isEmpty()
                        && status.files().isEmpty()
                        && !status.entries().isEmpty()
                ? add(
                        "no script was found, but the history has "
                                + ProgressText.count(status.entries().size(), "row"),
                        "Check the `directory` setting, and that the scripts are packaged.")
                : this;
    }

    public boolean isEmpty() {
        return lines.isEmpty();
    }

    public void throwIfAny() {
        if (!lines.isEmpty()) {
            throw effect.invalid(lines, Phrase.join(" ", advices));
        }
    }
}
