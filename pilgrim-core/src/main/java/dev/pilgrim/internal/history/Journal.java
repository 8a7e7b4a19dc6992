package dev.pilgrim.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.api.Direction;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Write;
import dev.pilgrim.internal.flyway.FlywaySettings;
import dev.pilgrim.internal.sql.text.Checksum;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One run's changes to the history. A run first claims a row, and each later write names that claim, so a run that
 * has been taken over can record nothing.
 */
public final class Journal {
    private static final String NO_PROGRESS = "active_run = NULL, statements_done = NULL, done_checksum = NULL,"
            + " stop_checksum = NULL, resume_mode = NULL, problem = NULL";
    private static final String PROGRESS =
            "statements_done = ?, done_checksum = ?, stop_checksum = ?, resume_mode = ?, problem = ?";

    private final Session session;
    private final String table;
    private final String now;
    private final String user;
    private final String run;

    public Journal(Session session) {
        this(session, session.names().historyTable());
    }

    public static Journal ofRun(Session session, String run) {
        return new Journal(
                session, session.names().historyTable(), session.place().user(), run);
    }

    Journal(Session session, String table) {
        this(session, table, session.place().user(), newRunId());
    }

    private Journal(Session session, String table, String user, String run) {
        this.session = session;
        this.table = table;
        this.now = session.historyAccess().syntax().now();
        this.user = user;
        this.run = run;
    }

    /** Writes the same each time, with {@code name} for both the user and the run. */
    public static Journal anonymous(Session session, String table, String name) {
        return new Journal(session, table, name, name);
    }

