package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.dialect.common.jdbc.Write;
import dev.pilgrim.internal.history.Journal;
import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.migration.layout.Role;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.Problems;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What brings two histories in step, and Pilgrim's rows as they are then. */
public final class Differences {
    final Map<String, Row> rows = new LinkedHashMap<>();
    final List<Write> writes = new ArrayList<>();
    /** What only brings the old table up to date, and changes no script's state. */
    final List<Write> catchUp = new ArrayList<>();
    /** The scripts that the old table lists, and that are not in effect. */
    final List<String> reverted = new ArrayList<>();

    final List<String> remarks = new ArrayList<>();
    final Problems doubts = new Problems();
    final Journal journal;
    final Occasion occasion;
    /** Whether a script is due in this run alone. */
    boolean repeats;

    /** How many applied scripts Flyway's table lacks. */
    int unlisted;

    private long lastOrder;

    Differences(List<Row> own, Journal journal, Occasion occasion) {
        this.journal = journal;
        this.occasion = occasion;
        for (Row row : own) {
            rows.put(row.script(), row);
            lastOrder = Math.max(lastOrder, row.order());
        }
    }

    long nextOrder() {
        return ++lastOrder;
    }

    void remove(Row row, String why) {
        rows.remove(row.script());
        writes.add(journal.replace(row, null));
        remarks.add(row.script() + " is no longer in the history, since " + why);
    }

    Row accept(Row row, Script script, String why) {
        Row applied = row.applied(row.script(), script.checksum(), row.notes());
        writes.add(journal.accept(row, script.checksum(), script.text()));
        if (script.role() == Role.REPEATABLE) {
            applied = row.applied(row.script(), script.checksum(), row.notes().afterReplacing(row.checksum()));
            writes.add(journal.note(applied, applied.notes()));
        }
        rows.put(row.script(), applied);
        remarks.add(row.script() + " counts as applied, since " + why);
        return applied;
    }

    List<Row> rows() {
        return rows.values().stream()
                .sorted(Comparator.comparingLong(Row::order))
                .toList();
    }

    boolean isEmpty() {
        return writes.isEmpty() && catchUp.isEmpty() && reverted.isEmpty() && doubts.isEmpty() && !repeats;
    }
}
