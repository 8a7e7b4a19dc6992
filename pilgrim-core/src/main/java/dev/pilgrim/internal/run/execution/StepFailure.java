package dev.pilgrim.internal.run.execution;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptFailedException;
import dev.pilgrim.internal.dialect.ErrorClass;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.Job;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.JobProgress;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.run.batch.BatchPace;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.sql.SecretMasker;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.text.Excerpt;
import dev.pilgrim.internal.sql.text.FaultLine;
import java.sql.SQLException;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The failure of a step, thrown after the step's transaction has been rolled back. */
public final class StepFailure extends Exception {
    private static final long serialVersionUID = 1L;

    private final transient PreparedStep step;
    private final transient @Nullable SqlStatement statement;
    private final transient Progress progress;
    private final Aftermath aftermath;
    private boolean needsTransaction;
    private @Nullable PilgrimException obstacle;
    private final @Nullable String stopReason;
    private ErrorClass errorClass = ErrorClass.OTHER;
    private @Nullable String blockers;
    private transient @Nullable Job job;

    /** Whether the failure is recorded in the history, or else what has prevented that. */
    enum Aftermath {
        RECORDED,
        LOCK_LOST,
        CONNECTION_LOST,
        CONNECTION_LOST_IN_COMMIT
    }

    StepFailure(
            PreparedStep step,
            @Nullable SqlStatement statement,
            Throwable cause,
            @Nullable String stopReason,
            Progress progress,
            Aftermath aftermath) {
        super(cause);
        this.step = step;
        this.statement = statement;
        this.stopReason = stopReason;
        this.progress = progress;
        this.aftermath = aftermath;
    }

    /** Returns the failure of work in the background, which has no history row. */
    public static StepFailure ofJob(
            PreparedStep step, @Nullable SqlStatement statement, Throwable cause, @Nullable String stopReason) {
        return new StepFailure(step, statement, cause, stopReason, Progress.NONE, Aftermath.RECORDED);
    }

    /** Adds the class of the error, the sessions that the statement has waited for, and the job that stays. */
    public StepFailure explained(Session session, @Nullable String waitedFor, @Nullable Job left) {
        errorClass = getCause() instanceof SQLException error && stopReason == null
                ? session.statements().classOf(error)
                : ErrorClass.OTHER;
        blockers = errorClass == ErrorClass.LOCK
                        || errorClass == ErrorClass.CONFLICT
                        || errorClass == ErrorClass.CANCELLED
                        || stopReason != null
                ? waitedFor
                : null;
        job = left;
        return this;
    }

    /** Describes the sessions that the statement has waited for, or returns null. */
    public @Nullable String blockers() {
        return blockers;
    }

    public boolean isLockTimeout() {
        return errorClass == ErrorClass.LOCK;
    }

    /** Returns the job that stays unfinished, or null. */
    public @Nullable Job job() {
        return job;
    }

    public ErrorText error(OpenDatabase database) {
        ErrorText text = ErrorText.of(requireNonNull(getCause()), stopReason, statement, database);
        String waited = blockers == null ? "" : "; it waited for a lock of " + blockers;
        return new ErrorText(text.summary() + waited, text.whole() + waited);
    }

    public PreparedStep step() {
        return step;
    }

    public Progress progress() {
        return progress;
    }

    public boolean isRecorded() {
        return aftermath == Aftermath.RECORDED;
    }

    /**
     * Returns the database error that ended the step, if the step can be retried from where it stopped. Otherwise
     * returns null.
     */
    @Nullable
    SQLException repeatableError() {
        boolean repeatable = isRecorded() && stopReason == null && progress.resume() == ResumeMode.AUTO;
        return repeatable && getCause() instanceof SQLException error ? error : null;
    }

    /** Notes that one statement refuses to run in the transaction that another statement needs. */
    void noteNeedsTransaction() {
        needsTransaction = true;
    }

    /**
     * Checks whether the next run could resume the script, so that the advice does not promise a resume that would be
     * refused.
     */
    void lookAhead(Session session) {
        if (isRecorded()
                && progress.resume() == ResumeMode.AUTO
                && !progress.isUntouched()
                && !step.script().isCode()) {
            obstacle = ResumeCheck.obstacle(step, progress, session);
        }
    }

    /** Describes the failure: the script, the line, the statement and the database's message. */
    public String what(SecretMasker secrets) {
        SecretMasker hidden = statement == null ? secrets : secrets.and(statement);
        String where = step.id()
                + (step.direction() == Direction.DOWN ? " (DOWN)" : "")
                + (stopReason == null ? " failed" : " was stopped");
        return (statement == null
                        ? where + placeInCode() + ".\n"
                        : where + " at line " + line() + " (statement " + statement.number() + " of "
                                + step.section().statements()
                                + (line() == statement.line() ? "" : ", which starts at line " + statement.line())
                                + "):\n" + excerpt(statement, hidden) + "\n")
                + Excerpt.block(hidden.mask(why(requireNonNull(getCause()), stopReason)), 3000)
                + (blockers == null ? "" : "\nIt waited for a lock of " + blockers + ".");
    }

    /**
     * Returns the line of the error if the server's position can be traced back to the file, or else the statement's
     * first line. The position is of no use in a {@code PILGRIM::BEGIN} block of several statements, since the driver
     * splits the block.
     */
    private int line() {
        if (statement == null) {
            return 0;
        }
        boolean isTraceable = getCause() instanceof SQLException
                && statement.tokens().size() > 0
                && statement.sql().lines().count()
                        == statement.written().lines().count();
        return statement.line()
                + (isTraceable
                        ? FaultLine.in(
                                statement.sql(),
                                String.valueOf(requireNonNull(getCause()).getMessage()))
                        : 0);
    }

