package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowNotes;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.plan.status.RenamedScript;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.ReconcileMode;
import dev.pilgrim.internal.run.settings.Configuration;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Repairs the history rows of scripts, under the lock and in one transaction. Runs none of the scripts' SQL. */
public final class RepairCommand {
    private final OpenDatabase database;
    private final HistoryWriter historyWriter;
    private final List<HistoryWrite> writes = new ArrayList<>();
    private final List<String> changes = new ArrayList<>();

    private final List<String> removed = new ArrayList<>();

    private RepairCommand(OpenDatabase database) {
        this.database = database;
        this.historyWriter = new HistoryWriter(database.session());
    }

    /**
     * Repairs the named script, or all scripts that the action is meant for if {@code script} is null. Returns a
     * sentence for each change.
     */
    public static List<String> run(Configuration configuration, Repair action, @Nullable String script) {
        try (OpenDatabase database = OpenDatabase.open(configuration, null, true);
                Supervisor supervisor = Supervisor.unobserved(database)) {
            LoggerFactory.getLogger(RepairCommand.class)
                    .info("Repairing {}", database.borrowed().target());
            RepairCommand repairer = new RepairCommand(database);
            supervisor.lock().acquire();
            if (action == Repair.ACCEPT_DRIFT) {
                database.externalHistory().actFor(ReconcileMode.ACCEPT);
            }
            List<HistoryWrite> writes = new ArrayList<>(
                    repairer.resolve(database.status().readUnderLock(repairer.historyWriter), action, script));
            writes.addAll(database.externalHistory()
                    .removals(repairer.removed)
                    .prepared()
                    .all());
            database.history().record(writes);
            database.status().catchUp(repairer.historyWriter);
            return List.copyOf(repairer.changes);
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    private List<HistoryWrite> resolve(MigrationStatus status, Repair action, @Nullable String script)
            throws SQLException {
        if (script == null) {
            new ProblemReport().emptyLocation(status).throwIfAny();
        }
        changes.addAll(new JobRepair(database, status, historyWriter, writes).resolve(action, script));
        if (script != null && !changes.isEmpty()) {
            return writes;
        } else if (action == Repair.KEEP) {
            return keep(status, script);
        } else if (action == Repair.RENAMED) {
            return rename(status, script == null ? null : status.named(script));
        } else if (action == Repair.FORGET && script == null) {
            ProblemReport renamed = new ProblemReport();
            RenamedScript.in(status)
                    .forEach(
                            rename -> renamed.add(rename.problem() + ", and would run a second time", rename.advice()));
            renamed.throwIfAny();
        }
        ScriptState meant = switch (action) {
            case ACCEPT_DRIFT -> ScriptState.DRIFTED;
            case FORGET -> ScriptState.MISSING;
            default -> ScriptState.FAILED;
        };
        Predicate<StatusEntry> isMeant = entry ->
                meant == ScriptState.FAILED ? entry.hasFailed() : entry.state() == meant && entry.job() == null;
        List<StatusEntry> entries = new ArrayList<>(
                script == null ? status.entries().stream().filter(isMeant).toList() : List.of(status.named(script)));
        if (script == null && action == Repair.FORGET) {
            entries.addAll(status.entries(ScriptState.FAILED).stream()
                    .filter(RepairCommand::canBeForgotten)
                    .toList());
        }
        for (StatusEntry entry : entries) {
            HistoryRow row = entry.row();
            if (row == null || !(isMeant.test(entry) || (action == Repair.FORGET && canBeForgotten(entry)))) {
                throw refusal(
                        entry,
                        "it is " + name(entry.state()) + ", and this repair is for a script that is " + name(meant));
            }
            if (row.isOldToolsFailure()) {
                new ProblemReport().failed(entry).throwIfAny();
            }
            if (action == Repair.FORGET && row.kind() == RowKind.SQUASH) {
                new ProblemReport().missingSquash(status, status.entries()).throwIfAny();
            }
            changes.add(entry.script() + ": " + resolve(entry, row, action, status)
                    + (action == Repair.FORGET ? successor(status, entry) : ""));
        }
        return writes;
    }

    private List<HistoryWrite> keep(MigrationStatus status, @Nullable String script) {
        if (script == null) {
            throw NOTHING_CHANGED.wrongSetting(
                    "--keep needs the id of the script that is to stay.",
                    Phrase.of(Phrase.command("status"), " lists the missing ones."));
        }
        StatusEntry entry = status.named(script);
        HistoryRow row = entry.row();
        if (row == null || entry.file() != null || entry.role() != ScriptRole.VERSIONED) {
            throw refusal(entry, "this repair is for a script that runs once, is in the history and has no file here");
        }
        for (RenamedScript rename : RenamedScript.in(status)) {
            if (rename.from().equals(entry) && rename.isLikely()) {
                throw Effect.UNSTATED.invalid(
                        List.of(rename.problem() + ", and would run a second time"), rename.advice());
            }
        }
        if (row.kind() == RowKind.SQUASH && status.executionOrder().stream().noneMatch(other -> other.row() != null)) {
            throw refusal(entry, "it is a squash, and the pending scripts may have run as a part of it");
        }
        changes.add(entry.script() + ": kept; it counts as ahead wherever its file is absent");
        return List.of(historyWriter.note(row, new RowNotes(true, null, null, false)));
    }

    /** Records renamed scripts. A rename that is not certain is recorded only if the user names the script. */
    private List<HistoryWrite> rename(MigrationStatus status, @Nullable StatusEntry named) {
        ProblemReport unclear = new ProblemReport();
        for (RenamedScript rename : RenamedScript.in(status)) {
            if (named == null ? rename.certain() : (named.equals(rename.from()) || named.equals(rename.to()))) {
                rename(requireNonNull(rename.from().row()), rename.to().script());
                changes.add(
                        rename.from().script() + ": renamed to " + rename.to().script());
            } else {
                unclear.add(rename.problem(), rename.advice());
            }
        }
        List<StatusEntry> missing = status.entries(ScriptState.MISSING);
        if (changes.isEmpty()
                && named != null
                && named.state() == ScriptState.PENDING
                && status.executionOrder().contains(named)
                && missing.size() == 1) {
            rename(requireNonNull(missing.get(0).row()), named.script());
            changes.add(missing.get(0).script() + ": renamed to " + named.script());
        } else if (changes.isEmpty() && named != null) {
            throw NOTHING_CHANGED.failure(
                    named.script() + " shares neither its text nor its name with a missing or pending script.",
                    "Give the new id, while only one script is missing.");
        } else if (changes.isEmpty()) {
            unclear.throwIfAny();
        }
        return writes;
    }

    /**
     * Renames the row, and removes the former name from the old tool's table. That table gets the new name afterwards,
     * if Pilgrim writes it.
     */
    private void rename(HistoryRow row, String id) {
        writes.addAll(database.externalHistory().beforeRename(row));
        writes.addAll(historyWriter.rename(row, id));
        removed.add(row.script());
    }

    private static String successor(MigrationStatus status, StatusEntry forgotten) {
        return RenamedScript.in(status).stream()
                .filter(rename -> rename.from().equals(forgotten))
                .map(rename -> "; the next run applies " + rename.to().script() + " as a new script")
                .findFirst()
                .orElse("");
    }

    private static boolean canBeForgotten(StatusEntry entry) {
        HistoryRow row = entry.row();
        return row != null && (entry.file() == null || row.state() == RowState.REVERT_FAILED);
    }

    private String resolve(StatusEntry entry, HistoryRow row, Repair action, MigrationStatus status)
            throws SQLException {
        String squashed =
                action == Repair.ACCEPT_DRIFT && entry.file() == null ? status.squashedAs(entry.script()) : null;
        if (squashed != null) {
            writes.add(historyWriter.accept(row, squashed, database.history().text(row.script())));
            return "checksum changed from " + row.checksum() + " to that in its squash";
        } else if (row.notes().damaged() && action != Repair.FORGET) {
            return resolveRepeatable(entry, row, action);
        }
        boolean up = row.state().direction() == Direction.UP;
        return switch (action) {
            case RETRY, SKIP -> goOn(entry, row, action == Repair.SKIP);
            case FORGET -> {
                writes.add(historyWriter.replace(row, null));
                removed.add(entry.script());
                yield "removed from the history";
            }
            case RERUN -> {
                removed.addAll(up ? List.of(entry.script()) : List.of());
                writes.add(historyWriter.replace(row, up ? null : row.with(RowState.APPLIED, Progress.NONE)));
                yield up
                        ? "pending again; the next run starts it from the top"
                        : "applied again; its DOWN starts from the top";
            }
            case MARK_APPLIED, ACCEPT_DRIFT -> accept(entry, row, action == Repair.MARK_APPLIED && up);
            case RENAMED, KEEP -> throw new IllegalArgumentException(action + " has its own way");
        };
    }

    private String resolveRepeatable(StatusEntry entry, HistoryRow row, Repair action) throws SQLException {
        if (action != Repair.MARK_APPLIED) {
            return "the next run starts it from the top";
        }
        writes.add(historyWriter.note(row, row.notes().afterReplacing(row.checksum())));
        return accept(entry, row, true);
    }

    private String goOn(StatusEntry entry, HistoryRow row, boolean skip) {
        Progress progress = row.progress();
        int next = progress.done().statements() + 1;
        String stopChecksum = progress.stopChecksum();
        if (progress.resume() == ResumeMode.BLOCKED) {
            throw refusal(entry, ProgressText.standing(progress));
        }
        if (skip && (stopChecksum == null || progress.resume() == ResumeMode.SKIPPED)) {
            throw refusal(entry, "it did not stop at statement " + next + ", which is the first that is not applied");
        }
        String by = skip ? "statement " + next + " was skipped by a repair" : "it was set to go on by a repair";
        // Forces the resume only for a retry with no statement in doubt. Only that repair says that the remaining
        // statements do not need the state of the lost connection.
        Progress resolved =
                skip || progress.resume() == ResumeMode.DOUBT ? progress.decided(skip, by) : progress.forced(by);
        writes.add(historyWriter.replace(row, row.with(row.state(), resolved)));
        return "the next run goes on " + (skip ? "after" : "with") + " statement " + next;
    }

    private String accept(StatusEntry entry, HistoryRow row, boolean checkEffects) throws SQLException {
        Script script = database.catalog().find(entry.script());
        if (script == null && row.state() == RowState.REVERT_FAILED) {
            writes.add(historyWriter.replace(row, row.with(RowState.APPLIED, Progress.NONE)));
            return "marked as applied";
        }
        if (script == null) {
            throw refusal(entry, "it has no file here");
        }
        String ignored = script.outline(database.session()).ignoredBecause();
        if (ignored != null) {
            throw refusal(entry, ignored);
        }
        if (checkEffects) {
            checkEffects(entry, script);
        }
        writes.add(historyWriter.accept(row, script.checksum(), script.text()));
        return entry.state() == ScriptState.DRIFTED
                ? "checksum changed from " + row.checksum() + " to " + script.checksum()
                : "marked as applied";
    }

    private void checkEffects(StatusEntry entry, Script script) {
        try (SectionReader reader = script.open(Direction.UP, database.session())) {
            for (SqlStatement statement = reader.next(); statement != null; statement = reader.next()) {
                database.session().statements().checkEffect(statement);
            }
        } catch (SQLException e) {
            throw refusal(entry, database.configuration().secrets().mask(String.valueOf(e.getMessage())));
        }
    }

    private static String name(ScriptState state) {
        return state.name().toLowerCase(Locale.ROOT);
    }

    private static PilgrimException refusal(StatusEntry entry, String reason) {
        return NOTHING_CHANGED.failure(
                entry.script() + " cannot be repaired that way: " + reason + (reason.endsWith(".") ? "" : "."),
                Phrase.of(Phrase.command("status"), " names the next step."));
    }
}
