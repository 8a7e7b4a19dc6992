package dev.pilgrim.internal.history;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.SqlStatement;
import org.jspecify.annotations.Nullable;

/**
 * How far an unfinished script has come.
 *
 * @param stopChecksum the chain after the next statement, if that is the one it stopped at
 *
 */
public record Progress(
        Checkpoint done,
        ResumeMode resume,
        @Nullable String stopChecksum,
        @Nullable StopPoint stop) {
    public static final Progress NONE = at(Checkpoint.START);

    public static Progress at(Checkpoint done) {
        return new Progress(done, ResumeMode.AUTO, null, null);
    }

    /** After a failure, which may have come between statements. */
    public static Progress stopped(Checkpoint done, @Nullable SqlStatement failed, boolean inDoubt) {
        boolean next = failed != null && failed.number() == done.statements() + 1;
        return new Progress(
                done,
                inDoubt ? ResumeMode.DOUBT : ResumeMode.AUTO,
                failed != null && next ? done.after(failed).checksum() : null,
                null);
    }

    /** Once it is known whether the next statement took effect. */
    public Progress decided(boolean tookEffect, String how) {
        if (!tookEffect) {
            return new Progress(done, ResumeMode.AUTO, stopChecksum, StopPoint.at(how));
        }
        return new Progress(
                new Checkpoint(done.statements() + 1, requireNonNull(stopChecksum)),
                resume == ResumeMode.DOUBT ? ResumeMode.SKIPPED : ResumeMode.AUTO,
                null,
                StopPoint.at(how));
    }

    /** A skip has to stay one, so there the unused checksum says it. */
    public Progress forced(String how) {
        return resume == ResumeMode.SKIPPED
                ? new Progress(done, resume, done.checksum(), StopPoint.at(how))
                : new Progress(done, ResumeMode.FORCED, stopChecksum, StopPoint.at(how));
    }

    /** Whether the user has said that the rest needs nothing which went with the connection. */
    public boolean isForced() {
        return resume == ResumeMode.FORCED || (resume == ResumeMode.SKIPPED && stopChecksum != null);
    }

    /** Whether nothing of the script has taken effect. */
    public boolean isUntouched() {
        return done.statements() == 0 && resume != ResumeMode.DOUBT && resume != ResumeMode.BLOCKED;
    }
}
