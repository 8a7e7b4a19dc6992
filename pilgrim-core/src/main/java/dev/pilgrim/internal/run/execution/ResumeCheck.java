package dev.pilgrim.internal.run.execution;

import static dev.pilgrim.internal.message.Effect.UNSTATED;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.guard.ConnectionStateCheck;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.script.SectionReader;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Decides whether a script that stopped part-way can safely resume. */
final class ResumeCheck {

    private ResumeCheck() {}

    /** Returns the error with which the next run would refuse to resume from this progress, or null. */
    static @Nullable PilgrimException obstacle(PreparedStep step, Progress progress, Session session) {
        try {
            check(step, progress, session);
            return null;
        } catch (PilgrimException refusal) {
            return refusal;
        } catch (SQLException leftToTheNextRun) {
            return null;
        }
    }

    static void check(PreparedStep step, Progress progress, Session session) throws SQLException {
        ConnectionStateCheck state = new ConnectionStateCheck(session);
        Checkpoint mark = Checkpoint.START;
        try (SectionReader reader = step.script().open(step.direction(), session)) {
            SqlStatement statement = reader.next();
            for (; statement != null && mark.statements() < progress.done().statements(); statement = reader.next()) {
                mark = mark.after(statement);
                state.passFinished(statement);
            }
            for (; statement != null && mark.statements() > 0 && !statement.isReset(); statement = reader.next()) {
                state.passRemaining(statement);
            }
        }
        if (!mark.equals(progress.done()) && !beginsAsWritten(step, progress.done(), session)) {
            throw UNSTATED.failure(
                    step.id() + " cannot go on: " + ProgressText.standing(progress)
                            + ", and the file no longer begins with" + " exactly those statements.",
                    Phrase.of("Restore them as they ran. ", byHand(step)));
        }
        if (state.certainNeed() != null) {
            throw UNSTATED.failure(
                    step.id() + " cannot safely go on: " + ProgressText.standing(progress) + ", but "
                            + state.certainNeed() + ".",
                    Phrase.of("Set it again in the script, below the finished statements. Or: ", byHand(step)));
        }
        String lost = state.possibleNeed();
        if (lost != null && !progress.isForced()) {
            throw UNSTATED.failure(
                    step.id() + " cannot safely go on: " + ProgressText.standing(progress) + ", but " + lost + ".",
                    Phrase.of(
                            byHand(step),
                            " If the rest does not depend on it, ",
                            Phrase.command("repair", "--retry"),
                            " lets the next run go on."));
        }
    }

    /**
     * Whether the checkpoint matches the script before its placeholders are replaced. Pilgrim's first release counts
     * the statements of another tool's files that way.
     */
    private static boolean beginsAsWritten(PreparedStep step, Checkpoint done, Session session) {
        Script written = step.script().splitAsWritten();
        if (written == null || !written.isReadable(session)) {
            return false;
        }
        Checkpoint mark = Checkpoint.START;
        try (SectionReader reader = written.open(step.direction(), session)) {
            for (SqlStatement statement = reader.next();
                    statement != null && mark.statements() < done.statements();
                    statement = reader.next()) {
                mark = mark.after(statement);
            }
        }
        return mark.equals(done);
    }

    private static Phrase byHand(PreparedStep step) {
        return ProgressText.wayOut(new Progress(Checkpoint.START, ResumeMode.BLOCKED, null, null), step.direction());
    }
}
