package dev.pilgrim.internal.history;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.migration.script.Script;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Creates, reads and writes the table of {@link Job}s. It lies beside the history, and is created on first use. */
public final class JobTable {
    private static final int FORMAT = 1;
    private static final String COLUMNS =
            "script, applied_order, run_id, follows_row, checksum, batch_table, in_background, is_paused, revision,"
                    + " phase, key_columns, last_key, end_key, rows_done, rows_total, batch_rows, rows_per_second, work_ms, due_at_ms, waits_for, problem, format_version";

    private final Session session;
    private final SchemaLocation location;
    private final String table;

    public JobTable(Session session) {
        this(session, session.location());
    }

    /** Reaches the table beside this history through a session that was opened for another. */
    public JobTable(Session session, SchemaLocation location) {
        this.session = session;
        this.location = location;
        this.table = session.names().qualified(location.historySchema(), location.jobsTable());
    }

    public boolean exists() throws SQLException {
        return session.batches() != null && session.hasTable(location.historySchema(), location.jobsTable());
    }

    /** The caller must hold the migration lock. */
    public void createIfMissing() throws SQLException {
        if (exists()) {
            return;
        }
        HistorySyntax types = session.historyAccess().syntax();
        StringBuilder definition = new StringBuilder("CREATE TABLE " + table + " (script " + types.scriptId()
                + " NOT NULL " + session.names().ownKey(location.jobsTable(), "pk") + "PRIMARY KEY");
        for (String column : List.of(
                "applied_order",
                "in_background",
                "is_paused",
                "revision",
                "rows_done",
                "rows_total",
                "batch_rows",
                "rows_per_second",
                "work_ms",
                "due_at_ms",
                "format_version")) {
            definition
                    .append(", ")
                    .append(column)
                    .append(' ')
                    .append(types.integer())
                    .append(" DEFAULT 0 NOT NULL");
        }
        for (String column : List.of("run_id", "follows_row", "checksum", "sent_checksum", "phase")) {
            definition
                    .append(", ")
                    .append(column)
                    .append(' ')
                    .append(types.text())
                    .append("(64)");
        }
        for (String column : List.of(
                "batch_table",
                "key_columns",
                "last_key",
                "end_key",
                "waits_for",
                "problem",
                "error_text",
                "script_text")) {
            definition.append(", ").append(column).append(' ').append(types.longText());
        }
        session.sql().execute(definition + ")" + types.tableOptions());
    }

    /** Returns all jobs in their order. */
    public List<Job> read() throws SQLException {
        List<Job> jobs = new ArrayList<>();
        for (Job job : exists() ? select(" ORDER BY applied_order") : List.<Job>of()) {
            jobs.add(jobs.isEmpty() || job.dueAt() > 0 ? job : job.behind(jobs.get(jobs.size() - 1)));
        }
        return jobs;
    }

    /**
     * Deletes the jobs of scripts that were recorded by other means, and moves a job whose place a row has taken. Returns the
     * jobs as they are then. The caller must hold the migration lock.
     */
    public List<Job> fitTo(List<HistoryRow> rows, List<Job> jobs) throws SQLException {
        long last = LongStream.concat(
                        rows.stream().mapToLong(HistoryRow::order),
                        jobs.stream().mapToLong(Job::order))
                .max()
                .orElse(0);
        List<HistoryWrite> writes = new ArrayList<>();
        for (Job job : jobs) {
            if (rows.stream().anyMatch(row -> row.script().equals(job.script()))) {
                writes.add(delete(job.script()));
            } else if (rows.stream().anyMatch(row -> row.order() == job.order())) {
                writes.add(set(job.script(), "applied_order = ?", ++last));
            }
        }
        session.historyAccess().write(writes);
        return writes.isEmpty() ? jobs : read();
    }

