package dev.pilgrim.internal.history;

import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A table of the scripts that Pilgrim has reverted and that another tool's table still lists. Without this table they
 * would look like scripts that the other tool has applied since. The table is created on first use. A script in
 * Pilgrim's history counts as applied, whatever this table says.
 */
public final class TombstoneTable {
    private final Session session;
    private final String table;

    public TombstoneTable(Session session) {
        this.session = session;
        this.table = session.names().besideHistory(session.location().goneTable());
    }

    public boolean exists() throws SQLException {
        return ExternalHistoryTable.find(session, session.location().goneTable()) != null;
    }

    public Set<String> read() throws SQLException {
        ExternalHistoryTable found =
                ExternalHistoryTable.find(session, session.location().goneTable());
        List<Map<String, String>> rows = found == null ? null : found.rowsIfReadable(session, List.of("script"));
        return rows == null
                ? Set.of()
                : rows.stream().map(row -> row.getOrDefault("script", "")).collect(Collectors.toSet());
    }

    public String definition() {
        HistorySyntax types = session.historyAccess().syntax();
        return "CREATE TABLE " + table + types.afterName() + " (script " + types.scriptId()
                + (types.keysOnColumns()
                        ? " NOT NULL "
                                + session.names().ownKey(session.location().goneTable(), "pk") + "PRIMARY KEY)"
                        : " NOT NULL)")
                + types.tableOptions();
    }

    public List<HistoryWrite> add(String script) {
        return List.of(remove(script), HistoryWrite.of("INSERT INTO " + table + " (script) VALUES (?)", script));
    }

    public HistoryWrite remove(String script) {
        return HistoryWrite.ofAnyRows("DELETE FROM " + table + " WHERE script = ?", script);
    }
}
