package dev.pilgrim.internal.flyway.history;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.flyway.script.FlywayHistory;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.script.FlywayPlaceholders;
import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowNotes;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.run.database.HistorySyncPlan;
import dev.pilgrim.internal.run.database.InferredState;
import dev.pilgrim.internal.run.database.OpenDatabase;
import dev.pilgrim.internal.run.database.ReconcileMode;
import java.math.BigInteger;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Compares Pilgrim's history rows with Flyway's. A row is marked as "mirrored" once Flyway's table has it too. If a
 * mirrored row differs, Flyway or a script has made the change. If any other row differs, Pilgrim has made the change,
 * and Flyway's table has to catch up.
 */
final class FlywayComparison {
    private final OpenDatabase database;
    private final FlywaySettings settings;
    private final FlywayHistory listed;
    private final FlywayTable table;
    private final Set<String> mirrored;
    private final HistorySyncPlan found;
    private final @Nullable FlywayHistoryWriter flyway;
    private final Map<String, Script> byKey = new HashMap<>();
    private final Set<String> recorded = new HashSet<>();

    /** @param flyway the writer for Flyway's table, or null if that table is not written */
    FlywayComparison(
            OpenDatabase database,
            FlywayHistory listed,
            FlywayTable table,
            Set<String> mirrored,
            HistorySyncPlan found,
            @Nullable FlywayHistoryWriter flyway) {
        this.database = database;
        this.settings = table.settings();
        this.listed = listed;
        this.table = table;
        this.mirrored = mirrored;
        this.found = found;
        this.flyway = flyway;
        for (Script script : database.catalog().scripts()) {
            FlywayScript known = FlywayView.of(script);
            if (known != null) {
                byKey.put(known.name().key(), script);
            }
        }
    }

    /** Adds the differences to the sync plan, and returns the entries that only Flyway's table has. */
    List<ExternalEntry> compare() throws SQLException {
        if (listed.isEmpty() && settings.syncs() && wasReset()) {
            return List.of();
        }
        for (HistoryRow row : found.rows()) {
            Script script = database.catalog().find(row.script());
            FlywayName name = FlywayView.nameOf(row.script(), database, settings);
            if (name != null) {
                recorded.add(name.key());
            }
            if (name != null && !row.isRunning()) {
                compare(row, name, script);
            }
        }

        // Finds the highest local version. A Flyway row without a file counts only above that version, since it then
        // comes from a newer release. Any other such row was removed from Pilgrim's history on purpose.
        List<BigInteger> latest = byKey.values().stream()
                .map(script -> requireNonNull(FlywayView.of(script)).name().version())
                .max(FlywayName.VERSIONS)
                .orElse(null);
        List<ExternalEntry> added = new ArrayList<>();
        for (FlywayHistory.Listing listing : listed.listings()) {
            boolean counts = !recorded.contains(listing.name().key())
                    && (listing.script() != null
                            || (latest != null && listing.name().isAfter(latest) && !listing.hasFailed()));
            ExternalEntry entry =
                    !counts || (listing.hasFailed() && listing.name().isRepeatable())
                            ? null
                            : listing.entry((origin, checksum) ->
                                    matches(requireNonNull(database.catalog().find(origin.id())), checksum));
            if (entry != null) {
                added.add(entry);
            }
        }
        return added;
    }

    /**
     * Whether the database has been wiped, judged by the tables of the mirrored scripts. An empty or missing Flyway
     * table alone does not prove that: the user may just no longer want it.
     */
    private boolean wasReset() throws SQLException {
        List<Script> scripts = found.rows().stream()
                .filter(row -> mirrored.contains(row.script()))
                .map(row -> database.catalog().find(row.script()))
                .filter(Objects::nonNull)
                .toList();
        if (found.mode == ReconcileMode.BASELINE
                || InferredState.of(scripts, database.session()) != InferredState.REVERTED) {
            return false;
        } else if (found.mode == ReconcileMode.ADOPT) {
            found.rows().forEach(row -> found.remove(row, "Flyway's table no longer lists it"));
        } else {
            found.warnings.addBeforeRun(
                    "Pilgrim's history lists scripts, but their tables are gone, and so are their rows in "
                            + settings.table(),
                    Phrase.of(
                            "If the database is to start anew, run ",
                            Phrase.command("adopt"),
                            ". If the tables were moved on purpose, ",
                            Phrase.command("baseline", scripts.get(0).id()),
                            " puts the rows back."));
        }
        return true;
    }