    private String excerpt(SqlStatement failed, SecretMasker hidden) {
        String text = hidden.mask(failed.written());
        int fault = line() - failed.line();
        List<String> lines = text.lines().toList();
        if (fault == 0 || lines.size() != failed.written().lines().count()) {
            return "    " + Excerpt.block(text, 600);
        }
        StringJoiner shown = new StringJoiner("\n");
        for (int i = 0; i < Math.min(fault + 3, lines.size()); i++) {
            if (i == 0 || i >= fault - 3) {
                shown.add((i == fault ? "  > " : "    ") + Excerpt.block(lines.get(i), 200));
            } else if (i == 1) {
                shown.add("    ...");
            }
        }
        return shown.toString();
    }

    private String placeInCode() {
        for (StackTraceElement frame : requireNonNull(getCause()).getStackTrace()) {
            if (step.script().isCode() && step.script().file().startsWith(frame.getClassName())) {
                return " at " + frame.getFileName() + ", line " + frame.getLineNumber();
            }
        }
        return "";
    }

    static String why(Throwable cause, @Nullable String stopReason) {
        if (stopReason != null) {
            return stopReason;
        }
        if (cause instanceof SQLException error) {
            String state = error.getSQLState();
            boolean own = state == null && error.getErrorCode() == 0;
            return (own ? "" : "The database says: ")
                    + error.getMessage()
                    + (state == null ? "" : " (SQLSTATE " + state + ")");
        }
        return cause instanceof PilgrimException own ? own.problem() : cause.toString();
    }

    /** Describes the state in which the failed script itself is left. */
    public String standing() {
        String capitalised = ProgressText.standing(progress);
        String partial = Character.toUpperCase(capitalised.charAt(0)) + capitalised.substring(1) + ".";
        String undone = job != null
                ? (job.isBatch()
                        ? "The batches before it stay applied (" + new JobProgress(job, true).extent() + ")."
                        : "The script stays queued.")
                : step.direction() == Direction.UP
                        ? "Nothing of this script is applied."
                        : "Nothing of its DOWN took effect, and the script stays applied.";
        return switch (aftermath) {
            case RECORDED -> progress.isUntouched() ? undone : partial + " The script is recorded as failed.";
            case LOCK_LOST ->
                "The run stopped, since it no longer had the lock. " + (progress.isUntouched() ? undone : partial);
            case CONNECTION_LOST ->
                "The connection was lost, and the server rolls back what was open. "
                        + (progress.isUntouched() ? undone : partial);
            case CONNECTION_LOST_IN_COMMIT ->
                "The connection was lost during the script's last commit, which took"
                        + " effect together with its history row or not at all.";
        };
    }

    public ScriptFailedException report(SecretMasker secrets, String state) {
        SecretMasker hidden = statement == null ? secrets : secrets.and(statement);
        return Failure.ofScript(
                step.id(),
                line(),
                what(secrets) + "\n" + state + (obstacle == null ? "" : "\n" + obstacle.problem()),
                advice(),
                hidden.mask(requireNonNull(getCause())));
    }

    /** Returns the first half of the advice: what removes the cause. */
    private String remedy() {
        return getCause() instanceof BatchPace.HoldQueryException
                ? "Correct that query"
                : blockers != null
                        ? "Wait until that session's transaction has ended, or end it"
                        : errorClass == ErrorClass.OTHER && step.script().javaMigration() != null
                                ? "Fix the class or the database"
                                : errorClass.remedy();
    }

    private CharSequence adviceFor(Job left) {
        Phrase again = left.isBackground() ? Phrase.command("finish", step.id()) : Phrase.command("up");
        if (left.isPaused()) {
            return Phrase.of("Run ", Phrase.command("resume", step.id()), ".");
        }
        return stopReason != null && blockers == null
                ? Phrase.of("To go on from there, run ", again, ".")
                : Phrase.of(
                        remedy() + ". Then run ",
                        again,
                        left.hasEffect() && left.isBatch() ? ", which goes on from there." : ".");
    }

    private CharSequence advice() {
        if (job != null) {
            return adviceFor(job);
        }
        if (!isRecorded()
                && (progress.resume() == ResumeMode.AUTO || step.script().role() != ScriptRole.VERSIONED)) {
            return Phrase.of(
                    Phrase.command("status"),
                    " shows where the database stands. Running again is safe: nothing is repeated blindly.");
        }
        if (step.script().role() != ScriptRole.VERSIONED && stopReason == null) {
            return remedy() + ". Then run again. It starts from the top.";
        }
        if (needsTransaction) {
            return "Line " + step.section().transactionBoundLine()
                    + " holds only within the transaction, so the script cannot run without one. Split it into two scripts.";
        }
        if (obstacle != null) {
            return Failure.of(obstacle).nextStep();
        }
        if (!progress.isUntouched()) {
            return progress.resume() == ResumeMode.AUTO
                    ? ProgressText.goOn(remedy(), progress, step.direction())
                    : ProgressText.wayOut(progress, step.direction());
        }
        if (stopReason != null && blockers == null) {
            return "Run again when the script can have the time that it needs.";
        }
        return step.direction() == Direction.UP || blockers != null || !errorClass.mayLieInScript()
                ? remedy() + ". Then run again."
                : Phrase.of(
                        "Fix the database, or fix the DOWN section and run ",
                        Phrase.command("repair", step.id(), "--accept-drift"),
                        ". Then run again.");
    }

    /** Returns a copy of this failure that cannot be resumed. Used after the run's other scripts were reverted. */
    public StepFailure blocked() {
        return new StepFailure(
                step,
                statement,
                requireNonNull(getCause()),
                stopReason,
                new Progress(progress.done(), ResumeMode.BLOCKED, null, progress.stop()),
                aftermath);
    }
}
