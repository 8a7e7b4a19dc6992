package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.common.jdbc.Write;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Notes;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.migration.layout.Role;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.Step;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How one step writes its row. */
public interface Recording {
    /** The id in the history, which is the former one for a converted script. */
    String rowId();

    /** Where an earlier run has left the section, or null if it starts from the top. */
    @Nullable
    Progress resumesFrom();

    /** Makes the step show as running. */
    List<Write> claim(Journal journal);

    /** Commits with the step's last work. */
    List<Write> finish(Journal journal, @Nullable String text, Duration duration);

    static Recording of(Script script, Step step) {
        return script.role() == Role.REPEATABLE ? new Repeatable(script, step) : new Versioned(script, step);
    }

    /** A script that runs once keeps its row, and with it how far it has come. */
    record Versioned(Script script, Step step) implements Recording {
        @Override
        public String rowId() {
            Row row = step.entry().row();
            return row == null ? script.id() : row.script();
        }

        @Override
        public @Nullable Progress resumesFrom() {
            Row row = step.entry().row();
            return row != null && row.state().isFailed() ? row.progress() : null;
        }

        @Override
        public List<Write> claim(Journal journal) {
            Row row = step.entry().row();
            return List.of(
                    row != null
                            ? journal.claim(row, step.direction())
                            : journal.claimNew(step.order(), script.id(), RowKind.of(script), script.checksum()));
        }

        @Override
        public List<Write> finish(Journal journal, @Nullable String text, Duration duration) {
            return List.of(
                    step.direction() == Direction.UP
                            ? journal.applied(rowId(), script.checksum(), text, duration)
                            : journal.reverted(rowId()));
        }
    }

    /** A repeatable script starts from the top each time. The row of its last text gives way only when the new one has succeeded. */
    record Repeatable(Script script, Step step) implements Recording {
        @Override
        public String rowId() {
            Row row = step.entry().row();
            return row != null && replaces(row) ? row.script() : script.id();
        }

        @Override
        public @Nullable Progress resumesFrom() {
            return null;
        }

        @Override
        public List<Write> claim(Journal journal) {
            Row row = step.entry().row();
            if (row != null && replaces(row)) {
                return List.of(journal.claimOver(row, script.checksum()));
            }
            Write insert = journal.claimNew(step.order(), script.id(), RowKind.of(script), script.checksum());
            return row == null ? List.of(insert) : List.of(journal.replace(row, null), insert);
        }

        @Override
        public List<Write> finish(Journal journal, @Nullable String text, Duration duration) {
            Row row = step.entry().row();
            Notes notes = row == null
                    ? step.forgotten().afterReplacing(null)
                    : row.notes().afterReplacing(row.state() == RowState.APPLIED ? row.checksum() : null);
            return List.of(journal.appliedAgain(rowId(), script.checksum(), text, duration, step.order(), notes));
        }

        private static boolean replaces(Row row) {
            return row.state() == RowState.APPLIED;
        }
    }
}