    /** Returns the job, or null. {@code lock} is a clause that locks its row, or "". */
    public @Nullable Job find(String script, String lock) throws SQLException {
        List<Job> jobs = select(" WHERE script = ?" + lock, script);
        return jobs.isEmpty() ? null : jobs.get(0);
    }

    /** Returns the whole text of the job's failure, or "". It may hold SQL and values. */
    public String error(String script) throws SQLException {
        return session.sql().value("SELECT error_text FROM " + table + " WHERE script = ?", script);
    }

    /** Returns the SQL script as it was queued, or "" if it is not kept. */
    public String text(String script) throws SQLException {
        return session.sql().value("SELECT script_text FROM " + table + " WHERE script = ?", script);
    }

    /** Returns the checksum of the statements as the run that has queued them would have sent them. */
    public String sentChecksum(String script) throws SQLException {
        return session.sql().value("SELECT sent_checksum FROM " + table + " WHERE script = ?", script);
    }

    /** Whether the history is still the one in which the job was queued: it has the row before the job, and none for its script. */
    public boolean fitsHistory(Job job) throws SQLException {
        String[] follows =
                job.follows().isEmpty() ? new String[] {"0", ""} : job.follows().split(" ", 2);
        List<String> rows = session.sql()
                .column(
                        "SELECT script FROM " + session.names().qualified(location.historySchema(), location.table())
                                + " WHERE state = 'applied' AND (script = ? OR (applied_order = ? AND run_id = ?))",
                        job.script(),
                        Long.parseLong(follows[0]),
                        follows[1]);
        return !rows.contains(job.script()) && (job.follows().isEmpty() || !rows.isEmpty());
    }

    private List<Job> select(String rest, Object... values) throws SQLException {
        List<Job> jobs = new ArrayList<>();
        for (List<String> row : session.sql().rows("SELECT " + COLUMNS + " FROM " + table + rest, values)) {
            if (number(row, 21) > FORMAT) {
                throw NOTHING_CHANGED.failure(
                        "A newer Pilgrim has queued " + row.get(0) + ", in a form that this one cannot read.",
                        "Use that Pilgrim until the work is finished.");
            }
            JobPosition position = new JobPosition(
                    JobPosition.Phase.valueOf(row.get(9).toUpperCase(Locale.ROOT)),
                    row.get(10),
                    decode(row.get(11)),
                    decode(row.get(12)),
                    number(row, 13),
                    number(row, 14),
                    number(row, 15),
                    number(row, 16),
                    number(row, 17));
            jobs.add(new Job(
                    row.get(0),
                    number(row, 1),
                    row.get(2),
                    row.get(3),
                    row.get(4),
                    row.get(5),
                    number(row, 6) != 0,
                    number(row, 7) != 0,
                    number(row, 8),
                    position,
                    number(row, 18),
                    row.get(19),
                    row.get(20),
                    System.currentTimeMillis()));
        }
        return jobs;
    }

    private static long number(List<String> row, int column) {
        return Long.parseLong(row.get(column));
    }

    /** Writes each part of a key in hex, with a full stop after it, so that any text fits any encoding. */
    private static String encode(List<String> key) {
        return key.stream()
                .map(part -> HexFormat.of().formatHex(part.getBytes(UTF_8)) + ".")
                .collect(Collectors.joining());
    }

    private static List<String> decode(String stored) {
        String[] parts = stored.split("\\.", -1);
        return Arrays.stream(parts, 0, parts.length - 1)
                .map(part -> new String(HexFormat.of().parseHex(part), UTF_8))
                .toList();
    }

    public HistoryWrite insert(
            Script script, long order, String run, String follows, String batchTable, long rowsTotal) {
        return HistoryWrite.of(
                "INSERT INTO " + table
                        + " (script, applied_order, run_id, follows_row, checksum, batch_table, rows_total, phase, format_version) VALUES (?, ?, ?, ?, ?, ?, ?, 'queued', "
                        + FORMAT + ")",
                script.id(),
                order,
                run,
                follows,
                script.checksum(),
                batchTable,
                rowsTotal);
    }