    /** Unique, not secret. A SecureRandom would cost more than a small migration. */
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
    public Write insertApplied(Row row, @Nullable String text) {
        return Write.of(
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

    public Write claimNew(long order, String script, RowKind kind, String checksum) {
        return Write.of(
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

    public Write claim(Row row, Direction direction) {
        return Write.of(
                "UPDATE " + table + " SET state = ?, active_run = ? WHERE script = ? AND state = ?",
                RowState.running(direction).stored(),
                run,
                row.script(),
                row.state().stored());
    }

    public Write progress(String script, Progress progress) {
        return Write.of(
                "UPDATE " + table + " SET " + PROGRESS + " WHERE script = ? AND active_run = ?",
                values(progress, script, run));
    }

    public Write applied(String script, String checksum, @Nullable String text, Duration duration) {
        return Write.of(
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

    /** Claims a repeatable script's row for another text. It stays applied, so that no other release misses it. */
    public Write claimOver(Row row, String checksum) {
        return Write.of(
                "UPDATE " + table + " SET " + NO_PROGRESS.replace("active_run = NULL", "active_run = ?")
                        + ", origin = ? WHERE script = ? AND state = 'applied'",
                run,
                row.notes().whileTrying(checksum).toColumn(""),
                row.script());
    }

    /** As {@link #applied}, with a new place in the order and the memory of earlier texts. */
    public Write appliedAgain(
            String script, String checksum, @Nullable String text, Duration duration, long order, Notes notes) {
        return Write.of(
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

    /** Makes a repeatable script's row match no text. */
    public Write outdate(Row row, Notes notes) {
        return Write.of(
                "UPDATE " + table + " SET " + NO_PROGRESS + ", checksum = '" + Row.NO_TEXT
                        + "', origin = ? WHERE script = ? AND state = 'applied'",
                notes.toColumn(""),
                row.script());
    }

    /** Notes that Flyway's table has this row as it is. Whatever changes an applied row clears the mark, in every release. */
    public Write mirrored(String script, boolean wasRun) {
        return Write.of(
                "UPDATE " + table + " SET stop_checksum = '" + History.MIRRORED + "'"
                        + (wasRun ? ", origin = NULL" : "") + " WHERE script = ? AND state = 'applied'",
                script);
    }

    public Write unmirrored(Row row) {
        return Write.of(
                "UPDATE " + table + " SET stop_checksum = NULL, origin = CASE WHEN origin <> '" + FlywaySettings.LAYOUT
                        + "' THEN origin END WHERE script = ?",
                row.script());
    }

    public Write origin(Row row, String origin) {
        return Write.of(
                "UPDATE " + table + " SET origin = ? WHERE script = ?",
                row.notes().toColumn(origin),
                row.script());
    }

    public Write note(Row row, Notes notes) {
        return Write.of(
                "UPDATE " + table + " SET origin = ? WHERE script = ? AND state = ?",
                notes.toColumn(row.origin()),
                row.script(),
                row.state().stored());
    }

    public Write reverted(String script) {
        return Write.of("DELETE FROM " + table + " WHERE script = ? AND active_run = ?", script, run);
    }

    /** Gives up this run's claim on a row, and leaves it as its progress says. */
    public Write release(Row row) {
        return replace(row, row.abandoned()).and("active_run = ?", run);
    }

    /** Resolves the row of a run that has lost its lock. After a lease it may still be alive, and have come further. */
    public Write takeOver(Row row) {
        // Oracle takes no plain literal beside a national string in COALESCE, CASE or NULLIF.
        return replace(row, row.abandoned())
                .and("COALESCE(statements_done, 0) = ?", row.progress().done().statements())
                .and(
                        row.progress().resume() == Resume.AUTO
                                ? "(resume_mode IS NULL OR resume_mode = ?)"
                                : "resume_mode = ?",
                        stored(row.progress().resume()));
    }

    /** Changes a row that no live run has claimed; null removes it. */
    public Write replace(Row row, @Nullable Row next) {
        String where = " WHERE script = ? AND state = ?";
        if (next == null) {
            return Write.of(
                    "DELETE FROM " + table + where, row.script(), row.state().stored());
        }
        // Notes are plain words and digits.
        String notes = next.notes().equals(row.notes())
                ? ""
                : "origin = '" + next.notes().toColumn("") + "', ";
        String update = "UPDATE " + table + " SET state = '" + next.state().stored() + "', " + notes;
        return next.state() == RowState.APPLIED && !next.notes().damaged()
                ? Write.of(
                        update + NO_PROGRESS + where, row.script(), row.state().stored())
                : Write.of(
                        update + "active_run = NULL, " + PROGRESS + where,
                        values(next.progress(), row.script(), row.state().stored()));
    }

    /** For a script that has failed, and whose finished statements may have to be undone. */
    public Write keepText(Row row, @Nullable String text) {
        return Write.of(
                "UPDATE " + table + " SET script_text = ? WHERE script = ? AND state = ?",
                storable(text),
                row.script(),
                row.state().stored());
    }

    /** Records the present file as what was applied. */
    public Write accept(Row row, String checksum, @Nullable String text) {
        return Write.of(
                "UPDATE " + table + " SET state = 'applied', " + NO_PROGRESS + ", checksum = ?, script_text = ?"
                        + " WHERE script = ? AND state = ?",
                checksum,
                storable(text),
                row.script(),
                row.state().stored());
    }

    /** Gives a row another id. Where the id is the table's key it cannot be updated, so the row is copied. */
    public List<Write> rename(Row row, String id) {
        String kept =
                "applied_order, checksum, state, applied_by, applied_at, duration_ms, run_id, statements_done, done_checksum,"
                        + " stop_checksum, resume_mode, problem, kind, origin, format_version, script_text";
        return !session.historyAccess().syntax().keysOnColumns()
                ? List.of(
                        Write.of(
                                "INSERT INTO " + table + " (script, " + kept + ") SELECT ?, " + kept + " FROM " + table
                                        + " WHERE script = ?",
                                id,
                                row.script()),
                        replace(row, null))
                : List.of(Write.of(
                        "UPDATE " + table + " SET script = ? WHERE script = ? AND state = ?",
                        id,
                        row.script(),
                        row.state().stored()));
    }

    private static String stored(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    /** The text is a convenience, and no reason for a script to fail. */
    private @Nullable String storable(@Nullable String text) {
        return text == null || session.historyAccess().canStore(text) ? text : null;
    }

    private @Nullable Object[] values(Progress progress, String script, String condition) {
        Stop stop = progress.stop();
        String problem = stop == null ? null : Excerpt.line(stop.inFull(), 900);
        return new @Nullable Object[] {
            progress.done().statements(),
            progress.done().checksum(),
            progress.stopChecksum(),
            stored(progress.resume()),
            problem == null || session.historyAccess().canStore(problem) ? problem : problem.replaceAll("[^ -~]", "?"),
            script,
            condition
        };
    }
}
