package dev.pilgrim.internal.history;

import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.NameQuoter;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import java.sql.SQLException;

/** The statements that create and drop a history table. */
final class HistoryDdl {
    // An extra column whose presence shows that the table has had rows. It holds no data, and queries for rows ignore
    // it.
    static final String HAS_HAD_ROWS = "has_had_rows";

    private final Session session;

    HistoryDdl(Session session) {
        this.session = session;
    }

    String dropping(String table) {
        return "DROP TABLE " + table + session.historyAccess().syntax().afterName();
    }

    String definition(String table, boolean hasHadRows) throws SQLException {
        return definition(table, (hasHadRows ? hasHadRowsColumn() : "") + scriptsSchemaColumn());
    }

    String hasHadRowsColumn() {
        return "  " + HAS_HAD_ROWS + " " + session.historyAccess().syntax().integer()
                + session.historyAccess().syntax().nullable() + ",\n";
    }

    String scriptsSchemaColumn() throws SQLException {
        SchemaLocation location = session.location();
        return location.keepsHistoryApart()
                ? "  " + History.SCRIPTS_SCHEMA + " "
                        + session.historyAccess().syntax().text() + "(256) DEFAULT "
                        + session.client().literal(location.schema()) + ",\n"
                : "";
    }

    /**
     * Returns the CREATE TABLE statement of the draft table, which is later renamed to the history table. Its
     * constraints keep their names, so a timestamp keeps them distinct from those of the next draft.
     */
    String definitionOfDraft() throws SQLException {
        String draft = session.location().draftTable();
        return definition(
                session.names().besideHistory(draft),
                draft + "_" + System.currentTimeMillis(),
                hasHadRowsColumn() + scriptsSchemaColumn());
    }

    String definition(String table, String spareColumns) {
        return definition(table, session.location().table(), spareColumns);
    }

    private String definition(String table, String keyPrefix, String spareColumns) {
        NameQuoter names = session.names();
        HistorySyntax types = session.historyAccess().syntax();
        String integer = types.integer();
        String text = types.text();
        String nullable = types.nullable();
        return "CREATE TABLE " + table + types.afterName() + " (\n"
                + "  applied_order " + integer
                + (types.keysOnColumns()
                        ? " NOT NULL " + names.ownKey(keyPrefix, "pk") + "PRIMARY KEY,\n"
                        : " NOT NULL,\n")
                + "  script " + types.scriptId()
                + (types.keysOnColumns()
                        ? " NOT NULL " + names.ownKey(keyPrefix, "script") + "UNIQUE,\n"
                        : " NOT NULL,\n")
                + "  checksum " + text + "(64) NOT NULL,\n"
                + "  state " + text + "(16) NOT NULL,\n"
                + "  applied_by " + text + "(256) NOT NULL,\n"
                + "  applied_at " + types.timestamp() + " NOT NULL,\n"
                + "  duration_ms " + integer + " NOT NULL,\n"
                + "  run_id " + text + "(32) NOT NULL,\n"
                + "  active_run " + text + "(32)" + nullable + ",\n"
                + "  statements_done " + integer + nullable + ",\n"
                + "  done_checksum " + text + "(64)" + nullable + ",\n"
                + "  stop_checksum " + text + "(64)" + nullable + ",\n"
                + "  resume_mode " + text + "(16)" + nullable + ",\n"
                + "  problem " + text + "(2000)" + nullable + ",\n"
                + "  kind " + text + "(16) NOT NULL,\n"
                + "  origin " + text + "(600)" + nullable + ",\n"
                + "  format_version " + integer + " NOT NULL,\n"
                + spareColumns + "  script_text "
                + types.longText() + nullable + "\n"
                + ")" + types.tableOptions();
    }
}
