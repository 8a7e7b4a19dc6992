package dev.pilgrim.internal.flyway.history;

import dev.pilgrim.internal.dialect.NameQuoter;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.flyway.dialect.FlywayAccess;
import dev.pilgrim.internal.flyway.script.FlywayHistory;
import dev.pilgrim.internal.flyway.script.FlywayName;
import dev.pilgrim.internal.flyway.script.FlywayScript;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;

/** Builds the statements that change Flyway's history table as Flyway would. */
public final class FlywayHistoryWriter {
    static final List<String> COLUMNS = List.of(
            "installed_rank",
            "version",
            "description",
            "type",
            "script",
            "checksum",
            "installed_by",
            "execution_time",
            "success");
    private static final int LONGEST_PATH = 1000;
    private static final String BASELINE = "<< Flyway Baseline >>";

    private final NameQuoter names;
    private final FlywayAccess.Types types;
    private final String table;
    private final String user;
    private final boolean hasEmptyText;

    public FlywayHistoryWriter(Session session, FlywayAccess access, String table, String user) throws SQLException {
        this.hasEmptyText = access.hasEmptyText();
        this.names = session.names();
        this.types = access.types();
        this.table = table;
        this.user = user;
    }

    String table() {
        return table;
    }

    /** Inserts a script's row. The statement computes the rank itself, since a script may have changed the table. */
    public HistoryWrite insert(FlywayScript script, String checksum, long millis, boolean succeeded) {
        String path = script.path();
        return insert(
                nextRank(),
                script.name(),
                script.type(),
                path.length() <= LONGEST_PATH ? path : "..." + path.substring(3, LONGEST_PATH),
                checksum,
                millis,
                succeeded);
    }

    public HistoryWrite baseline(FlywaySettings settings) {
        FlywayName name =
                new FlywayName('V', settings.baselineVersion(), settings.text("baselinedescription", BASELINE));
        return insert("COUNT(*) + 1", name, "BASELINE", name.description(), "", 0, true);
    }

    /** Inserts the SCHEMA row, which tells Flyway's clean command that it may drop these schemas. */
    public HistoryWrite schemasCreated(List<String> schemas) {
        return insert(
                "COUNT(*)",
                new FlywayName('R', "", "<< Flyway Schema Creation >>"),
                "SCHEMA",
                schemas.stream().map(names::quote).collect(Collectors.joining(",")),
                "",
                0,
                true);
    }

    private HistoryWrite insert(
            String rank, FlywayName name, String type, String path, String checksum, long millis, boolean succeeded) {
        String columns = COLUMNS.stream().map(names::quote).collect(Collectors.joining(", "));
        return HistoryWrite.of(
                "INSERT INTO " + table + " (" + columns + ") SELECT " + rank + ", ?, ?, ?, ?, " + number(checksum)
                        + ", ?, "
                        + Math.min(millis, Integer.MAX_VALUE) + ", " + (succeeded ? types.yes() : types.no())
                        + " FROM " + table + " WHERE " + names.quote("installed_rank") + " > 0",
                name.isRepeatable() ? null : name.versionText(),
                description(name),
                type,
                path,
                user);
    }

    /** Updates a row to show the script as applied, with its current description, type and checksum. */
    public HistoryWrite align(String rank, FlywayScript script, String checksum) {
        return HistoryWrite.of(
                "UPDATE " + table + " SET " + names.quote("description") + " = ?, " + names.quote("type") + " = ?, "
                        + names.quote("checksum") + " = " + number(checksum) + ", " + names.quote("success") + " = "
                        + types.yes()
                        + " WHERE " + names.quote("installed_rank") + " = " + number(rank),
                description(script.name()),
                script.type());
    }

    public HistoryWrite fail(String rank) {
        return HistoryWrite.ofAnyRows("UPDATE " + table + " SET " + names.quote("success") + " = " + types.no()
                + " WHERE " + names.quote("installed_rank") + " = " + number(rank));
    }

    public HistoryWrite deleteFailed() {
        return HistoryWrite.ofAnyRows("DELETE FROM " + table + " WHERE " + names.quote("success") + " = " + types.no());
    }

    /** Inserts the row with which Flyway's repair says that a script's file is gone. */
    public HistoryWrite markDeleted(FlywayHistory.Listing listing) {
        return insert(
                nextRank(), listing.name(), "DELETE", listing.column("script"), listing.column("checksum"), 0, true);
    }

    private String nextRank() {
        return "COALESCE(MAX(" + names.quote("installed_rank") + "), 0) + 1";
    }

    public HistoryWrite delete(FlywayName name) {
        String where = "DELETE FROM " + table + " WHERE " + names.quote("version");
        return name.isRepeatable()
                ? HistoryWrite.ofAnyRows(
                        where + " IS NULL AND " + names.quote("description") + " = ?", description(name))
                : HistoryWrite.ofAnyRows(
                        where + " = ? AND " + names.quote("type") + " <> 'BASELINE'", name.versionText());
    }

    private String description(FlywayName name) {
        return name.description().isEmpty() && !hasEmptyText ? FlywayHistory.NO_DESCRIPTION : name.storedDescription();
    }

    /** Formats a number or NULL as a SQL literal. A NULL parameter would need a type. */
    private static String number(String text) {
        return text.isEmpty() ? "NULL" : Integer.toString(Integer.parseInt(text));
    }
}
