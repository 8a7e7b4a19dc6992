package dev.pilgrim.internal.run.database;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.guard.FirstRunCheck;
import dev.pilgrim.internal.history.Checkpoint;
import dev.pilgrim.internal.history.ExternalHistoryTable;
import dev.pilgrim.internal.history.HistoryRow;
import dev.pilgrim.internal.history.HistoryWriter;
import dev.pilgrim.internal.history.Progress;
import dev.pilgrim.internal.history.ResumeMode;
import dev.pilgrim.internal.history.RowKind;
import dev.pilgrim.internal.history.RowState;
import dev.pilgrim.internal.history.StopPoint;
import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.migration.layout.LiquibaseLayout;
import dev.pilgrim.internal.migration.script.Script;
import dev.pilgrim.internal.migration.source.ExternalEntry;
import dev.pilgrim.internal.migration.source.ScriptOrigin;
import dev.pilgrim.internal.migration.source.ScriptRole;
import dev.pilgrim.internal.plan.status.ProblemReport;
import dev.pilgrim.internal.plan.status.ProgressText;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Converts the entries of another tool's history into rows of Pilgrim's history. */
public final class HistoryAdopter {
    private static final Logger LOG = LoggerFactory.getLogger(HistoryAdopter.class);
    private static final String UNKNOWN_TIME = "1970-01-01 00:00:00";

    private final OpenDatabase database;
    private final String layout;
    private final List<HistoryRow> rows = new ArrayList<>();
    private final List<String> obstacles = new ArrayList<>();

    private final String table;
    private InferredState standing = InferredState.IN_EFFECT;

    /** @param order supplies each row's position in the order of the history */
    HistoryAdopter(OpenDatabase database, ExternalScripts old, LongSupplier order) {
        this.table = old.table();
        this.database = database;
        this.layout = old.layout();
        for (ExternalEntry entry : old.entries()) {
            add(entry, old.scripts().get(entry.id()), order);
        }
    }

    /**
     * Returns the adopter for the old tool's table. Returns null if the scripts come from no other tool, or that tool
     * has no table in this database.
     */
    public static @Nullable HistoryAdopter find(OpenDatabase database) throws SQLException {
        ExternalScripts old = database.externalHistory().listed(true);
        if (old == null) {
            return null;
        }
        FirstRunCheck.refuseUnfinishedFresh(database.session());
        HistoryAdopter adoption = new HistoryAdopter(database, old, new AtomicLong()::incrementAndGet);
        if (database.history().exists() && !database.externalHistory().isBaselineDue()) {
            adoption.standing = adoption.judgeByTables();
        }
        return adoption;
    }

    /**
     * Infers from the scripts' tables whether the scripts are still in effect. An empty history with no sign of past
     * rows is ambiguous: a first run may have failed, or an earlier release may have adopted the scripts and then reset
     * them.
     */
    private InferredState judgeByTables() throws SQLException {
        List<Script> scripts = rows.stream()
                .map(row -> database.catalog().find(row.script()))
                .filter(Objects::nonNull)
                .toList();
        return InferredState.of(scripts, database.session());
    }

    /** Whether there are rows to adopt automatically, without the {@code adopt} command. */
    boolean isDue() {
        return !rows.isEmpty() && standing != InferredState.REVERTED;
    }

    public String table() {
        return table;
    }

    void requireClear() {
        if (standing == InferredState.UNCLEAR) {
            throw NOTHING_CHANGED.failure(
                    "Pilgrim's history is empty, and the table " + table + " of " + layout
                            + " lists scripts. It is unclear whether those are still in effect.",
                    Phrase.of(
                            "If they are, run ",
                            Phrase.command("adopt"),
                            ". If they have all been reverted, empty the table " + table + "."));
        }
    }

    private void add(ExternalEntry entry, @Nullable Script script, LongSupplier order) {
        boolean failed = entry.outcome() == ExternalEntry.Outcome.FAILED;
        ScriptOrigin origin = script == null ? null : script.origin();
        boolean edited = script != null
                && origin != null
                && !origin.converted().isEmpty()
                && !origin.converted().equals(script.formerChecksum());
        if (script != null && edited && script.role() == ScriptRole.REPEATABLE) {
            return;
        }
        boolean changed = (edited || entry.outcome() == ExternalEntry.Outcome.CHANGED)
                && database.configuration().policy().checksums();
        if (failed || changed) {
            obstacles.add(entry.id() + (failed ? " is failed or dirty in" : " has changed since it got its checksum in")
                    + " the history of " + layout);
        }
        RowKind kind = entry.outcome() == ExternalEntry.Outcome.CODE
                ? RowKind.EXTERNAL
                : script != null && script.role() == ScriptRole.REPEATABLE ? RowKind.REPEATABLE : RowKind.SQL;
        rows.add(new HistoryRow(
                order.getAsLong(),
                script == null ? entry.id() : script.id(),
                kind,
                script == null || changed ? HistoryRow.NO_TEXT : script.checksum(),
                failed ? RowState.APPLY_FAILED : RowState.APPLIED,
                HistoryRow.ADOPTED,
                failed
                        ? new Progress(
                                Checkpoint.START,
                                ResumeMode.BLOCKED,
                                null,
                                StopPoint.at("it stopped under " + layout + ", and has to be resolved with that tool"))
                        : Progress.NONE,
                layout,
                UNKNOWN_TIME,
                0,
                layout));
    }

    public List<HistoryRow> rows() {
        return rows;
    }

    /**
     * Creates Pilgrim's table with the adopted rows, all at once or not at all. The caller must hold the migration
     * lock.
     */
    public void store() throws SQLException {
        obstacles(new ProblemReport()).throwIfAny();
        database.externalHistory().createIfMissing();
        if (rows.isEmpty()) {
            database.history().createIfMissing();
            return;
        }
        database.history().createWith(this::writes);
        for (HistoryRow row : layout.equals(LiquibaseLayout.NAME) ? rows : List.<HistoryRow>of()) {
            if (row.kind() == RowKind.EXTERNAL) {
                LOG.warn(
                        "{} is in {}, and was not in the changelog. A new database does not get it",
                        Excerpt.line(row.script(), 600),
                        table);
            }
        }
        LOG.info("Adopted {} from the history of {}", ProgressText.count(rows.size(), "script"), layout);
    }

    /** Like {@link #store}. Returns false if no script is due and this user may not create the table, since the old tool would start too. */
    boolean storeIfAllowed() throws SQLException {
        try {
            store();
            return true;
        } catch (SQLException e) {
            if (!ExternalHistoryTable.isDenial(e)
                    || database.states().given(rows).hasDue()) {
                throw e;
            }
            database.configuration()
                    .warnings()
                    .mention(
                            List.of("This user may not create the table "
                                    + database.configuration().table() + ", so Pilgrim only reads " + table
                                    + ". No script is pending"),
                            Phrase.of("Before the next script, run ", Phrase.command("adopt"), " as a user who may."));
            return false;
        }
    }

    ProblemReport obstacles(ProblemReport problems) {
        obstacles.forEach(obstacle ->
                problems.addBeforeRun(obstacle, "Resolve that with " + layout + " first, or restore the file."));
        return problems;
    }

    boolean hasObstacles() {
        return !obstacles.isEmpty();
    }

    List<HistoryWrite> writes(HistoryWriter historyWriter) {
        List<HistoryWrite> writes = new ArrayList<>();
        for (HistoryRow row : rows) {
            Script script = database.catalog().find(row.script());
            writes.add(historyWriter.insertApplied(row, script == null ? null : script.text()));
        }
        return writes;
    }
}
