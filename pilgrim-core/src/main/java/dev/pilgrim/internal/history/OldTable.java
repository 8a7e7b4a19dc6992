package dev.pilgrim.internal.history;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads another tool's history table. It is never written. */
public final class OldTable {
    private OldTable() {}

    /** Its rows, with columns in lower case and "" for NULL; null if there is no such table. */
    public static @Nullable List<Map<String, String>> read(Session session, String name, List<String> columns)
            throws SQLException {
        for (String schema : new LinkedHashSet<>(
                List.of(session.place().historySchema(), session.place().schema()))) {
            for (String spelling :
                    new LinkedHashSet<>(List.of(name, name.toLowerCase(Locale.ROOT), name.toUpperCase(Locale.ROOT)))) {
                if (session.hasTable(schema, spelling)) {
                    return rows(session, schema, spelling, columns);
                }
            }
        }
        return null;
    }

    public static List<Map<String, String>> rows(Session session, String schema, String name, List<String> required)
            throws SQLException {
        try (Statement statement = session.sql().plain();
                ResultSet result = statement.executeQuery(
                        "SELECT * FROM " + session.names().qualified(schema, name))) {
            List<String> columns = new ArrayList<>();
            for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                columns.add(result.getMetaData().getColumnLabel(column).toLowerCase(Locale.ROOT));
            }
            if (!columns.containsAll(required)) {
                throw new PilgrimException(
                        "The table " + name + " is not a history of that layout's tool: it lacks one of the columns "
                                + required + ". Nothing was changed.",
                        "Check the `layout` and `adopt-table` settings.");
            }
            List<Map<String, String>> rows = new ArrayList<>();
            while (result.next()) {
                Map<String, String> row = new HashMap<>();
                for (int column = 1; column <= columns.size(); column++) {
                    row.put(columns.get(column - 1), Objects.requireNonNullElse(result.getString(column), ""));
                }
                rows.add(row);
            }
            return rows;
        }
    }
}
