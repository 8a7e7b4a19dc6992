package dev.pilgrim.internal.flyway.history;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.flyway.script.FlywayHistory;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.LayoutText;
import dev.pilgrim.internal.run.database.ExternalScripts;
import dev.pilgrim.internal.run.database.OpenDatabase;
import java.math.BigInteger;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Does to Flyway's table what its repair and its baseline do. Pilgrim's history then follows, as it does after Flyway itself. */
public final class FlywayRepair {
    private final OpenDatabase database;
    private final FlywayTable table;
    private final List<HistoryWrite> writes = new ArrayList<>();
    private final List<String> changes = new ArrayList<>();

    /** The caller must hold the migration lock. */
    public FlywayRepair(OpenDatabase database) {
        this.database = database;
        this.table = ((FlywayHistorySync) database.externalHistory()).table();
    }

    public List<String> repair() throws SQLException {
        HistoryWriter historyWriter = new HistoryWriter(database.session());
        if (!database.status().closeDeadRuns(historyWriter).isEmpty()) {
            // Gives Flyway's table the failure of a killed run, so that it is removed like any other.
            database.status().readUnderLock(historyWriter);
        }
        if (!table.exists() || table.isOfAnotherSet() || !table.isWritten()) {
            return changes;
        }
        List<Map<String, String>> rows = new ArrayList<>(requireNonNull(table.read(true)));
        Map<String, Script> scripts = ExternalScripts.byOldName(database.catalog());
        for (FlywayHistory.Listing listing : table.replay(rows, scripts).listings()) {
            if (listing.hasFailed()) {
                changes.add(
                        listing.id()
                                + ": its failure is removed; the next run starts it from the top, so undo any part that has run");
            }
        }
        if (rows.removeIf(row -> !LayoutText.isTrue(row.get("success")))) {
            writes.add(table.historyWriter().deleteFailed());
        }
        List<BigInteger> latest = scripts.values().stream()
                .map(script -> requireNonNull(FlywayView.of(script)).name().version())
                .max(FlywayName.VERSIONS)
                .orElse(List.of());
        for (FlywayHistory.Listing listing : table.replay(rows, scripts).listings()) {
            if (listing.script() == null) {
                forget(listing, listing.name().isAfter(latest) ? "future" : "missing");
            } else if (!listing.isBelowBaseline() && !listing.name().isRepeatable()) {
                align(listing, requireNonNull(scripts.get(listing.id())));
            }
        }
        database.session().transactions().runAsOne(List.of(), writes);
        table.failuresSeen().clear();
        database.status().readUnderLock(historyWriter);
        return changes;
    }

    private void forget(FlywayHistory.Listing listing, String state) throws SQLException {
        // A process that was given no Java migrations cannot tell whether a class is gone.
        boolean mayExist =
                listing.isCode() && database.configuration().sources().javaMigrations() == null;
        if (!mayExist && !table.settings().ignores(listing.name().isRepeatable() ? "repeatable" : "versioned", state)) {
            writes.add(table.historyWriter().markDeleted(listing));
            changes.add(listing.id() + ": removed from the history");
        }
    }

    private void align(FlywayHistory.Listing listing, Script script) throws SQLException {
        FlywayScript known = requireNonNull(FlywayView.of(script));
        String checksum = FlywayView.checksum(script, database.session());
        boolean isLoaded = !known.isClass() || script.javaMigration() != null;
        if (isLoaded
                && !(checksum.equals(listing.column("checksum"))
                        && known.type().equals(listing.column("type"))
                        && known.name()
                                .storedDescription()
                                .equals(listing.name().storedDescription()))) {
            writes.add(table.historyWriter().align(listing.column("installed_rank"), known, checksum));
            changes.add(script.id() + ": the file is accepted as it is");
        }
    }

    public void baseline() throws SQLException {
        HistoryWriter historyWriter = new HistoryWriter(database.session());
        database.status().closeDeadRuns(historyWriter);
        FlywaySettings settings = table.settings();
        table.decideBaseline(true);
        if (!table.createIfMissing()
                && table.exists()
                && requireNonNull(table.read(true)).stream()
                        .noneMatch(row -> "BASELINE".equals(row.get("type"))
                                && FlywayName.version(row.getOrDefault("version", ""))
                                        .equals(FlywayName.version(settings.baselineVersion())))) {
            throw NOTHING_CHANGED.failure(
                    "The table " + settings.table() + " is there already, and has no baseline at "
                            + settings.baselineVersion() + ".",
                    "Set baselineOnMigrate, which makes a baseline only where there is no such table.");
        }
        database.status().readUnderLock(historyWriter);
    }
}
