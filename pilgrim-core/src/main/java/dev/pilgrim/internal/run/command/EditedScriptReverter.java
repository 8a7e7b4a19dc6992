package dev.pilgrim.internal.run.command;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static dev.pilgrim.internal.message.Effect.NOTHING_REVERTED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.guard.RepeatedWorkCheck;
import dev.pilgrim.internal.guard.RowChange;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.Section;
import dev.pilgrim.internal.migration.script.TransactionMode;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.Goal;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.plan.status.StatusEntry;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.execution.EditComparison;
import dev.pilgrim.internal.run.execution.UnrecordedScript;
import dev.pilgrim.internal.run.supervision.Supervisor;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Implements {@code redo-edited}: reverts the edited scripts, so that the run applies their current files. */
final class EditedScriptReverter {
    private static final Logger LOG = LoggerFactory.getLogger(EditedScriptReverter.class);

    private final OpenDatabase database;
    private final HistoryWriter historyWriter;
    private final Supervisor supervisor;
    private final Session session;
    private final EditComparison edits;

    EditedScriptReverter(OpenDatabase database, HistoryWriter historyWriter, Supervisor supervisor) {
        this.database = database;
        this.historyWriter = historyWriter;
        this.supervisor = supervisor;
        this.session = database.session();
        this.edits = new EditComparison(session);
    }

    void around(CommandUnderLock up) throws SQLException {
        supervisor.lock().acquireAcrossCommits();
        acceptUnchangedUps();
        undoFailed();
        revertEdited();
        try {
            up.run();
        } catch (ScriptFailedException e) {
            try {
                keepTextOf(e.script());
            } catch (SQLException | PilgrimException later) {
                e.addSuppressed(later);
            }
            throw e;
        }
    }

    private List<StatusEntry> recorded() throws SQLException {
        return database.status().readUnderLock(historyWriter).recorded();
    }

    private Script fileOf(StatusEntry entry) {
        return requireNonNull(database.catalog().find(entry.script()));
    }

    private @Nullable Script storedOf(StatusEntry entry) throws SQLException {
        String text = database.history().text(requireNonNull(entry.row()).script());
        return text == null
                ? null
                : Script.stored(
                        entry.script(),
                        ScriptRole.VERSIONED,
                        text,
                        database.configuration().sources());
    }

    /**
     * Accepts the new checksum of each edited script whose UP statements are unchanged. A new comment or a new DOWN is
     * no reason to revert the script and lose data.
     */
    private void acceptUnchangedUps() throws SQLException {
        for (StatusEntry entry : recorded()) {
            Script stored = entry.state() == ScriptState.DRIFTED
                            && entry.file() != null
                            && fileOf(entry).isReadable(session)
                    ? storedOf(entry)
                    : null;
            if (stored != null && edits.hasSameUp(stored, fileOf(entry))) {
                database.history()
                        .record(List.of(historyWriter.accept(
                                requireNonNull(entry.row()),
                                fileOf(entry).checksum(),
                                fileOf(entry).text())));
                LOG.info("{} is edited, but not the statements of its UP. It stays applied", entry.script());
            }
        }
    }

    /**
     * Undoes the finished statements of a failed script if they, or earlier scripts, were edited. Otherwise the script
     * resumes after them. Such statements stay in effect where DDL commits at once.
     */
    private void undoFailed() throws SQLException {
        List<StatusEntry> recorded = recorded();
        for (StatusEntry entry : recorded) {
            HistoryRow row = requireNonNull(entry.row());
            Script stored = row.state() == RowState.APPLY_FAILED
                            && row.progress().resume() == ResumeMode.AUTO
                            && entry.file() != null
                    ? storedOf(entry)
                    : null;
            if (stored == null) {
                continue;
            }
            List<SqlStatement> finished = edits.statements(stored, Direction.UP).stream()
                    .limit(row.progress().done().statements())
                    .toList();
            boolean beginsAsItRan = edits.texts(fileOf(entry), Direction.UP).stream()
                    .limit(finished.size())
                    .toList()
                    .equals(finished.stream().map(SqlStatement::written).toList());
            if (!beginsAsItRan || recorded.stream().anyMatch(other -> other.state() == ScriptState.DRIFTED)) {
                undo(entry, finished, stored);
            }
        }
    }

