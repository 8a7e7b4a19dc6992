package dev.pilgrim.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.sql.text.Checksum;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Builds the statements with which one run changes the history. The run first claims a row, and each later write checks
 * that claim, so a run that has been taken over can record nothing.
 */
public final class HistoryWriter {
    private static final String NO_PROGRESS = "active_run = NULL, statements_done = NULL, done_checksum = NULL,"
            + " stop_checksum = NULL, resume_mode = NULL, problem = NULL";
    private static final String PROGRESS =
            "statements_done = ?, done_checksum = ?, stop_checksum = ?, resume_mode = ?, problem = ?";

    private final Session session;
    private final String table;
    private final String now;
    private final String user;
    private final String run;

    public HistoryWriter(Session session) {
        this(session, session.names().historyTable());
    }

    public static HistoryWriter ofRun(Session session, String run) {
        return new HistoryWriter(
                session, session.names().historyTable(), session.location().user(), run);
    }

    HistoryWriter(Session session, String table) {
        this(session, table, session.location().user(), newRunId());
    }

    private HistoryWriter(Session session, String table, String user, String run) {
        this.session = session;
        this.table = table;
        this.now = session.historyAccess().syntax().now();
        this.user = user;
        this.run = run;
    }

    /** Returns a writer with reproducible output, which uses {@code name} as both the user and the run id. */
    public static HistoryWriter anonymous(Session session, String table, String name) {
        return new HistoryWriter(session, table, name, name);
    }

    /**
     * Returns an id that is unique but not secret. Starting a SecureRandom would take longer than a small migration.
     */
    private static String newRunId() {
        return Checksum.of((System.currentTimeMillis() + " " + System.nanoTime() + " "
                                + ThreadLocalRandom.current().nextLong())
                        .getBytes(UTF_8))
                .substring(0, 32);
    }

    public String run() {
        return run;
    }

    /** Records a script that something other than a run has applied. */
    public HistoryWrite insertApplied(HistoryRow row, @Nullable String text) {
        return HistoryWrite.of(
                "INSERT INTO " + table
                        + " (applied_order, script, checksum, state, applied_by, applied_at, duration_ms,"
                        + " run_id, kind, origin, format_version, script_text) VALUES (?, ?, ?, 'applied', ?, " + now
                        + ", 0, ?, ?, ?, " + History.FORMAT + ", ?)",
                row.order(),
                row.script(),
                row.checksum(),
                user,
                run,
                stored(row.kind()),
                row.origin(),
                storable(text));
    }

    public HistoryWrite claimNew(long order, String script, RowKind kind, String checksum) {
        return HistoryWrite.of(
                "INSERT INTO " + table
                        + " (applied_order, script, checksum, state, applied_by, applied_at, duration_ms,"
                        + " run_id, active_run, kind, format_version) VALUES (?, ?, ?, 'applying', ?, " + now
                        + ", 0, ?, ?, ?, " + History.FORMAT + ")",
                order,
                script,
                checksum,
                user,
                run,
                run,
                stored(kind));
    }

