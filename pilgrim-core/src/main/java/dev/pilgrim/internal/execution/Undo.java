package dev.pilgrim.internal.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.internal.database.OpenDatabase;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowState;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** For rollback-run without a common transaction: runs the DOWN sections of what a failed run has applied. */
final class Undo {
    private final OpenDatabase database;
    private final Journal journal;
    private final StepRunner runner;
    private final List<String> left;
    private final List<String> undone = new ArrayList<>();

    Undo(OpenDatabase database, Journal journal, StepRunner runner, List<String> applied) {
        this.database = database;
        this.journal = journal;
        this.runner = runner;
        this.left = new ArrayList<>(applied);
    }

    ScriptFailedException after(StepFailure failure) {
        String obstacle = null;
        try {
            while (!left.isEmpty() && obstacle == null) {
                obstacle = undoLast(failure);
            }
        } catch (StepFailure e) {
            obstacle = e.what(database.configuration().secrets()) + "\n" + e.standing();
        } catch (PilgrimException e) {
            obstacle = e.problem().replace("\nNothing was run.", "");
        } catch (SQLException e) {
            obstacle = OpenDatabase.failure(database.configuration(), e).problem();
        }
        boolean partial = !failure.progress().isUntouched();
        String state = failure.standing()
                + (partial ? " That part could not be undone: its DOWN is written for the whole script." : "")
                + (undone.isEmpty() ? "" : "\nUndone by their DOWN sections: " + String.join(", ", undone) + ".")
                + (left.isEmpty() ? "" : "\nNot undone: " + String.join(", ", left) + ". " + obstacle);
        return (partial && !undone.isEmpty() ? failure.blocked() : failure)
                .report(database.configuration().secrets(), state);
    }

    /** Returns why it cannot be done, or null. */
    private @Nullable String undoLast(StepFailure failure) throws SQLException, StepFailure {
        String id = left.get(left.size() - 1);
        List<Row> rows = new ArrayList<>(database.history().read());
        Row partial = rows.isEmpty()
                        || !rows.get(rows.size() - 1)
                                .script()
                                .equals(failure.step().id())
                ? null
                : rows.remove(rows.size() - 1);
        Row row = rows.isEmpty() ? null : rows.get(rows.size() - 1);
        if (row == null || !row.script().equals(id) || row.state() != RowState.APPLIED) {
            return "Another run has built on it since.";
        }
        StepPreparer steps = new StepPreparer(database);
        PreparedStep step = steps.asOfNow(
                steps.of(requireNonNull(database.catalog().find(id)), row, Direction.DOWN, row.order(), Set.of()));
        if (!step.atomic() && database.session().lock().endsWithTransaction()) {
            return "Its DOWN cannot run in a transaction, and the connection goes through a pooler.";
        }
        if (partial != null) {
            // What it has done so far may rest on the scripts that are about to go.
            database.session()
                    .write(List.of(journal.replace(
                            partial,
                            partial.with(partial.state(), failure.blocked().progress()))));
        }
        runner.claim(step);
        if (!runner.stillHas(step)) {
            return "Another run has taken the lock.";
        }
        runner.run(step, null);
        left.remove(left.size() - 1);
        undone.add(step.section().statements() == 0 ? id + " (its DOWN is empty)" : id);
        runner.reset();
        return null;
    }
}
