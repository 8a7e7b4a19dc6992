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

/** Wraps a JDBC connection with the few operations that the engine needs. */
public final class Sql {
    private final Connection connection;
    private final List<SQLWarning> notices = new ArrayList<>();
    private volatile @Nullable Statement running;
    private volatile long runningSince = System.nanoTime();
    private boolean takesAllResults = true;
    private @Nullable SQLWarning firstSeen;
    private @Nullable SQLWarning lastSeen;

    public Sql(Connection connection) {
        this.connection = connection;
    }

    public Connection connection() {
        return connection;
    }

    /** Returns all rows as text, with "" for NULL. */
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

    /**
     * Returns one row with a known number of columns. Unlike {@link #rows}, this does not load the driver's classes for
     * parameters and metadata, which saves time at startup.
     */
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

    /** Returns the first value of the first row, or "" if there is no row. */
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

    /** Creates a statement that sends its text unchanged, and that {@link #cancel} can cancel. */
    public Statement plain() throws SQLException {
        Statement statement = connection.createStatement();
        statement.setEscapeProcessing(false);
        return watched(statement);
    }

    /** Registers the statement as the one that {@link #cancel} cancels. */
    public <T extends Statement> T watched(T statement) {
        running = statement;
        restartClock();
        return statement;
    }

    public void restartClock() {
        runningSince = System.nanoTime();
    }

    /**
     * Returns the {@link System#nanoTime} at which the last statement was created or the clock was restarted. Any
     * thread may call this.
     */
    public long runningSince() {
        return runningSince;
    }

    /** Cancels the running statement. Any thread may call this. */
    public void cancel() throws SQLException {
        Statement statement = running;
        // Do not call isClosed first: in Connector/J it blocks until the statement ends.
        if (statement != null) {
            statement.cancel();
        }
    }

    public void takeOnlyFirstResults() {
        takesAllResults = false;
    }

    /**
     * Reads all results, and returns the number of changed rows. A later error in a batch or a procedure appears only
     * when its result is read.
     */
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
                // Fetch every row: the server may never compute an unfetched row, with its side effects and errors.
            }
        }
    }

    public synchronized void takeNotices(Statement jdbc) throws SQLException {
        notices.addAll(unseen(jdbc));
        jdbc.clearWarnings();
    }

    /** Returns the new notices of the running statement. Another thread may call this, if the driver allows that. */
    public synchronized List<SQLWarning> noticesSoFar() {
        Statement statement = running;
        try {
            return statement == null ? List.of() : unseen(statement);
        } catch (SQLException closed) {
            return List.of();
        }
    }

    @SuppressWarnings("ReferenceEquality") // the same chain of the same statement
    private List<SQLWarning> unseen(Statement jdbc) throws SQLException {
        SQLWarning first = jdbc.getWarnings();
        List<SQLWarning> unseen = new ArrayList<>();
        SQLWarning warning = lastSeen != null && first == firstSeen ? lastSeen.getNextWarning() : first;
        for (; warning != null; warning = warning.getNextWarning()) {
            unseen.add(warning);
            firstSeen = first;
            lastSeen = warning;
        }
        return unseen;
    }

    public void notice(String text) {
        notices.add(new SQLWarning(text));
    }

    public int noticeCount() {
        return notices.size();
    }

    /** Returns the server's notices since the last call. */
    public List<SQLWarning> drainNotices() {
        List<SQLWarning> taken = List.copyOf(notices);
        notices.clear();
        return taken;
    }
}
