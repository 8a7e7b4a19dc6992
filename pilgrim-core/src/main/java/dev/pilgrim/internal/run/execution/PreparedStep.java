package dev.pilgrim.internal.run.execution;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.migration.script.Precondition;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.Section;
import dev.pilgrim.internal.migration.script.TransactionMode;
import dev.pilgrim.internal.run.settings.Timeouts;
import dev.pilgrim.internal.run.supervision.EventPublisher;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A step of a plan whose text has been read and found fit to run. */
public record PreparedStep(
        Script script,
        Direction direction,
        long bytes,
        TransactionMode transactionMode,
        RowRecorder recording,
        JobMode jobMode) {

    /** Returns the script's job as the plan has found it, or null. */
    public @Nullable Job job() {
        return recording.step().entry().job();
    }

    PreparedStep as(JobMode other) {
        return new PreparedStep(script, direction, bytes, transactionMode, recording, other);
    }

    public String id() {
        return script.id();
    }

    public Section section() {
        return transactionMode.section();
    }

    /** Returns the condition that is still to be decided, or null. A script that goes on has passed it. */
    public @Nullable Precondition precondition() {
        Job job = job();
        return recording.resumesFrom() == null && (job == null || (!job.hasEffect() && recording.wasPending()))
                ? section().options().precondition()
                : null;
    }

    public boolean atomic() {
        return transactionMode.isAtomic() && jobMode == JobMode.NONE;
    }

    String rowId() {
        return recording.rowId();
    }

    /** Returns how far an earlier run has come with this step. */
    Progress progress() {
        return Objects.requireNonNullElse(recording.resumesFrom(), Progress.NONE);
    }

    public Duration lockTimeout(Timeouts limits) {
        return Objects.requireNonNullElse(section().options().lockTimeout(), limits.lockTimeout());
    }

    PreparedStep statementByStatement() {
        return new PreparedStep(script, direction, bytes, transactionMode.statementByStatement(), recording, jobMode);
    }

    public EventPublisher.Subject subject() {
        return new EventPublisher.Subject(id(), direction, bytes);
    }

    /** Whether each step needs only one transaction. A condition needs one of its own, to read the catalog. */
    public static boolean allAtomic(List<PreparedStep> steps) {
        for (PreparedStep step : steps) {
            if (!step.atomic() || step.precondition() != null) {
                return false;
            }
        }
        return true;
    }
}