    private boolean matches(Script script, String checksum) {
        return FlywayView.hasChecksum(script, checksum, database.session());
    }

    private void compare(HistoryRow row, FlywayName name, @Nullable Script script) throws SQLException {
        FlywayHistory.Listing listing = listed.find(name);
        // An empty Flyway table does not show that a row was deleted: the table was dropped or loaded from a dump.
        boolean wasListed = !listed.isEmpty()
                && (script == null || !table.startsAtBaseline())
                && (mirrored.contains(row.script()) || row.origin().equals(FlywaySettings.LAYOUT));
        Script renamed = script == null ? byKey.get(name.key()) : null;
        if (renamed != null
                && listing != null
                && row.state() == RowState.APPLIED
                && !found.rows.containsKey(renamed.id())) {
            found.writes.addAll(found.historyWriter.rename(row, renamed.id()));
            found.remarks.add(row.script() + " is now " + renamed.id() + ", which is the same script for Flyway");
            found.rows.remove(row.script());
            HistoryRow moved = row.applied(renamed.id(), row.checksum(), row.notes());
            found.rows.put(renamed.id(), moved);
            if (listing.isBelowBaseline()) {
                inBoth(moved, renamed, listing);
            }
        } else if (script == null) {
            // Flyway may have applied a script that has failed under Pilgrim, before its repair marked it as deleted.
            if (listing == null
                    && (wasListed || (row.state() == RowState.APPLY_FAILED && listed.hasForgotten(name)))
                    && settings.syncs()) {
                found.remove(row, "it has no file, and Flyway's table no longer lists it");
            }
        } else if (row.state() == RowState.APPLY_FAILED) {
            failed(row, script, listing);
        } else if (row.state() == RowState.REVERT_FAILED) {
            halfReverted(row, listing);
        } else if (row.state() == RowState.APPLIED && name.isRepeatable()) {
            repeatable(row, script, listing, wasListed);
        } else if (row.state() == RowState.APPLIED && listing == null) {
            unlisted(row, script, wasListed && settings.syncs());
        } else if (row.state() == RowState.APPLIED && listing != null) {
            inBoth(row, script, listing);
        }
    }

    /**
     * Reconciles a script that Pilgrim's history lists as failed. The failure goes into Flyway's table too, so that
     * Flyway does not rerun a half-applied script until its own repair allows that.
     */
    private void failed(HistoryRow row, Script script, FlywayHistory.@Nullable Listing listing) throws SQLException {
        boolean wasListed = row.origin().equals(FlywaySettings.LAYOUT);
        if (script.role() == ScriptRole.REPEATABLE) {
            if (isListed(script, listing) && table.isWritten()) {
                found.accept(row, script, "Flyway has applied it");
            }
        } else if (listing != null && listing.hasFailed()) {
            table.failuresSeen().add(row.script());
        } else if (listing != null && !listing.isBelowBaseline() && matches(script, listing.column("checksum"))) {
            found.accept(row, script, "Flyway has applied it");
            if (!row.progress().isUntouched()) {
                database.configuration()
                        .warnings()
                        .mention(
                                List.of("Flyway has run " + row.script()
                                        + " from the top, after a part of it had run under Pilgrim"),
                                "Check that this part did no harm when it ran twice.");
            }
        } else if (listing == null
                && wasListed
                && table.wasFound()
                && !table.failuresSeen().contains(row.script())) {
            found.remove(row, "Flyway's repair has removed its failure");
        } else if (listing == null && flyway != null) {
            found.catchUp.add(flyway.insert(
                    requireNonNull(FlywayView.of(script)), FlywayView.checksum(script, database.session()), 0, false));
            found.catchUp.add(new MirrorMarks(database.session()).setFailed(row.script()));
        }
    }

