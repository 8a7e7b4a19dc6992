package dev.pilgrim.internal.history;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Creates and reads the history table. */
public final class History {
    /** The format version. Each row stores it, so that the table needs no extra metadata row. */
    static final int FORMAT = 1;

    /**
     * An extra column of a history table that is in another schema than the scripts. Its default value names the
     * scripts' schema.
     */
    public static final String SCRIPTS_SCHEMA = "scripts_schema";

    private final Session session;
    private boolean exists;

    public History(Session session) {
        this.session = session;
        this.exists = session.foundTable();
    }

    /** Looks for the table again, since another run may have created it. */
    public void refresh() throws SQLException {
        exists = exists
                || session.hasTable(
                        session.location().historySchema(), session.location().table());
        if (exists) {
            session.historyAccess().await();
        }
    }

    public void drop() throws SQLException {
        session.sql().execute(ddl().dropping(session.names().historyTable()));
        exists = false;
    }

    public boolean exists() {
        return exists;
    }

    public void createIfMissing() throws SQLException {
        if (!exists) {
            session.sql().execute(definition(session.names().historyTable()));
            exists = true;
        }
    }

    /**
     * Whether the table is known to have had rows, even if it is empty. An empty table left by a failed first run has
     * had none, and so does not count as a history.
     */
    public boolean hasHadRows() throws SQLException {
        return exists && columns(session, session.names().historyTable()).contains(HistoryDdl.HAS_HAD_ROWS);
    }

    /** Returns the statements that drop the table, and those beside it that do not go with the scripts' schema. None if it does not exist. */
    public List<String> commandsToDrop() {
        List<String> commands = new ArrayList<>();
        for (String side : exists
                        && session.batches() != null
                        && session.location().keepsHistoryApart()
                ? List.of(session.location().jobsTable(), session.location().attemptTable())
                : List.<String>of()) {
            commands.add("DROP TABLE IF EXISTS " + session.names().besideHistory(side));
        }
        commands.addAll(exists ? List.of(ddl().dropping(session.names().historyTable())) : List.of());
        return commands;
    }

    /**
     * Returns the statement that recreates the table in a database that was emptied on purpose. The new table is marked
     * as having had rows, and has a {@code scripts_schema} column unless the existing table lacks that column.
     */
    public String commandToRecreate() throws SQLException {
        boolean apart =
                !exists || columns(session, session.names().historyTable()).contains(SCRIPTS_SCHEMA);
        return ddl().definition(
                        session.names().historyTable(),
                        ddl().hasHadRowsColumn() + (apart ? ddl().scriptsSchemaColumn() : ""));
    }

    /**
     * Creates the table and its first rows atomically, replacing an existing empty table. An empty table left by a
     * crash would wrongly mean that nothing is applied.
     */
    public void createWith(Function<HistoryWriter, List<HistoryWrite>> rows) throws SQLException {
        if (session.capabilities().has(Capability.TRANSACTIONAL_DDL)) {
            session.transactions()
                    .runAsOne(
                            exists
                                    ? List.of(
                                            ddl().dropping(session.names().historyTable()),
                                            ddl().definition(session.names().historyTable(), true))
                                    : List.of(ddl().definition(session.names().historyTable(), true)),
                            rows.apply(new HistoryWriter(session)));
        } else {
            String draft = session.location().draftTable();
            dropDraft();
            session.sql().execute(ddl().definitionOfDraft());
            session.transactions()
                    .runAsOne(
                            List.of(),
                            rows.apply(
                                    new HistoryWriter(session, session.names().besideHistory(draft))));
            if (exists) {
                drop();
            }
            session.sql()
                    .execute(session.names().rename(draft, session.location().table()));
        }
        exists = true;
    }

    /** Drops the draft that a killed run has left, of this table or of the old tool's. Fails for any other table of that name. */
    public void dropDraft() throws SQLException {
        String draft = session.names().besideHistory(session.location().draftTable());
        if (session.hasTable(
                session.location().historySchema(), session.location().draftTable())) {
            Set<String> columns = columns(session, draft);
            if (!columns.contains("resume_mode") && !columns.contains("installed_rank")) {
                throw NOTHING_CHANGED.failure(
                        "Pilgrim needs the name " + draft + " for a moment, and another table has it.",
                        "Rename that table, or set `table`.");
            }
            session.sql().execute(ddl().dropping(draft));
        }
    }

    /** Changes the history in one transaction. The caller must hold the migration lock. */
    public void record(List<HistoryWrite> writes) throws SQLException {
        if (!writes.isEmpty()) {
            createIfMissing();
            session.transactions().runAsOne(List.of(), writes);
        }
    }

