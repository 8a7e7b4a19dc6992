package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.guard.JobScript;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.JobPosition;
import dev.pilgrim.internal.history.JobTable;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowNotes;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Repairs an unfinished job. It changes none of the table's rows. */
record JobRepair(
        OpenDatabase database, MigrationStatus status, HistoryWriter historyWriter, List<HistoryWrite> writes) {

    /** Adds the writes, and returns a sentence for each change. Returns none if the repair is not about a job. */
    List<String> resolve(Repair action, @Nullable String script) throws SQLException {
        List<StatusEntry> withoutFile =
                status.jobs().stream().filter(entry -> entry.file() == null).toList();
        if (script == null) {
            List<String> changes = new ArrayList<>();
            for (StatusEntry entry : status.jobs()) {
                if (action == Repair.ACCEPT_DRIFT && entry.state() == ScriptState.DRIFTED) {
                    changes.add(entry.script() + ": " + resolve(entry, action));
                }
            }
            return changes;
        }
        StatusEntry entry = status.named(script);
        if (action == Repair.RENAMED
                && entry.state() == ScriptState.PENDING
                && entry.job() == null
                && !withoutFile.isEmpty()) {
            List<StatusEntry> same = withoutFile.stream()
                    .filter(old -> requireNonNull(old.job()).checksum().equals(entry.checksum()))
                    .toList();
            List<StatusEntry> candidates = same.isEmpty() ? withoutFile : same;
            Script file = requireNonNull(database.catalog().find(entry.script()));
            if (candidates.size() == 1 && file.header().placement().isJob()) {
                writes.add(new JobTable(database.session())
                        .rename(candidates.get(0).script(), entry.script()));
                return List.of(candidates.get(0).script() + ": renamed to " + entry.script());
            }
        }
        return entry.job() == null ? List.of() : List.of(entry.script() + ": " + resolve(entry, action));
    }

    private String resolve(StatusEntry entry, Repair action) throws SQLException {
        Job job = requireNonNull(entry.job());
        JobTable jobs = new JobTable(database.session());
        Script file = database.catalog().find(job.script());
        if (action == Repair.RERUN || action == Repair.FORGET) {
            writes.add(jobs.delete(job.script()));
            return "its unfinished work is forgotten, and what it has done stays; a run that has the script starts it from the top";
        } else if (file == null || action == Repair.KEEP || action == Repair.RENAMED) {
            throw refusal(entry, file == null ? "it has no file here" : "it is unfinished");
        } else if (action == Repair.MARK_APPLIED || (action == Repair.SKIP && !job.isBatch())) {
            writes.add(historyWriter.insertApplied(
                    job.asRow(RowKind.of(file)).applied(job.script(), file.checksum(), RowNotes.NONE), file.text()));
            writes.add(jobs.delete(job.script()));
            return "marked as applied";
        } else if (action == Repair.RETRY && !job.isBatch()) {
            writes.add(jobs.advance(job, false, JobPosition.queued(0), 0));
            return "its statement is sent again";
        } else if (action != Repair.ACCEPT_DRIFT) {
            throw refusal(entry, "its batches go on by themselves where they stopped");
        }
        JobScript now = file.header().placement().isJob() ? JobScript.of(file, database.session()) : null;
        String table = now == null || now.table() == null
                ? ""
                : now.requireTable(requireNonNull(database.session().batches()), true)
                        .name();
        if (now == null || !table.equals(job.table())) {
            throw NOTHING_CHANGED.failure(
                    entry.script()
                            + " cannot be repaired that way: its options no longer name the same work, so its position does not hold.",
                    Phrase.of(
                            "Restore its options. Or, if all rows may be passed again, run ",
                            Phrase.command("repair", entry.script(), "--rerun"),
                            "."));
        }
        writes.add(jobs.accept(
                job.script(),
                file.checksum(),
                Job.before(job.order(), database.history().read())));
        writes.add(jobs.keepText(file, now.meaningIn(database.session().location())));
        return "goes on where it stopped, with the file as it is now";
    }

    private static PilgrimException refusal(StatusEntry entry, String reason) {
        return NOTHING_CHANGED.failure(
                entry.script() + " cannot be repaired that way: " + reason + ".",
                Phrase.of(Phrase.command("status"), " names the next step."));
    }
}
