package dev.pilgrim.internal.history;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.sql.SqlStatement;
import org.jspecify.annotations.Nullable;

/**
 * How far an unfinished script has run.
 *
 * @param stopChecksum the chained hash including the next statement, if the script stopped at that statement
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

    /** Returns the progress after a failure. The failure may have happened between statements. */
    public static Progress stopped(Checkpoint done, @Nullable SqlStatement failed, boolean inDoubt) {
        boolean next = failed != null && failed.number() == done.statements() + 1;
        return new Progress(
                done,
                inDoubt ? ResumeMode.DOUBT : ResumeMode.AUTO,
                failed != null && next ? done.after(failed).checksum() : null,
                null);
    }

    /** Returns the progress once it is known whether the next statement took effect. */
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

    /**
     * Returns the progress after the user has forced a resume. The mode SKIPPED must be kept, so in that mode the
     * otherwise unused {@code stopChecksum} records the forcing.
     */
    public Progress forced(String how) {
        return resume == ResumeMode.SKIPPED
                ? new Progress(done, resume, done.checksum(), StopPoint.at(how))
                : new Progress(done, ResumeMode.FORCED, stopChecksum, StopPoint.at(how));
    }

    /** Whether the user has confirmed that the remaining statements need no state of the lost connection. */
    public boolean isForced() {
        return resume == ResumeMode.FORCED || (resume == ResumeMode.SKIPPED && stopChecksum != null);
    }

    /** Whether nothing of the script has taken effect. */
    public boolean isUntouched() {
        return done.statements() == 0 && resume != ResumeMode.DOUBT && resume != ResumeMode.BLOCKED;
    }
}
