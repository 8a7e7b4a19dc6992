package dev.pilgrim.internal.dialect.common.jdbc;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A connection, with the few ways in which the engine uses it. */
public final class Sql {
    private final Connection connection;
    private final List<SQLWarning> notices = new ArrayList<>();
    private volatile @Nullable Statement running;
    private volatile long runningSince = System.nanoTime();
    private boolean takesAllResults = true;

    public Sql(Connection connection) {
        this.connection = connection;
    }

    public Connection connection() {
        return connection;
    }

    /** All rows as text, with "" for NULL. */
    public List<List<String>> rows(String query, @Nullable Object... values) throws SQLException {
        try (PreparedStatement statement = watched(prepare(query, Arrays.asList(values)));
                ResultSet result = statement.executeQuery()) {
            List<List<String>> rows = new ArrayList<>();
            int columns = result.getMetaData().getColumnCount();
            while (result.next()) {
                List<String> row = new ArrayList<>(columns);
                for (int column = 1; column <= columns; column++) {
                    row.add(Objects.requireNonNullElse(result.getString(column), ""));
                }
                rows.add(row);
            }
            return rows;
        }
    }

    /** One row with a known number of columns. It spares a start the driver's classes for parameters and metadata. */
    public List<String> row(String query, int columns) throws SQLException {
        try (Statement statement = plain();
                ResultSet result = statement.executeQuery(query)) {
            List<String> row = new ArrayList<>(columns);
            for (boolean found = result.next(); found && row.size() < columns; ) {
                row.add(Objects.requireNonNullElse(result.getString(row.size() + 1), ""));
            }
            return row;
        }
    }

    public List<String> column(String query, @Nullable Object... values) throws SQLException {
        List<String> column = new ArrayList<>();
        for (List<String> row : rows(query, values)) {
            column.add(row.get(0));
        }
        return column;
    }

    /** The first value of the first row, or "". */
    public String value(String query, @Nullable Object... values) throws SQLException {
        List<String> column = column(query, values);
        return column.isEmpty() ? "" : column.get(0);
    }

    public int update(String command, @Nullable Object... values) throws SQLException {
        try (PreparedStatement statement = prepare(command, Arrays.asList(values))) {
            watched(statement);
            return statement.executeUpdate();
        }
    }

    public PreparedStatement prepare(String text, List<@Nullable Object> values) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(text);
        try {
            for (int i = 0; i < values.size(); i++) {
                if (values.get(i) instanceof Number number) {
                    statement.setLong(i + 1, number.longValue());
                } else {
                    statement.setString(i + 1, (String) values.get(i));
                }
            }
            return statement;
        } catch (SQLException e) {
            statement.close();
            throw e;
        }
    }

    public void execute(String command) throws SQLException {
        try (Statement statement = plain()) {
            statement.execute(command);
        }
    }

    /** A statement that sends text as it is written, and that {@link #cancel} reaches. */
    public Statement plain() throws SQLException {
        Statement statement = connection.createStatement();
        statement.setEscapeProcessing(false);
        return watched(statement);
    }

    /** Makes it the statement that {@link #cancel} reaches. */
    public <T extends Statement> T watched(T statement) {
        running = statement;
        restartClock();
        return statement;
    }

    public void restartClock() {
        runningSince = System.nanoTime();
    }

    /** When the last statement was made, by {@link System#nanoTime}. May be asked from any thread. */
    public long runningSince() {
        return runningSince;
    }

    /** May be called from any thread. */
    public void cancel() throws SQLException {
        Statement statement = running;
        // Not even isClosed may be asked first: in Connector/J it waits for the statement to end.
        if (statement != null) {
            statement.cancel();
        }
    }

    public void takeOnlyFirstResults() {
        takesAllResults = false;
    }

    /** Takes all results, since a later error in a batch or a procedure shows only when its result is asked for. */
    public long finish(Statement jdbc, boolean startsWithRows) throws SQLException {
        long changed = 0;
        for (boolean rows = startsWithRows; ; rows = jdbc.getMoreResults()) {
            int count = rows ? 0 : jdbc.getUpdateCount();
            if (rows) {
                drain(jdbc.getResultSet());
            }
            takeNotices(jdbc);
            if (count < 0 || !takesAllResults) {
                return changed + Math.max(count, 0);
            }
            changed += count;
        }
    }

    private static void drain(ResultSet result) throws SQLException {
        try (result) {
            while (result.next()) {
                // A row that is never fetched may never be computed, with its side effects and its errors.
            }
        }
    }

    public void takeNotices(Statement jdbc) throws SQLException {
        for (SQLWarning warning = jdbc.getWarnings(); warning != null; warning = warning.getNextWarning()) {
            notices.add(warning);
        }
        jdbc.clearWarnings();
    }

    public void notice(String text) {
        notices.add(new SQLWarning(text));
    }

    public int noticeCount() {
        return notices.size();
    }

    /** What the server has remarked since the last call. */
    public List<SQLWarning> drainNotices() {
        List<SQLWarning> taken = List.copyOf(notices);
        notices.clear();
        return taken;
    }
}