    /** Returns the CREATE TABLE statement for a schema dump, without the extra columns that depend on one database. */
    public String portableDefinition(String table) {
        return ddl().definition(table, "");
    }

    public String definition(String table) throws SQLException {
        return ddl().definition(table, false);
    }

    /** Returns the schema whose scripts the history table lists, or "" if the table does not record that schema. */
    public static String scriptsSchemaOf(Session session, String schema, String table) throws SQLException {
        String name = session.names().qualified(schema, table);
        return columns(session, name).contains(SCRIPTS_SCHEMA)
                ? session.sql()
                        .value("SELECT " + SCRIPTS_SCHEMA + " FROM " + name
                                + " WHERE applied_order = (SELECT MIN(applied_order) FROM " + name + ")")
                : "";
    }

    /** Reads all rows in the order of application. */
    public List<HistoryRow> read() throws SQLException {
        try {
            return exists ? reader().readInPages() : List.of();
        } catch (SQLException e) {
            return reader().readBesideWriter(e);
        }
    }

    /**
     * Like {@link #read}, for a startup that only checks whether anything is due. The user, time and duration are left
     * blank, unless an unfinished or otherwise unusual row forces a full read.
     */
    public List<HistoryRow> readBriefly() throws SQLException {
        List<HistoryRow> rows = new ArrayList<>();
        try (Statement statement = session.sql().plain();
                ResultSet result = statement.executeQuery(session.historyAccess()
                        .toRead(
                                "SELECT script, checksum, CASE WHEN state <> 'applied' OR format_version > " + FORMAT
                                        + " OR origin LIKE '%" + RowNotes.KEPT + "' OR origin LIKE '%:%' THEN state"
                                        + " WHEN origin LIKE '" + RowNotes.EARLIER
                                        + "%' THEN origin WHEN kind <> 'sql' THEN kind END FROM "
                                        + session.names().historyTable()
                                        + " ORDER BY applied_order",
                                false))) {
            while (result.next()) {
                String unusual = result.getString(3);
                boolean hasNotes = unusual != null && unusual.startsWith(RowNotes.EARLIER);
                if (unusual != null
                        && !hasNotes
                        && !List.of("repeatable", "java", "squash", "external").contains(unusual)) {
                    return read();
                }
                RowKind kind = unusual == null
                        ? RowKind.SQL
                        : hasNotes ? RowKind.REPEATABLE : RowKind.valueOf(unusual.toUpperCase(Locale.ROOT));
                rows.add(new HistoryRow(
                        rows.size() + 1L,
                        result.getString(1),
                        kind,
                        result.getString(2),
                        RowState.APPLIED,
                        "",
                        Progress.NONE,
                        "",
                        "",
                        0,
                        "",
                        unusual != null && hasNotes ? RowNotes.fromColumn(unusual) : RowNotes.NONE,
                        false));
            }
            return rows;
        } catch (SQLException e) {
            if (session.statements().classify(e) != StatementRunner.Failure.LOCK_TIMEOUT) {
                reader().refuseOtherTable(e);
            }
            return reader().readBesideWriter(e);
        }
    }

    public @Nullable HistoryRow find(String script) throws SQLException {
        List<HistoryRow> rows = reader().select(" WHERE script = ?", List.of(script));
        return rows.isEmpty() ? null : rows.get(0);
    }

    /** Whether the given run has claimed the script's row. */
    public boolean isClaimed(String script, String run) throws SQLException {
        return !session.sql()
                .value(
                        "SELECT 1 FROM " + session.names().historyTable() + " WHERE script = ? AND active_run = ?",
                        script,
                        run)
                .isEmpty();
    }

    /** The script's text as it was applied, or null if it was too large to keep. */
    public @Nullable String text(String script) throws SQLException {
        String text = !exists
                ? ""
                : session.sql()
                        .value(
                                "SELECT script_text FROM " + session.names().historyTable() + " WHERE script = ?",
                                script);
        return text.isEmpty() ? null : text;
    }

    public static Set<String> columns(Session session, String table) throws SQLException {
        Set<String> columns = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        try (Statement statement = session.sql().plain();
                ResultSet result = statement.executeQuery("SELECT * FROM " + table + " WHERE 1 = 0")) {
            for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                columns.add(result.getMetaData().getColumnName(column));
            }
        }
        return columns;
    }

    // Both helpers below are created on demand, so that a startup with nothing to do loads neither class.
    private HistoryDdl ddl() {
        return new HistoryDdl(session);
    }

    private RowReader reader() {
        return new RowReader(session);
    }
}