    private void undo(StatusEntry entry, List<SqlStatement> finished, Script stored) throws SQLException {
        List<SqlStatement> undoing = undoing(finished, stored);
        undoing = undoing != null ? undoing : undoing(finished, fileOf(entry));
        if (undoing == null) {
            throw NOTHING_CHANGED.failure(
                    entry.script() + " has failed part-way, and its DOWN has no statements that undo just the "
                            + ProgressText.count(finished.size(), "statement") + " that took effect.",
                    Phrase.of(
                            "Undo them by hand, and run ",
                            Phrase.command("repair", "--rerun"),
                            ". Or write a DOWN with one statement for each of those. For rows, that works only if no other statement of the UP changes that table."));
        }
        Script script = Script.ofText(
                entry.script() + " (DOWN)",
                ScriptRole.VERSIONED,
                undoing.stream()
                        .map(statement -> "-- PILGRIM::BEGIN\n" + statement.sql() + "\n-- PILGRIM::END\n")
                        .collect(Collectors.joining("", "-- PILGRIM::UP\n", "-- PILGRIM::DOWN\n")),
                Map.of());
        HistoryRow row = requireNonNull(entry.row());
        // Blocks the row first. If the undo is cut off, a later run must not resume after statements that are already
        // undone.
        HistoryRow blocked = row.with(
                row.state(),
                new Progress(
                        row.progress().done(),
                        ResumeMode.BLOCKED,
                        null,
                        row.progress().stop()));
        database.history().record(List.of(historyWriter.replace(row, blocked)));
        database.borrowed().prepareForScripts();
        UnrecordedScript.run(
                database,
                supervisor.watchdog(),
                script,
                new TransactionMode(script.outline(session).section(Direction.UP), false));
        List<HistoryWrite> writes = new ArrayList<>(List.of(historyWriter.replace(blocked, null)));
        writes.addAll(database.externalHistory()
                .removals(List.of(entry.script()))
                .prepared()
                .all());
        database.history().record(writes);
        LOG.info("Undid the finished statements of {}", entry.script());
    }

    private @Nullable List<SqlStatement> undoing(List<SqlStatement> finished, Script script) {
        return PartialUndoPlanner.of(
                finished, edits.statements(script, Direction.UP), edits.statements(script, Direction.DOWN), session);
    }

    private void revertEdited() throws SQLException {
        List<StatusEntry> reverted = recorded().stream()
                .dropWhile(entry -> entry.state() != ScriptState.DRIFTED
                        && requireNonNull(entry.row()).state() != RowState.REVERT_FAILED)
                .toList();
        Set<String> byTheirFiles = new HashSet<>();
        for (StatusEntry entry : reverted) {
            if (entry.file() == null) {
                throw NOTHING_REVERTED.failure(
                        entry.script() + " comes after the edited "
                                + reverted.get(0).script()
                                + ", and has no file here to apply again.",
                        Phrase.of("Restore its file, or revert it with ", Phrase.command("down"), "."));
            }
            Script applied = entry.isEdited() ? storedOf(entry) : fileOf(entry);
            if (requireNonNull(entry.row()).state() == RowState.REVERT_FAILED
                    || (applied != null && (lacksDown(applied) || hasGainedDown(applied, fileOf(entry))))) {
                requireDown(fileOf(entry));
                byTheirFiles.add(entry.script());
            }
            if (applied != null && requireNonNull(entry.row()).state() == RowState.APPLIED) {
                if (!leftovers(applied, applied).isEmpty() || undoesMoreRows(applied, fileOf(entry))) {
                    byTheirFiles.add(entry.script());
                }
                if (byTheirFiles.contains(entry.script())) {
                    requireWholeDown(applied, fileOf(entry));
                    checkNewDown(applied, fileOf(entry));
                }
            }
        }
        if (!reverted.isEmpty()) {
            LOG.info(
                    "{} is edited, so it is reverted first, with all after it",
                    reverted.get(0).script());
            revert(reverted, byTheirFiles);
        }
    }

    /**
     * Whether the script has an empty DOWN and an UP that changes more than data. For an UP that only changes data,
     * {@link RepeatedWorkCheck} decides.
     */
    private boolean lacksDown(Script script) {
        if (script.isCode()) {
            return false;
        }
        Section up = script.outline(session).section(Direction.UP);
        return script.outline(session).section(Direction.DOWN).statements() == 0
                && up.statements() > 0
                && !up.onlyData();
    }

    private boolean hasGainedDown(Script applied, Script file) {
        return applied.isReadable(session)
                && !edits.texts(applied, Direction.UP).isEmpty()
                && edits.texts(applied, Direction.DOWN).isEmpty()
                && !edits.texts(file, Direction.DOWN).isEmpty();
    }

    private void requireDown(Script file) {
        if (lacksDown(file)) {
            throw NOTHING_REVERTED.failure(
                    file.id() + " has to be reverted for an edit, and has no DOWN.",
                    "Write a DOWN that undoes what was applied. It is then used.");
        }
    }

    private List<String> leftovers(Script applied, Script withDown) {
        return applied.isCode() || !applied.isReadable(session) || !withDown.isReadable(session)
                ? List.of()
                : IncompleteDownCheck.of(applied, withDown, session);
    }

