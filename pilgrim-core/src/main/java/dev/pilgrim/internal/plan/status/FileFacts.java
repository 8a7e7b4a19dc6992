package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.history.HistoryRow;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a status keeps of a file.
 *
 * @param checksum null if the file cannot be decoded
 * @param formerChecksum its checksum before it was converted, if its row has its former name
 * @param problem why it is ignored, or why it cannot run
 * @param isBlocked whether it has no place in the order, so that no run may start
 */
public record FileFacts(
        @Nullable String checksum,
        @Nullable String formerChecksum,
        @Nullable String problem,
        boolean isBlocked,
        List<String> requires) {
    static FileFacts of(ScriptFile file, @Nullable HistoryRow row) {
        try {
            String checksum = file.checksum();
            return new FileFacts(
                    // One string for both, since a status may be long and be kept.
                    row != null && row.checksum().equals(checksum) ? row.checksum() : checksum,
                    row == null || row.script().equals(file.id()) ? null : file.formerChecksum(),
                    null,
                    false,
                    List.of());
        } catch (PilgrimException undecodable) {
            return new FileFacts(null, null, undecodable.problem(), false, List.of());
        }
    }

    FileFacts with(@Nullable String other) {
        return other == null ? this : new FileFacts(checksum, formerChecksum, other, isBlocked, requires);
    }

    /** With what only matters for a file that is still to run. */
    FileFacts toRun(ScriptFile file, ExecutionOrder executionOrder) {
        String obstacle = executionOrder.obstacles().get(file);
        return new FileFacts(
                checksum,
                formerChecksum,
                obstacle != null ? obstacle : problem,
                obstacle != null,
                file.header().placement().requires());
    }

    boolean matches(String appliedChecksum) {
        return appliedChecksum.equals(checksum) || appliedChecksum.equals(formerChecksum);
    }
}
