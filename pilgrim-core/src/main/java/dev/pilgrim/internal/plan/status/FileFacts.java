package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.migration.source.ScriptRole;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The data that a status keeps about a script's file.
 *
 * @param checksum null if the file cannot be decoded
 * @param formerChecksum the checksum before conversion, if the history row has the file's former id
 * @param problem why the file is ignored or cannot run
 * @param isBlocked whether the file cannot be placed in the order, so that no run may start
 */
public record FileFacts(
        @Nullable String checksum,
        @Nullable String formerChecksum,
        @Nullable String problem,
        boolean isBlocked,
        List<String> requires,
        boolean runsAlways) {
    static FileFacts of(ScriptFile file, @Nullable HistoryRow row) {
        try {
            String checksum = file.checksum();
            return new FileFacts(
                    // Share the row's string to save memory, since a status may be large and long-lived.
                    row != null && row.checksum().equals(checksum) ? row.checksum() : checksum,
                    row == null || row.script().equals(file.id()) ? null : file.formerChecksum(),
                    null,
                    false,
                    List.of(),
                    file.role() == ScriptRole.REPEATABLE
                            && file.header().placement().always());
        } catch (PilgrimException undecodable) {
            return new FileFacts(null, null, undecodable.problem(), false, List.of(), false);
        }
    }

    FileFacts with(@Nullable String other) {
        return other == null ? this : new FileFacts(checksum, formerChecksum, other, isBlocked, requires, runsAlways);
    }

    /** Returns a copy with the data that only a file still to run needs: its ordering obstacle and required scripts. */
    FileFacts toRun(ScriptFile file, ExecutionOrder executionOrder) {
        String obstacle = executionOrder.obstacles().get(file);
        return new FileFacts(
                checksum,
                formerChecksum,
                obstacle != null ? obstacle : problem,
                obstacle != null,
                file.header().placement().requires(),
                runsAlways);
    }

    boolean matches(String appliedChecksum) {
        return appliedChecksum.equals(checksum) || appliedChecksum.equals(formerChecksum);
    }
}