    private boolean undoesMoreRows(Script applied, Script file) {
        return applied.isReadable(session)
                && file.isReadable(session)
                && !RowChange.leftBy(applied, file, session).containsAll(RowChange.leftBy(applied, applied, session));
    }

    /**
     * Fails if the file's DOWN leaves an object that the applied UP has created. That object would make the UP fail,
     * and no DOWN runs for a script that is pending again.
     */
    private void requireWholeDown(Script applied, Script file) {
        List<String> left = leftovers(applied, file);
        if (!left.isEmpty()) {
            throw NOTHING_REVERTED.failure(
                    file.id() + " has to be reverted for an edit, and its DOWN does not drop the "
                            + Excerpt.line(String.join(", the ", left), 300) + ".",
                    "Write a DOWN that undoes what was applied. It is then used.");
        }
    }

    /** Fails if the file's DOWN takes back a change that only the new UP makes. Warns if it may be written for new values. */
    private void checkNewDown(Script applied, Script file) throws SQLException {
        if (!applied.isReadable(session) || !file.isReadable(session) || edits.hasSameUp(applied, file)) {
            return;
        }
        Set<RowChange> created = RowChange.objectsOf(applied, Direction.UP, false, session);
        Set<RowChange> toCreate = RowChange.objectsOf(file, Direction.UP, false, session);
        for (RowChange dropped : RowChange.objectsOf(file, Direction.DOWN, true, session)) {
            if (toCreate.contains(dropped)
                    && !created.contains(dropped)
                    && !created.contains(new RowChange(dropped.table(), ""))
                    && dropped.holdsValues(session)) {
                throw NOTHING_REVERTED.failure(
                        file.id() + " has to be reverted with its new DOWN. That drops " + dropped
                                + ", which is there already, and which the applied UP has not made.",
                        "Take it out of the script, or give it another name.");
            }
        }
        Set<RowChange> made = RowChange.madeBy(applied, Direction.UP, session);
        Set<RowChange> toMake = RowChange.madeBy(file, Direction.UP, session);
        database.configuration()
                .warnings()
                .raise(
                        RowChange.leftBy(applied, file, session).stream()
                                .filter(change -> !toMake.contains(change))
                                .map(change -> change.asOrphanOf(file))
                                .toList(),
                        "If that work must not run twice, have the DOWN undo it.");
        for (RowChange change : RowChange.madeBy(file, Direction.DOWN, session)) {
            if (change.isOfColumn() && toMake.contains(change) && !made.contains(change)) {
                throw NOTHING_REVERTED.failure(
                        file.id() + " has to be reverted with its new DOWN. That changes " + change
                                + ", which the applied UP has not changed.",
                        "First run once with the UP as it was applied, and a DOWN for that. Then add the rest.");
            } else if (change.isOfColumn()) {
                database.configuration()
                        .warnings()
                        .mention(
                                List.of(file.id() + " is reverted with its new DOWN, which changes " + change),
                                "That DOWN has to undo the UP that was applied, and not the edited one. Check those values.");
            }
        }
    }

    /**
     * Reverts the scripts. If a stored DOWN fails, tries the DOWN of the file, since the user cannot correct the stored
     * text.
     */
    private void revert(List<StatusEntry> entries, Set<String> byTheirFiles) throws SQLException {
        try {
            new CommandUnderLock(database, Goal.downEdited(entries.size(), byTheirFiles), historyWriter, supervisor)
                    .run();
        } catch (ScriptFailedException e) {
            List<StatusEntry> left = recorded().stream()
                    .dropWhile(entry -> !entry.script().equals(entries.get(0).script()))
                    .toList();
            StatusEntry failed = left.isEmpty() ? null : left.get(left.size() - 1);
            Script stored = failed == null || !failed.isEdited() ? null : storedOf(failed);
            if (failed == null
                    || stored == null
                    || edits.texts(stored, Direction.DOWN).equals(edits.texts(fileOf(failed), Direction.DOWN))
                    || !byTheirFiles.add(failed.script())) {
                throw new ScriptFailedException(
                        e.script(), e.line(), e.problem(), "Correct its DOWN. It is then used.", e.getCause());
            }
            checkNewDown(stored, fileOf(failed));
            LOG.info("The stored DOWN of {} has failed, so that of its file is used", failed.script());
            revert(left, byTheirFiles);
        }
    }

    private void keepTextOf(String script) throws SQLException {
        HistoryRow row = database.history().find(script);
        Script file = database.catalog().find(script);
        if (row != null && file != null && row.state() == RowState.APPLY_FAILED) {
            database.history().record(List.of(historyWriter.keepText(row, file.text())));
        }
    }
}
