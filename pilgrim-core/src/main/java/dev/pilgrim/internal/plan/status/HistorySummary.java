package dev.pilgrim.internal.plan.status;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The parts of a history that the order of scripts depends on.
 *
 * @param ids all ids in the history, plus the present ids of converted scripts
 * @param unfinished the ids of scripts that are running, have failed or have an unfinished job
 * @param squashes the ids of scripts that ran as a squash
 * @param open the files that would run unless an option excludes them
 */
record HistorySummary(Set<String> ids, Set<String> unfinished, Set<String> squashes, Set<ScriptFile> open) {
    static HistorySummary of(
            List<HistoryRow> rows, Map<String, HistoryRow> rowOf, Set<ScriptFile> open, Set<String> jobs) {
        HistorySummary recorded = new HistorySummary(new HashSet<>(jobs), new HashSet<>(jobs), new HashSet<>(), open);
        for (HistoryRow row : rows) {
            recorded.add(row.script(), row);
        }
        for (Map.Entry<String, HistoryRow> match : rowOf.entrySet()) {
            recorded.add(match.getKey(), match.getValue());
        }
        return recorded;
    }

    private void add(String id, HistoryRow row) {
        ids.add(id);
        if (row.state() != RowState.APPLIED) {
            unfinished.add(id);
        }
        if (row.kind() == RowKind.SQUASH) {
            squashes.add(id);
        }
    }

    boolean isIgnored(ScriptFile file) {
        try {
            return open.contains(file) && file.ignoredBecause() != null;
        } catch (PilgrimException reportedForThatScript) {
            return false;
        }
    }
}
