package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowNotes;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.PlanStep;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds the writes to the history row of one step. */
public interface RowRecorder {
    /** Returns the script's id in the history. For a converted script, that is its former id. */
    String rowId();

    PlanStep step();

    default boolean wasPending() {
        return step().entry().state() == ScriptState.PENDING;
    }

    /** Returns how far an earlier run has come with the section, or null if the section starts from the top. */
    @Nullable
    Progress resumesFrom();

    /** Returns the writes that mark the step as running. */
    List<HistoryWrite> claim(HistoryWriter historyWriter);

    /** Returns the writes that mark the step as finished. They commit with the step's last work. */
    List<HistoryWrite> finish(HistoryWriter historyWriter, @Nullable String text, Duration duration);

    /** Returns what has recorded the script without running it, or "". */
    default String origin() {
        return "";
    }

    /** Whether the script was recorded without running, since its condition did not hold. */
    default boolean wasSkipped() {
        return origin().equals(HistoryRow.SKIPPED);
    }

    static RowRecorder of(Script script, PlanStep step) {
        return script.role() == ScriptRole.REPEATABLE ? new Repeatable(script, step) : new Versioned(script, step);
    }

    /** Records a versioned script. The script keeps its row, and with it its progress, between attempts. */
    record Versioned(Script script, PlanStep step) implements RowRecorder {
        @Override
        public String origin() {
            HistoryRow row = step.entry().row();
            return row == null ? "" : row.origin();
        }

        @Override
        public String rowId() {
            HistoryRow row = step.entry().row();
            return row == null ? script.id() : row.script();
        }

        @Override
        public @Nullable Progress resumesFrom() {
            HistoryRow row = step.entry().row();
            return row != null && row.state().isFailed() ? row.progress() : null;
        }

        @Override
        public List<HistoryWrite> claim(HistoryWriter historyWriter) {
            HistoryRow row = step.entry().row();
            if (step.direction() == Direction.DOWN && step.entry().job() != null) {
                return List.of();
            }
            return List.of(
                    row != null
                            ? historyWriter.claim(row, step.direction())
                            : historyWriter.claimNew(step.order(), script.id(), RowKind.of(script), script.checksum()));
        }

        @Override
        public List<HistoryWrite> finish(HistoryWriter historyWriter, @Nullable String text, Duration duration) {
            return List.of(
                    step.direction() == Direction.UP
                            ? historyWriter.applied(rowId(), script.checksum(), text, duration)
                            : historyWriter.reverted(rowId()));
        }
    }

    /**
     * Records a repeatable script, which starts from the top each time. The row of the previous text is replaced only
     * when the new text has succeeded.
     */
    record Repeatable(Script script, PlanStep step) implements RowRecorder {
        @Override
        public String rowId() {
            HistoryRow row = step.entry().row();
            return row != null && replaces(row) ? row.script() : script.id();
        }

        @Override
        public @Nullable Progress resumesFrom() {
            return null;
        }

        @Override
        public List<HistoryWrite> claim(HistoryWriter historyWriter) {
            HistoryRow row = step.entry().row();
            if (row != null && replaces(row)) {
                return List.of(historyWriter.claimOver(row, script.checksum()));
            }
            HistoryWrite insert =
                    historyWriter.claimNew(step.order(), script.id(), RowKind.of(script), script.checksum());
            return row == null ? List.of(insert) : List.of(historyWriter.replace(row, null), insert);
        }

        @Override
        public List<HistoryWrite> finish(HistoryWriter historyWriter, @Nullable String text, Duration duration) {
            HistoryRow row = step.entry().row();
            RowNotes notes = row == null
                    ? step.forgotten().afterReplacing(null)
                    : row.notes().afterReplacing(row.state() == RowState.APPLIED ? row.checksum() : null);
            return List.of(historyWriter.appliedAgain(rowId(), script.checksum(), text, duration, step.order(), notes));
        }

        private static boolean replaces(HistoryRow row) {
            return row.state() == RowState.APPLIED;
        }
    }
}
