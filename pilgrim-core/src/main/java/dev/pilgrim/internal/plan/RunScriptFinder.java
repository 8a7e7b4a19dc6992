package dev.pilgrim.internal.plan;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.RunResult;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import dev.pilgrim.internal.plan.status.StatusEntry;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the scripts that one run has applied. A script that was recorded without running belongs to no run. */
final class RunScriptFinder {
    private static final int SHORTEST_PREFIX = 8;

    private RunScriptFinder() {}

    /**
     * Returns the scripts of the wanted run, or of the last run if {@code wanted} is null.
     *
     * @param newestFirst the scripts in the history that can be reverted
     */
    static List<StatusEntry> of(
            MigrationStatus status, @Nullable String wanted, List<StatusEntry> newestFirst, List<String> warnings) {
        HistoryRow last = RunResult.NO_RUN.equals(wanted) ? null : lastRow(status, wanted);
        if (last == null) {
            return List.of();
        }
        if (!last.origin().isEmpty()) {
            warnings.add(last.script() + " was recorded by " + last.origin()
                    + ", and no run applied it, so nothing is reverted");
            return List.of();
        }
        List<StatusEntry> own = newestFirst.stream()
                .filter(entry -> last.run().equals(entry.run()))
                .toList();
        if (own.isEmpty()) {
            warnings.add(
                    "The run " + last.run() + " has only repeatable scripts in the history, so nothing is reverted");
        } else if (!own.equals(newestFirst.subList(0, own.size()))) {
            StatusEntry later = newestFirst.stream()
                    .filter(entry -> !own.contains(entry))
                    .findFirst()
                    .orElseThrow();
            throw NOTHING_CHANGED.failure(
                    later.script() + " was applied after the run " + last.run() + ", and may depend on its scripts.",
                    Phrase.of(
                            "Look at ",
                            Phrase.command("status"),
                            ". To keep the later scripts, undo the change in a new script."));
        }
        return own;
    }

    private static @Nullable HistoryRow lastRow(MigrationStatus status, @Nullable String wanted) {
        List<HistoryRow> rows = Stream.concat(
                        status.revertible().stream().map(entry -> requireNonNull(entry.row())),
                        status.repeatables().rows().stream())
                .sorted(Comparator.comparingLong(HistoryRow::order))
                .filter(row -> wanted == null
                        || row.run().equals(wanted)
                        || (wanted.length() >= SHORTEST_PREFIX && row.run().startsWith(wanted)))
                .toList();
        if (wanted != null && rows.stream().map(HistoryRow::run).distinct().count() != 1) {
            throw NOTHING_CHANGED.failure(
                    "That id names no single run with scripts in the history.",
                    Phrase.of(
                            "Check the id and the database: ",
                            Phrase.command("status", "--format", "json"),
                            " gives each script's run. A run that was reverted is no longer listed."));
        }
        return rows.isEmpty() ? null : rows.get(rows.size() - 1);
    }
}
