package dev.pilgrim.internal.run.database;

import dev.pilgrim.internal.history.Row;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.layout.OldEntry;
import dev.pilgrim.internal.migration.layout.Role;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.plan.status.Snapshot;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Holds Pilgrim's rows against a table that Pilgrim never writes. */
final class OtherToolComparison {
    private final OpenDatabase database;
    private final OldScripts old;
    private final Differences found;

    OtherToolComparison(OpenDatabase database, OldScripts old, Differences found) {
        this.database = database;
        this.old = old;
        this.found = found;
    }

    void compare() throws SQLException {
        // A row without a file may be a script under its former name, and an empty table was cleared away.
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
            Row row = found.rows.get(script.id());
            if (row == null
                    || listed.contains(script.id())
                    || script.role() != Role.VERSIONED
                    || row.state() != RowState.APPLIED
                    || !row.origin().equals(old.layout())
                    || Standing.of(List.of(script), database.session()) == Standing.IN_EFFECT) {
                continue;
            }
            if (found.occasion == Occasion.ADOPT) {
                found.remove(row, old.table() + " no longer lists it");
            } else if (found.occasion == Occasion.BASELINE) {
                found.writes.add(found.journal.origin(row, "baseline"));
            } else {
                found.doubts.addBeforeRun(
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
        Snapshot status = database.states().given(found.rows());
        List<OldEntry> added = new ArrayList<>();
        for (OldEntry entry : old.entries()) {
            Script script = old.scripts().get(entry.id());
            Row row = script == null ? null : found.rows.getOrDefault(script.id(), found.rows.get(entry.id()));
            if (script != null
                    && row == null
                    && script.role() == Role.VERSIONED
                    && status.leftOutBecause(script.id()) == null) {
                added.add(entry);
            } else if (row != null
                    && row.origin().equals(old.layout())
                    && !Layouts.named(old.layout()).listsEachScript()) {
                // What lies below an adopted version and has no row came late, and the old tool has never run it.
                added.clear();
            }
        }
        if (!added.isEmpty()) {
            Additions.take(database, old.only(added), false, found);
        }
    }
}
