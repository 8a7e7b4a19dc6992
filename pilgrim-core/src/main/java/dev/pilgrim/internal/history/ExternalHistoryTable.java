package dev.pilgrim.internal.history;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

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

/** Finds and reads another tool's history table. */
public record ExternalHistoryTable(String schema, String name) {
    private static final int SQL_SERVER_DENIED = 229;

    /** Finds the table by its name as given, in lower case or in upper case. Returns null if there is no such table. */
    public static @Nullable ExternalHistoryTable find(Session session, String name) throws SQLException {
        for (String schema : new LinkedHashSet<>(
                List.of(session.location().historySchema(), session.location().schema()))) {
            for (String spelling :
                    new LinkedHashSet<>(List.of(name, name.toLowerCase(Locale.ROOT), name.toUpperCase(Locale.ROOT)))) {
                if (session.hasTable(schema, spelling)) {
                    return new ExternalHistoryTable(schema, spelling);
                }
            }
        }
        return null;
    }

    /** Like {@link #rows}, but returns null if the user may not read the table or a required column is missing. */
    public @Nullable List<Map<String, String>> rowsIfReadable(Session session, List<String> required)
            throws SQLException {
        if (!session.inventory().mayRead(schema, name)) {
            return null;
        }
        try {
            return rows(session, schema, name, required);
        } catch (PilgrimException anotherKindOfTable) {
            return null;
        } catch (SQLException e) {
            // Treat only access errors as "unreadable". Any other failure says nothing about the table's content.
            if (isDenial(e)) {
                return null;
            }
            throw e;
        }
    }

    /** Returns the table's rows, with column names in lower case and "" for NULL. */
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
                throw NOTHING_CHANGED.failure(
                        "The table " + name + " is not a history of that layout's tool: it lacks one of the columns "
                                + required + ".",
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

    /** Whether the error says that this user may not use or create a table. */
    public static boolean isDenial(SQLException error) {
        return String.valueOf(error.getSQLState()).matches("42.*|90096") || error.getErrorCode() == SQL_SERVER_DENIED;
    }
}
