package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Compares Pilgrim's history rows with a table of the old tool that Pilgrim never writes. */
final class OtherToolComparison {
    private final OpenDatabase database;
    private final ExternalScripts old;
    private final HistorySyncPlan found;

    OtherToolComparison(OpenDatabase database, ExternalScripts old, HistorySyncPlan found) {
        this.database = database;
        this.old = old;
        this.found = found;
    }

    void compare() throws SQLException {
        // Looks for rollbacks only if the old table has rows and each row has a file. A row without a file may be a
        // renamed script, and an empty table may just have been cleared.
        if (!old.entries().isEmpty()
                && old.entries().stream().allMatch(entry -> old.scripts().containsKey(entry.id()))) {
            findRollbacks();
        }
        if (!found.rows.keySet().containsAll(database.catalog().ids())) {
            findAdditions();
        }
    }

    private void findRollbacks() throws SQLException {
        Set<String> listed = old.entries().stream().map(old::idOf).collect(Collectors.toSet());
        for (Script script : old.scripts().values()) {
            HistoryRow row = found.rows.get(script.id());
            if (row == null
                    || listed.contains(script.id())
                    || script.role() != ScriptRole.VERSIONED
                    || row.state() != RowState.APPLIED
                    || !row.origin().equals(old.layout())
                    || InferredState.of(List.of(script), database.session()) == InferredState.IN_EFFECT) {
                continue;
            }
            if (found.mode == ReconcileMode.ADOPT) {
                found.remove(row, old.table() + " no longer lists it");
            } else if (found.mode == ReconcileMode.BASELINE) {
                found.writes.add(found.historyWriter.origin(row, HistoryRow.BASELINE));
            } else {
                found.warnings.addBeforeRun(
                        script.id() + " is applied, and " + old.table() + " no longer lists it, so " + old.layout()
                                + " may have reverted it",
                        Phrase.of(
                                "If it is to run again, use ",
                                Phrase.command("adopt"),
                                ". If it is still in effect, run ",
                                Phrase.command("baseline", script.id()),
                                "."));
            }
        }
    }

    private void findAdditions() throws SQLException {
        MigrationStatus status = database.states().given(found.rows());
        List<ExternalEntry> added = new ArrayList<>();
        for (ExternalEntry entry : old.entries()) {
            Script script = old.scripts().get(entry.id());
            HistoryRow row = script == null ? null : found.rows.getOrDefault(script.id(), found.rows.get(entry.id()));
            if (script != null
                    && row == null
                    && script.role() == ScriptRole.VERSIONED
                    && status.leftOutBecause(script.id()) == null) {
                added.add(entry);
            } else if (row != null
                    && row.origin().equals(old.layout())
                    && !Layouts.named(old.layout()).listsEachScript()) {
                // Discards the scripts below an adopted version that have no row. They were added late, and the old
                // tool has never run them.
                added.clear();
            }
        }
        if (!added.isEmpty()) {
            AdoptionCandidates.take(database, old.only(added), false, found);
        }
    }
}