    public HistoryWrite claim(HistoryRow row, Direction direction) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET state = ?, active_run = ? WHERE script = ? AND state = ?",
                RowState.running(direction).stored(),
                run,
                row.script(),
                row.state().stored());
    }

    public HistoryWrite progress(String script, Progress progress) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET " + PROGRESS + " WHERE script = ? AND active_run = ?",
                values(progress, script, run));
    }

    public HistoryWrite applied(String script, String checksum, @Nullable String text, Duration duration) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET state = 'applied', " + NO_PROGRESS
                        + ", checksum = ?, applied_by = ?, applied_at = " + now
                        + ", duration_ms = ?, run_id = ?, script_text = ? WHERE script = ? AND active_run = ?",
                checksum,
                user,
                duration.toMillis(),
                run,
                storable(text),
                script,
                run);
    }

    /**
     * Claims a repeatable script's row in order to apply a new text. The row keeps the state "applied", so that other
     * releases still see the script as applied.
     */
    public HistoryWrite claimOver(HistoryRow row, String checksum) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET " + NO_PROGRESS.replace("active_run = NULL", "active_run = ?")
                        + ", origin = ? WHERE script = ? AND state = 'applied'",
                run,
                row.notes().whileTrying(checksum).toColumn(""),
                row.script());
    }

    /** Like {@link #applied}, but also stores a new position in the order and the checksums of earlier texts. */
    public HistoryWrite appliedAgain(
            String script, String checksum, @Nullable String text, Duration duration, long order, RowNotes notes) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET state = 'applied', " + NO_PROGRESS
                        + ", checksum = ?, applied_by = ?, applied_at = " + now
                        + ", duration_ms = ?, run_id = ?, script_text = ?, applied_order = ?, origin = ? WHERE script = ? AND active_run = ?",
                checksum,
                user,
                duration.toMillis(),
                run,
                storable(text),
                order,
                notes.toColumn(""),
                script,
                run);
    }

    /** Sets the checksum of a repeatable script's row to a value that matches no text. */
    public HistoryWrite outdate(HistoryRow row, RowNotes notes) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET " + NO_PROGRESS + ", checksum = '" + HistoryRow.NO_TEXT
                        + "', origin = ? WHERE script = ? AND state = 'applied'",
                notes.toColumn(""),
                row.script());
    }

    /** Gives an applied script the run that has queued it, and the time that all its work has taken. */
    public HistoryWrite asQueued(Job job) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET run_id = ?, duration_ms = ? WHERE script = ?",
                job.run(),
                job.position().workMillis(),
                job.script());
    }

    public HistoryWrite skipped(String script) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET origin = '" + HistoryRow.SKIPPED + "' WHERE script = ?", script);
    }

    public HistoryWrite origin(HistoryRow row, String origin) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET origin = ? WHERE script = ?",
                row.notes().toColumn(origin),
                row.script());
    }

    public HistoryWrite note(HistoryRow row, RowNotes notes) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET origin = ? WHERE script = ? AND state = ?",
                notes.toColumn(row.origin()),
                row.script(),
                row.state().stored());
    }

    public HistoryWrite reverted(String script) {
        return HistoryWrite.of("DELETE FROM " + table + " WHERE script = ? AND active_run = ?", script, run);
    }

    /** Releases this run's claim on a row. The row's progress decides its new state. */
    public HistoryWrite release(HistoryRow row) {
        return replace(row, row.abandoned()).and("active_run = ?", run);
    }

    /**
     * Resolves the row of a run that has lost its lock. The write requires unchanged progress, since a run whose lease
     * has expired may still be alive and may have advanced.
     */
    public HistoryWrite takeOver(HistoryRow row) {
        // Test resume_mode without COALESCE: Oracle rejects a plain literal beside a national string in COALESCE, CASE
        // or NULLIF.
        return replace(row, row.abandoned())
                .and("COALESCE(statements_done, 0) = ?", row.progress().done().statements())
                .and(
                        row.progress().resume() == ResumeMode.AUTO
                                ? "(resume_mode IS NULL OR resume_mode = ?)"
                                : "resume_mode = ?",
                        stored(row.progress().resume()));
    }

    /** Replaces a row that no live run has claimed. A null {@code next} deletes the row. */
    public HistoryWrite replace(HistoryRow row, @Nullable HistoryRow next) {
        String where = " WHERE script = ? AND state = ?";
        if (next == null) {
            return HistoryWrite.of(
                    "DELETE FROM " + table + where, row.script(), row.state().stored());
        }
        // The notes can be inlined in the SQL, since they hold only plain words and digits.
        String notes = next.notes().equals(row.notes())
                ? ""
                : "origin = '" + next.notes().toColumn("") + "', ";
        String update = "UPDATE " + table + " SET state = '" + next.state().stored() + "', " + notes;
        return next.state() == RowState.APPLIED && !next.notes().damaged()
                ? HistoryWrite.of(
                        update + NO_PROGRESS + where, row.script(), row.state().stored())
                : HistoryWrite.of(
                        update + "active_run = NULL, " + PROGRESS + where,
                        values(next.progress(), row.script(), row.state().stored()));
    }

    /** Stores the text of a failed script, since its finished statements may have to be undone. */
    public HistoryWrite keepText(HistoryRow row, @Nullable String text) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET script_text = ? WHERE script = ? AND state = ?",
                storable(text),
                row.script(),
                row.state().stored());
    }

    /** Records the current file as the applied text. */
    public HistoryWrite accept(HistoryRow row, String checksum, @Nullable String text) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET state = 'applied', " + NO_PROGRESS + ", checksum = ?, script_text = ?"
                        + " WHERE script = ? AND state = ?",
                checksum,
                storable(text),
                row.script(),
                row.state().stored());
    }

    /**
     * Changes a row's script id. Where the id is the table's key and cannot be updated, the row is copied and deleted.
     */
    public List<HistoryWrite> rename(HistoryRow row, String id) {
        String kept =
                "applied_order, checksum, state, applied_by, applied_at, duration_ms, run_id, statements_done, done_checksum,"
                        + " stop_checksum, resume_mode, problem, kind, origin, format_version, script_text";
        return !session.historyAccess().syntax().keysOnColumns()
                ? List.of(
                        HistoryWrite.of(
                                "INSERT INTO " + table + " (script, " + kept + ") SELECT ?, " + kept + " FROM " + table
                                        + " WHERE script = ?",
                                id,
                                row.script()),
                        replace(row, null))
                : List.of(HistoryWrite.of(
                        "UPDATE " + table + " SET script = ? WHERE script = ? AND state = ?",
                        id,
                        row.script(),
                        row.state().stored()));
    }

    private static String stored(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    /**
     * Returns the text, or null if the database cannot store it. The stored text is optional, and must not make a
     * script fail.
     */
    private @Nullable String storable(@Nullable String text) {
        return text == null || session.historyAccess().canStore(text) ? text : null;
    }

    private @Nullable Object[] values(Progress progress, String script, String condition) {
        StopPoint stop = progress.stop();
        String problem = stop == null ? null : Excerpt.line(stop.inFull(), 900);
        return new @Nullable Object[] {
            progress.done().statements(),
            progress.done().checksum(),
            progress.stopChecksum(),
            stored(progress.resume()),
            problem == null ? null : session.historyAccess().storable(problem),
            script,
            condition
        };
    }
}
