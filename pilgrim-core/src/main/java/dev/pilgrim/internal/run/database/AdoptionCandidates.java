package dev.pilgrim.internal.run.database;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.history.TombstoneTable;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.ScriptRole;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides what to do with scripts that the old tool's table lists and Pilgrim's history does not. Either the old tool
 * has applied them since the adoption, or Pilgrim's first release, which does not record reverts, has reverted them.
 */
public final class AdoptionCandidates {
    private AdoptionCandidates() {}

    /**
     * Adds each script to the sync plan as applied, as reverted, or as a warning if its state is unclear.
     *
     * @param tracesReverts whether this history is known to be written by a release that records each revert
     */
    public static void take(OpenDatabase database, ExternalScripts old, boolean tracesReverts, HistorySyncPlan found)
            throws SQLException {
        TombstoneTable goneTable = new TombstoneTable(database.session());
        Set<String> gone = goneTable.read();
        List<ExternalEntry> added = new ArrayList<>();
        for (ExternalEntry entry : old.entries()) {
            Script script = old.scripts().get(entry.id());
            if (script != null && gone.contains(script.id())) {
                found.reverted.add(script.id());
            } else {
                added.add(entry);
            }
        }
        List<ExternalEntry> reversible = added.stream()
                .filter(entry -> isReversible(old.scripts().get(entry.id()), database.session()))
                .toList();
        if (!reversible.isEmpty() && found.mode != ReconcileMode.ADOPT) {
            boolean traced =
                    tracesReverts || !gone.isEmpty() || database.history().hasHadRows();
            InferredState standing = InferredState.of(
                    reversible.stream()
                            .map(entry -> requireNonNull(old.scripts().get(entry.id())))
                            .toList(),
                    database.session());
            if (standing != InferredState.IN_EFFECT && !(traced && standing == InferredState.UNCLEAR)) {
                // Includes the repeatable scripts, since their objects may have been dropped with the reverted scripts.
                List<ExternalEntry> open = added.stream()
                        .filter(entry -> reversible.contains(entry)
                                || isRepeatable(old.scripts().get(entry.id())))
                        .toList();
                added.removeAll(open);
                for (ExternalEntry entry : open) {
                    if (!traced && standing == InferredState.REVERTED) {
                        found.reverted.add(old.idOf(entry));
                    } else if (reversible.contains(entry)) {
                        found.warnings.addBeforeRun(
                                entry.id() + " is in the table " + old.table()
                                        + " and not in Pilgrim's, and it is unclear whether it is in effect",
                                Phrase.of(
                                        "If " + old.layout() + " has applied it, run ",
                                        Phrase.command("adopt"),
                                        ". If it has been reverted, take it out of " + old.table() + "."));
                    }
                }
            }
        }

        HistoryAdopter adoption = new HistoryAdopter(database, old.only(added), found::nextOrder);
        adoption.rows().forEach(row -> found.rows.put(row.script(), row));
        if (adoption.hasObstacles()) {
            adoption.obstacles(found.warnings);
        } else {
            found.writes.addAll(adoption.writes(found.historyWriter));
            adoption.rows()
                    .forEach(row ->
                            found.remarks.add(row.script() + " counts as applied, since " + old.table() + " lists it"));
        }
    }

    private static boolean isRepeatable(@Nullable Script script) {
        return script != null && script.role() == ScriptRole.REPEATABLE;
    }

    public static boolean isReversible(@Nullable Script script, Session session) {
        return script != null
                && script.role() == ScriptRole.VERSIONED
                && script.isReadable(session)
                && !script.outline(session).section(Direction.DOWN).options().irreversible();
    }
}
