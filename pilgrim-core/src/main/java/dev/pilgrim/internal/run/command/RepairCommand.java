package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Repair;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.common.jdbc.Write;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Notes;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Resume;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.layout.Role;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.plan.status.Entry;
import dev.pilgrim.internal.plan.status.Problems;
import dev.pilgrim.internal.plan.status.Rename;
import dev.pilgrim.internal.plan.status.Snapshot;
import dev.pilgrim.internal.plan.status.Wording;
import dev.pilgrim.internal.run.database.OpenDatabase;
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

/** Resolves scripts in the history, under the lock and in one transaction. It runs none of their SQL. */
public final class RepairCommand {
    private final OpenDatabase database;
    private final Journal journal;
    private final List<Write> writes = new ArrayList<>();
    private final List<String> changes = new ArrayList<>();

    private final List<String> removed = new ArrayList<>();

    private RepairCommand(OpenDatabase database) {
        this.database = database;
        this.journal = new Journal(database.session());
    }

    /** Without a script, it resolves all that the action is meant for. Returns a sentence for each change. */
    public static List<String> run(Configuration configuration, Repair action, @Nullable String script) {
        try (OpenDatabase database = OpenDatabase.open(configuration, null, true);
                Supervisor supervisor = Supervisor.unobserved(database)) {
            LoggerFactory.getLogger(RepairCommand.class)
                    .info("Repairing {}", database.checkout().target());
            RepairCommand repairer = new RepairCommand(database);
            supervisor.lock().acquire();
            List<Write> writes = new ArrayList<>(
                    repairer.resolve(database.status().readUnderLock(repairer.journal), action, script));
            writes.addAll(
                    database.oldHistory().removals(repairer.removed).prepared().all());
            database.history().record(writes);
            database.status().catchUp(repairer.journal);
            return List.copyOf(repairer.changes);
        } catch (SQLException e) {
            throw OpenDatabase.failure(configuration, e);
        }
    }

    private List<Write> resolve(Snapshot status, Repair action, @Nullable String script) throws SQLException {
        if (script == null) {
            new Problems().emptyLocation(status).throwIfAny();
        }
        if (action == Repair.KEEP) {
            return keep(status, script);
        } else if (action == Repair.RENAMED) {
            return rename(status, script == null ? null : status.named(script));
        } else if (action == Repair.FORGET && script == null) {
            Problems renamed = new Problems();
            Rename.in(status)
                    .forEach(
                            rename -> renamed.add(rename.problem() + ", and would run a second time", rename.advice()));
            renamed.throwIfAny();
        }
        ScriptState meant = switch (action) {
            case ACCEPT_DRIFT -> ScriptState.DRIFTED;
            case FORGET -> ScriptState.MISSING;
            default -> ScriptState.FAILED;
        };
        Predicate<Entry> isMeant = entry -> meant == ScriptState.FAILED ? entry.hasFailed() : entry.state() == meant;
        List<Entry> entries = new ArrayList<>(
                script == null ? status.entries().stream().filter(isMeant).toList() : List.of(status.named(script)));
        if (script == null && action == Repair.FORGET) {
            entries.addAll(status.entries(ScriptState.FAILED).stream()
                    .filter(RepairCommand::canBeForgotten)
                    .toList());
        }
        for (Entry entry : entries) {
            Row row = entry.row();
            if (row == null || !(isMeant.test(entry) || (action == Repair.FORGET && canBeForgotten(entry)))) {
                throw refusal(
                        entry,
                        "it is " + name(entry.state()) + ", and this repair is for a script that is " + name(meant));
            }
            if (row.isOldToolsFailure()) {
                new Problems().failed(entry).throwIfAny();
            }
            if (action == Repair.FORGET && row.kind() == RowKind.SQUASH) {
                new Problems().missingSquash(status, status.entries()).throwIfAny();
            }
            changes.add(entry.script() + ": " + resolve(entry, row, action, status)
                    + (action == Repair.FORGET ? successor(status, entry) : ""));
        }
        return writes;
    }

    private List<Write> keep(Snapshot status, @Nullable String script) {
        if (script == null) {
            throw NOTHING_CHANGED.wrongSetting(
                    "--keep needs the id of the script that is to stay.",
                    Phrase.of(Phrase.command("status"), " lists the missing ones."));
        }
        Entry entry = status.named(script);
        Row row = entry.row();
        if (row == null || entry.file() != null || entry.role() != Role.VERSIONED) {
            throw refusal(entry, "this repair is for a script that runs once, is in the history and has no file here");
        }
        for (Rename rename : Rename.in(status)) {
            if (rename.from().equals(entry) && rename.isLikely()) {
                throw Effect.UNSTATED.invalid(
                        List.of(rename.problem() + ", and would run a second time"), rename.advice());
            }
        }
        if (row.kind() == RowKind.SQUASH && status.lineup().stream().noneMatch(other -> other.row() != null)) {
            throw refusal(entry, "it is a squash, and the pending scripts may have run as a part of it");
        }
        changes.add(entry.script() + ": kept; it counts as ahead wherever its file is absent");
        return List.of(journal.note(row, new Notes(true, null, null, false)));
    }