    /** Raises the revision. A later {@link #advance} with {@code touched} then fails if the transaction was lost in between. */
    public HistoryWrite touch(Job job) {
        return unchanged(
                HistoryWrite.of("UPDATE " + table + " SET revision = revision + 1 WHERE script = ?", job.script()),
                job,
                0);
    }

    /** Stores the position, and clears the failure and the wait. */
    public HistoryWrite advance(Job job, boolean touched, JobPosition to, long dueAt) {
        return unchanged(
                HistoryWrite.of(
                        "UPDATE " + table
                                + " SET revision = revision + 1, phase = ?, key_columns = ?, last_key = ?, end_key = ?, rows_done = ?, rows_total = ?,"
                                + " batch_rows = ?, rows_per_second = ?, work_ms = ?, due_at_ms = ?, waits_for = NULL, problem = NULL, error_text = NULL WHERE script = ?",
                        to.phase().name().toLowerCase(Locale.ROOT),
                        to.keyColumns(),
                        encode(to.lastKey()),
                        encode(to.endKey()),
                        to.rowsDone(),
                        to.rowsTotal(),
                        to.batchRows(),
                        to.rowsPerSecond(),
                        to.workMillis(),
                        dueAt,
                        job.script()),
                job,
                touched ? 1 : 0);
    }

    /** Deletes the job, unless it has moved on since it was read. */
    public HistoryWrite deleteUnchanged(Job job) {
        return unchanged(HistoryWrite.of("DELETE FROM " + table + " WHERE script = ?", job.script()), job, 0);
    }

    private static HistoryWrite unchanged(HistoryWrite write, Job job, int ownChanges) {
        return write.and("revision = ?", job.revision() + ownChanges).and("run_id = ?", job.run());
    }

    public HistoryWrite delete(String script) {
        return HistoryWrite.ofAnyRows("DELETE FROM " + table + " WHERE script = ?", script);
    }

    public HistoryWrite leaveToBackground(String script) {
        return set(script, "in_background = 1, due_at_ms = 0");
    }

    /** Says that a worker is there, and what it waits for. "" means that it does not wait. */
    public HistoryWrite noteWait(String script, String reason) {
        return set(
                script,
                "waits_for = ?, due_at_ms = ?",
                session.historyAccess().storable(reason),
                System.currentTimeMillis());
    }

    public HistoryWrite noteFailure(String script, String problem, String error) {
        return set(
                script,
                "waits_for = NULL, problem = ?, error_text = ?",
                session.historyAccess().storable(problem),
                session.historyAccess().storable(error));
    }

    public HistoryWrite pause(String script) {
        return set(script, "is_paused = 1");
    }

    /** Ends a pause, and lets the workers try again after a failure. */
    public HistoryWrite resume(String script) {
        return set(script, "is_paused = 0, problem = NULL, error_text = NULL");
    }

    /** Lets the work go on with this text, in the history as it is now. */
    public HistoryWrite accept(String script, String checksum, String follows) {
        return set(script, "checksum = ?, follows_row = ?, problem = NULL, error_text = NULL", checksum, follows);
    }

    /** Stores the script for releases that lack its file, and the checksum that each worker's statements must have. */
    public HistoryWrite keepText(Script script, String sentChecksum) {
        String text = script.isCode() ? null : script.text();
        return set(
                script.id(),
                "script_text = ?, sent_checksum = ?",
                text == null ? "" : session.historyAccess().storable(text),
                sentChecksum);
    }

    public HistoryWrite rename(String script, String id) {
        return set(script, "script = ?", id);
    }

    private HistoryWrite set(String script, String assignments, Object... values) {
        return HistoryWrite.ofAnyRows(
                "UPDATE " + table + " SET " + assignments + " WHERE script = ?",
                Stream.concat(Arrays.stream(values), Stream.of(script)).toArray());
    }
}
