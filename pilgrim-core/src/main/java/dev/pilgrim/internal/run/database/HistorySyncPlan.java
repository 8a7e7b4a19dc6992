package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.ProblemReport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The writes that bring Pilgrim's history and the old tool's in sync, and Pilgrim's rows after those writes. */
public final class HistorySyncPlan {
    public final Map<String, HistoryRow> rows = new LinkedHashMap<>();
    public final List<HistoryWrite> writes = new ArrayList<>();
    /** The writes that only bring the old tool's table up to date, and change no script's state. */
    public final List<HistoryWrite> catchUp = new ArrayList<>();
    /** The scripts that the old tool's table lists, but that are not in effect. */
    final List<String> reverted = new ArrayList<>();

    public final List<String> remarks = new ArrayList<>();
    public final ProblemReport warnings = new ProblemReport();
    public final HistoryWriter historyWriter;
    public final ReconcileMode mode;
    /** Whether a repeatable script is due in this run only, without a write that records it. */
    public boolean repeats;

    /** How many applied scripts the old tool's table lacks. */
    public int unlisted;

    private long lastOrder;

    HistorySyncPlan(List<HistoryRow> own, HistoryWriter historyWriter, ReconcileMode mode) {
        this.historyWriter = historyWriter;
        this.mode = mode;
        for (HistoryRow row : own) {
            rows.put(row.script(), row);
            lastOrder = Math.max(lastOrder, row.order());
        }
    }

    long nextOrder() {
        return ++lastOrder;
    }

    public void remove(HistoryRow row, String why) {
        rows.remove(row.script());
        writes.add(historyWriter.replace(row, null));
        remarks.add(row.script() + " is no longer in the history, since " + why);
    }

    public HistoryRow accept(HistoryRow row, Script script, String why) {
        HistoryRow applied = row.applied(row.script(), script.checksum(), row.notes());
        writes.add(historyWriter.accept(row, script.checksum(), script.text()));
        if (script.role() == ScriptRole.REPEATABLE) {
            applied = row.applied(row.script(), script.checksum(), row.notes().afterReplacing(row.checksum()));
            writes.add(historyWriter.note(applied, applied.notes()));
        }
        rows.put(row.script(), applied);
        remarks.add(row.script() + " counts as applied, since " + why);
        return applied;
    }

    public List<HistoryRow> rows() {
        return rows.values().stream()
                .sorted(Comparator.comparingLong(HistoryRow::order))
                .toList();
    }

    boolean isEmpty() {
        return writes.isEmpty() && catchUp.isEmpty() && reverted.isEmpty() && warnings.isEmpty() && !repeats;
    }
}