    /** Reconciles a script whose DOWN has stopped half way. For Flyway it is a failed script, and its repair makes it pending. */
    private void halfReverted(HistoryRow row, FlywayHistory.@Nullable Listing listing) {
        if (listing == null
                && row.origin().equals(FlywaySettings.LAYOUT)
                && table.wasFound()
                && !table.failuresSeen().contains(row.script())) {
            found.remove(row, "Flyway's repair has removed its failure");
        } else if (listing != null && listing.hasFailed()) {
            table.failuresSeen().add(row.script());
        } else if (listing != null && !listing.isBelowBaseline() && flyway != null) {
            found.catchUp.add(flyway.fail(listing.column("installed_rank")));
            found.catchUp.add(new MirrorMarks(database.session()).setFailed(row.script()));
        }
    }

    private void unlisted(HistoryRow row, Script script, boolean wasListed) throws SQLException {
        FlywayName name = requireNonNull(FlywayView.of(script)).name();
        if (!wasListed
                || found.mode == ReconcileMode.BASELINE
                || (listed.hasForgotten(name)
                        && InferredState.of(List.of(script), database.session()) == InferredState.IN_EFFECT)) {
            list(row, script);
        } else if (listed.hasUndone(name)
                || found.mode == ReconcileMode.ADOPT
                || (found.mode == ReconcileMode.AFTER_SCRIPT && settings.flag("outoforder", false))) {
            found.remove(row, "Flyway's table no longer lists it");
        } else if (found.mode != ReconcileMode.AFTER_SCRIPT
                && !(settings.skipsLateScripts()
                        && listed.listings().stream()
                                .anyMatch(other -> other.name().isAfter(name.version())))) {
            found.warnings.addBeforeRun(
                    row.script() + " is applied, and its row has been deleted from " + settings.table()
                            + ", so Flyway would run it again",
                    Phrase.of(
                            "If it is to stay as it is, ",
                            Phrase.command("baseline", row.script()),
                            " puts the row back. If it is to run again, use ",
                            Phrase.command("adopt"),
                            "."));
        }
    }

    /** Adds an applied script to Flyway's table. A drifted file gets no checksum, so that Flyway refuses it too. */
    private void list(HistoryRow row, Script script) {
        found.unlisted += settings.syncs() ? 1 : 0;
        if (flyway != null) {
            boolean isIntact = isIntact(row, script);
            found.catchUp.add(flyway.insert(
                    requireNonNull(FlywayView.of(script)),
                    isIntact ? FlywayView.checksum(script, database.session()) : "",
                    row.durationMillis(),
                    true));
            mark(row, isIntact);
        }
    }

    private static boolean isIntact(HistoryRow row, Script script) {
        try {
            return row.kind() == RowKind.EXTERNAL || script.checksum().equals(row.checksum());
        } catch (PilgrimException reportedByTheStatus) {
            return false;
        }
    }

    private void mark(HistoryRow row, boolean isIntact) {
        if (flyway != null && isIntact && !mirrored.contains(row.script())) {
            found.catchUp.add(new MirrorMarks(database.session()).set(row.script(), false));
        }
    }