    /** A rename that is not certain is recorded only for whoever names it. */
    private List<Write> rename(Snapshot status, @Nullable Entry named) {
        Problems unclear = new Problems();
        for (Rename rename : Rename.in(status)) {
            if (named == null ? rename.certain() : (named.equals(rename.from()) || named.equals(rename.to()))) {
                rename(requireNonNull(rename.from().row()), rename.to().script());
                changes.add(
                        rename.from().script() + ": renamed to " + rename.to().script());
            } else {
                unclear.add(rename.problem(), rename.advice());
            }
        }
        List<Entry> missing = status.entries(ScriptState.MISSING);
        if (changes.isEmpty()
                && named != null
                && named.state() == ScriptState.PENDING
                && status.lineup().contains(named)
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

    /** The old tool's table has the former name, and gets the new one afterwards if it is written. */
    private void rename(Row row, String id) {
        if (row.state() == RowState.APPLIED
                && database.configuration().sources().areFlyways()) {
            writes.add(journal.unmirrored(row));
        }
        writes.addAll(journal.rename(row, id));
        removed.add(row.script());
    }

    private static String successor(Snapshot status, Entry forgotten) {
        return Rename.in(status).stream()
                .filter(rename -> rename.from().equals(forgotten))
                .map(rename -> "; the next run applies " + rename.to().script() + " as a new script")
                .findFirst()
                .orElse("");
    }

    private static boolean canBeForgotten(Entry entry) {
        Row row = entry.row();
        return row != null && (entry.file() == null || row.state() == RowState.REVERT_FAILED);
    }

    private String resolve(Entry entry, Row row, Repair action, Snapshot status) throws SQLException {
        String squashed =
                action == Repair.ACCEPT_DRIFT && entry.file() == null ? status.squashedAs(entry.script()) : null;
        if (squashed != null) {
            writes.add(journal.accept(row, squashed, database.history().text(row.script())));
            return "checksum changed from " + row.checksum() + " to that in its squash";
        } else if (row.notes().damaged() && action != Repair.FORGET) {
            return resolveRepeatable(entry, row, action);
        }
        boolean up = row.state().direction() == Direction.UP;
        return switch (action) {
            case RETRY, SKIP -> goOn(entry, row, action == Repair.SKIP);
            case FORGET -> {
                writes.add(journal.replace(row, null));
                removed.add(entry.script());
                yield "removed from the history";
            }
            case RERUN -> {
                removed.addAll(up ? List.of(entry.script()) : List.of());
                writes.add(journal.replace(row, up ? null : row.with(RowState.APPLIED, Progress.NONE)));
                yield up
                        ? "pending again; the next run starts it from the top"
                        : "applied again; its DOWN starts from the top";
            }
            case MARK_APPLIED, ACCEPT_DRIFT -> accept(entry, row, action == Repair.MARK_APPLIED && up);
            case RENAMED, KEEP -> throw new IllegalArgumentException(action + " has its own way");
        };
    }

    private String resolveRepeatable(Entry entry, Row row, Repair action) throws SQLException {
        if (action != Repair.MARK_APPLIED) {
            return "the next run starts it from the top";
        }
        writes.add(journal.note(row, row.notes().afterReplacing(row.checksum())));
        return accept(entry, row, true);
    }

    private String goOn(Entry entry, Row row, boolean skip) {
        Progress progress = row.progress();
        int next = progress.done().statements() + 1;
        String stopChecksum = progress.stopChecksum();
        if (progress.resume() == Resume.BLOCKED) {
            throw refusal(entry, Wording.standing(progress));
        }
        if (skip && (stopChecksum == null || progress.resume() == Resume.SKIPPED)) {
            throw refusal(entry, "it did not stop at statement " + next + ", which is the first that is not applied");
        }
        String by = skip ? "statement " + next + " was skipped by a repair" : "it was set to go on by a repair";
        // Only a retry where nothing is in doubt says that the rest can do without what its connection has lost.
        Progress resolved =
                skip || progress.resume() == Resume.DOUBT ? progress.decided(skip, by) : progress.forced(by);
        writes.add(journal.replace(row, row.with(row.state(), resolved)));
        return "the next run goes on " + (skip ? "after" : "with") + " statement " + next;
    }

    private String accept(Entry entry, Row row, boolean checkEffects) throws SQLException {
        Script script = database.catalog().find(entry.script());
        if (script == null && row.state() == RowState.REVERT_FAILED) {
            writes.add(journal.replace(row, row.with(RowState.APPLIED, Progress.NONE)));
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
        writes.add(journal.accept(row, script.checksum(), script.text()));
        return entry.state() == ScriptState.DRIFTED
                ? "checksum changed from " + row.checksum() + " to " + script.checksum()
                : "marked as applied";
    }

    private void checkEffects(Entry entry, Script script) {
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

    private static PilgrimException refusal(Entry entry, String reason) {
        return NOTHING_CHANGED.failure(
                entry.script() + " cannot be repaired that way: " + reason + (reason.endsWith(".") ? "" : "."),
                Phrase.of(Phrase.command("status"), " names the next step."));
    }
}
