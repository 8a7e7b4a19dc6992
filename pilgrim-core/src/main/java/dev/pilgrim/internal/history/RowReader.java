package dev.pilgrim.internal.history;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.dialect.HistoryAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads full rows from an existing history table, and explains why a table cannot be read. */
final class RowReader {
    private final Session session;

    RowReader(Session session) {
        this.session = session;
    }

    /**
     * Reads all rows, in pages if the database needs that. Some drivers buffer a whole result, at twice the size of its
     * rows.
     */
    List<HistoryRow> readInPages() throws SQLException {
        int size = session.historyAccess().rowsPerQuery();
        String limit = size == 0 ? "" : " LIMIT " + size;
        List<HistoryRow> page = select("", List.of(), limit);
        if (size == 0 || page.size() < size) {
            return page;
        }
        // If another run moves a row between two page queries, keep only the row's later position.
        Map<String, HistoryRow> rows = new LinkedHashMap<>();
        while (true) {
            for (HistoryRow row : page) {
                rows.remove(row.script());
                rows.put(row.script(), row);
            }
            if (page.size() < size) {
                return new ArrayList<>(rows.values());
            }
            page = select(" WHERE applied_order > " + page.get(size - 1).order(), List.of(), limit);
        }
    }

    /**
     * Reads the rows after a lock timeout, while another run writes to the table. A row with uncommitted changes is
     * returned as running.
     */
    List<HistoryRow> readBesideWriter(SQLException failure) throws SQLException {
        HistoryAccess.Hints hints = session.historyAccess().besideWriter();
        if (hints == null
                || session.statements().classify(failure) != StatementRunner.Failure.LOCK_TIMEOUT
                || session.lock().holder() == null) {
            throw failure;
        }
        Map<String, HistoryRow> rows = new LinkedHashMap<>();
        for (HistoryRow row : select(hints.uncommitted(), List.of())) {
            rows.put(row.script(), row.isRunning() ? row : row.with(RowState.APPLYING, Progress.NONE));
        }
        select(hints.committed(), List.of()).forEach(row -> rows.put(row.script(), row));
        return List.copyOf(rows.values());
    }

    List<HistoryRow> select(String condition, List<@Nullable Object> values) throws SQLException {
        return select(condition, values, "");
    }

    private List<HistoryRow> select(String condition, List<@Nullable Object> values, String limit) throws SQLException {
        String query = "SELECT format_version, applied_order, script, checksum, state, run_id, applied_by, "
                + session.historyAccess().syntax().appliedAtAsText()
                + ", duration_ms, statements_done, done_checksum, resume_mode, stop_checksum, problem, kind, origin, active_run FROM "
                + session.names().historyTable() + condition + " ORDER BY applied_order" + limit;
        try (PreparedStatement statement =
                        session.sql().prepare(session.historyAccess().toRead(query, !values.isEmpty()), values);
                ResultSet result = statement.executeQuery()) {
            List<HistoryRow> rows = new ArrayList<>();
            while (result.next()) {
                rows.add(row(result));
            }
            return rows;
        } catch (SQLException e) {
            if (session.statements().classify(e) != StatementRunner.Failure.LOCK_TIMEOUT) {
                refuseOtherTable(e);
            }
            throw e;
        }
    }

    /**
     * Maps the current result row. Strings are interned, since many rows share a run and a user, and a squash's header
     * holds the same ids and checksums.
     */
    private HistoryRow row(ResultSet result) throws SQLException {
        requireKnown(result.getLong(1));
        String state = result.getString(5);
        boolean applied = state.equals("applied");
        String kind = result.getString(15);
        String origin = Objects.requireNonNullElse(result.getString(16), "").intern();
        RowNotes notes = origin.isEmpty() ? RowNotes.NONE : RowNotes.fromColumn(origin);
        RowState rowState = applied ? RowState.APPLIED : known(RowState.class, state);
        return new HistoryRow(
                result.getLong(2),
                result.getString(3).intern(),
                kind.equals("sql") ? RowKind.SQL : known(RowKind.class, kind),
                result.getString(4).intern(),
                rowState,
                result.getString(6).intern(),
                applied && notes.trying() == null ? Progress.NONE : progress(result),
                result.getString(7).intern(),
                result.getString(8),
                result.getLong(9),
                RowNotes.originIn(origin),
                notes,
                rowState.isRunning() || (notes.trying() != null && result.getString(17) != null));
    }

    private Progress progress(ResultSet result) throws SQLException {
        return new Progress(
                new Checkpoint(result.getInt(10), Objects.requireNonNullElse(result.getString(11), "")),
                known(ResumeMode.class, Objects.requireNonNullElse(result.getString(12), "auto")),
                result.getString(13),
                StopPoint.fromColumn(result.getString(14)));
    }

    private <E extends Enum<E>> E known(Class<E> type, String value) {
        try {
            return Enum.valueOf(type, value.toUpperCase(Locale.ROOT));
        } catch (IllegalArgumentException e) {
            throw NOTHING_CHANGED.failure(
                    "The history table " + session.names().historyTable() + " holds the value `"
                            + Excerpt.line(value, 20) + "`, which Pilgrim never writes.",
                    "Undo the edit to that table.");
        }
    }

    private void requireKnown(long format) {
        if (format > History.FORMAT) {
            throw NOTHING_CHANGED.failure(
                    "The history table " + session.names().historyTable() + " has format " + format
                            + ", and this Pilgrim knows formats up to " + History.FORMAT + ".",
                    "Use a newer Pilgrim.");
        }
    }

    /**
     * Throws if a read failed because the table is not a Pilgrim history or has a newer format. Otherwise returns
     * normally.
     */
    void refuseOtherTable(SQLException failure) {
        Set<String> columns = Set.of();
        try {
            columns = History.columns(session, session.names().historyTable());
            if (columns.contains("format_version")) {
                requireKnown(Long.parseLong("0"
                        + session.sql()
                                .value("SELECT MAX(format_version) FROM "
                                        + session.names().historyTable())));
            }
        } catch (SQLException | NumberFormatException e) {
            failure.addSuppressed(e);
        }
        if (!columns.isEmpty() && !columns.containsAll(List.of("format_version", "applied_order", "resume_mode"))) {
            throw NOTHING_CHANGED.failure(
                    "The table " + session.names().historyTable() + " is not a history of Pilgrim's.",
                    "Choose another name with the `table` setting.");
        }
    }
}