    private void inBoth(HistoryRow row, Script script, FlywayHistory.Listing listing) throws SQLException {
        FlywayScript known = requireNonNull(FlywayView.of(script));
        boolean isMarked = mirrored.contains(row.script());
        if (listing.isBelowBaseline()
                && table.startsAtBaseline()
                && !isIntact(row, script)
                && script.isReadable(database.session())) {
            found.accept(row, script, "Flyway's new baseline covers it");
        } else if (listing.isBelowBaseline() || row.kind() == RowKind.EXTERNAL) {
            mark(row, true);
        } else if (!isIntact(row, script)) {
            // A row has no checksum if its file was absent when it was taken over.
            if ((isMarked || row.checksum().equals(HistoryRow.NO_TEXT))
                    && known.isSql()
                    && script.isReadable(database.session())
                    && matches(script, listing.column("checksum"))) {
                found.accept(row, script, "Flyway's table has the checksum of its file");
            }
        } else {
            boolean isStale = database.configuration().policy().checksums()
                    && (!listing.name().storedDescription().equals(known.name().storedDescription())
                            || (!isMarked && !matches(script, listing.column("checksum"))));
            if (flyway != null && (isStale || (listing.hasFailed() && !isMarked))) {
                found.catchUp.add(flyway.align(
                        listing.column("installed_rank"), known, FlywayView.checksum(script, database.session())));
            }
            mark(row, true);
        }
    }

    private void repeatable(HistoryRow row, Script script, FlywayHistory.@Nullable Listing listing, boolean wasListed)
            throws SQLException {
        FlywayScript known = requireNonNull(FlywayView.of(script));
        boolean isListed = isListed(script, listing);
        if (!isIntact(row, script) || row.notes().damaged()) {
            if (isListed && !isIntact(row, script) && isNewer(requireNonNull(listing), row, script, wasListed)) {
                found.accept(row, script, "Flyway has applied it");
            }
            return;
        }
        FlywayPlaceholders placeholders = FlywayView.placeholders(script, database.session());
        boolean varies = placeholders != null
                && !known.checksum().apply(placeholders::replace).equals(known.plainChecksum());
        boolean hasOtherValues = varies && listing != null && !isListed && (wasListed || flyway != null);
        if (hasOtherValues || (placeholders != null && placeholders.hasUsedTimestamp())) {
            // Makes the script due only in a run that applies scripts. A service that only validates may have other
            // placeholder values.
            if (found.mode.applies()) {
                found.rows.put(row.script(), row.applied(row.script(), HistoryRow.NO_TEXT, row.notes()));
                found.repeats = true;
            }
        } else if (isListed) {
            mark(row, true);
        } else if (wasListed && (listing != null || settings.syncs())) {
            // Marks the row as outdated, so that the script runs again. A different checksum in Flyway's table comes
            // from a newer release, and must not block an older release. A deleted Flyway row asks for a rerun.
            RowNotes notes = row.notes().afterReplacing(listing == null ? null : row.checksum());
            found.rows.put(row.script(), row.applied(row.script(), HistoryRow.NO_TEXT, notes));
            found.writes.add(found.historyWriter.outdate(row, notes));
        } else {
            list(row, script);
        }
    }

    private boolean isListed(Script script, FlywayHistory.@Nullable Listing listing) {
        return listing != null && !listing.hasFailed() && matches(script, listing.column("checksum"));
    }

    /** Whether Flyway has applied the file's text after all that Pilgrim's row tells of. */
    private boolean isNewer(FlywayHistory.Listing listing, HistoryRow row, Script script, boolean wasListed)
            throws SQLException {
        if (row.notes().isTrying(script.checksum()) && table.isWritten()) {
            // Pilgrim brings Flyway's table up to date before it tries a new text.
            return true;
        } else if (row.notes().damaged()) {
            return false;
        } else if (wasListed || row.checksum().equals(HistoryRow.NO_TEXT)) {
            return true;
        }
        // An attempt that had no effect has cleared the mark. Flyway's table then has an earlier row for Pilgrim's
        // text.
        String text = database.history().text(row.script());
        return text != null
                && listing.rows().stream()
                        .map(earlier -> earlier.get("checksum"))
                        .anyMatch(FlywayView.checksumOfText(script, text, database.session())::equals);
    }
}
