package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.BatchTable.KeyColumn;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.parser.BatchStatement;
import dev.pilgrim.internal.sql.parser.Name;
import java.sql.SQLException;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds a table's key, and writes the SQL that passes the table in ranges of that key. The server compares all keys: Java
 * only carries their text from one query to the next.
 */
public abstract class BatchAccess {
    protected static final String GENERATED_KEY =
            "the server computes its key, so an update could move a row into a later batch";

    protected final Session session;
    protected final Sql sql;

    protected BatchAccess(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    /** Returns the table that a script means by this name, or null if there is none. */
    public abstract @Nullable BatchTable table(Name name) throws SQLException;

    /** Returns an expression for the column's value as text, from which {@link #literal} makes the same value again. */
    public abstract String asText(KeyColumn column);

    public abstract String literal(KeyColumn column, String text) throws SQLException;

    /**
     * Begins the transaction of a batch.
     *
     * @param hidesNewRows whether all statements must see the same rows, even if another session inserts one meanwhile
     */
    public void begin(boolean hidesNewRows) throws SQLException {
        session.transactions().begin();
    }

    /** Makes the transaction wait a few seconds for a lock, or give up at once. */
    public abstract void waitForLocks(boolean waits) throws SQLException;

    /** Returns the clause that locks the rows of a query. */
    public abstract String forUpdate(boolean waits);

    /** Locks what the statement needs beyond the rows of its range, on a server that cannot limit a wait otherwise. */
    public void lockMore(BatchTable table, BatchStatement statement, KeyRange range) throws SQLException {}

    /** Returns the table as a query over a range of its key names it. */
    public String byKey(BatchTable table, String label) {
        return table.name() + " " + label;
    }

    /** Returns the names of the table's partitions, and of the tables of which it is one. */
    public List<String> tablesWithSameRows(BatchTable table) throws SQLException {
        return List.of();
    }

    /** Returns the server's estimate of the number of rows, or 0. */
    public long estimateRows(BatchTable table) throws SQLException {
        return 0;
    }

    /** One column of a key, as a query names it, with a value in the form of {@link #asText}. */
    public record KeyPart(KeyColumn column, String name, String text) {}

    /** Returns the comparison of a key with a value. The operator is {@code >} or {@code <=}. */
    public String compare(List<KeyPart> key, String operator) throws SQLException {
        StringJoiner names = new StringJoiner(", ", "(", ")");
        StringJoiner literals = new StringJoiner(", ", "(", ")");
        for (KeyPart part : key) {
            names.add(part.name());
            literals.add(literal(part.column(), part.text()));
        }
        return names + " " + operator + " " + literals;
    }

    protected String compare(KeyPart part, String operator) throws SQLException {
        return part.name() + " " + operator + " " + literal(part.column(), part.text());
    }

    /** Writes the comparison column by column, for a server that uses no index to compare rows. */
    protected final String compareByColumn(List<KeyPart> key, String operator) throws SQLException {
        KeyPart first = key.get(0);
        if (key.size() == 1) {
            return compare(first, operator);
        }
        String side = operator.substring(0, 1);
        return compare(first, side + "=") + " AND (" + compare(first, side) + " OR " + compare(first, "=") + " AND "
                + compareByColumn(key.subList(1, key.size()), operator) + ")";
    }

    /** Whether a rollback undoes all that the statement does. */
    public final boolean rollsBack(SqlStatement statement) throws SQLException {
        return !session.transactions().hasTablesWithoutRollback()
                || session.transactions().rollsBack(statement);
    }

    /** Returns false if this key sorts last, and the server still finds a row above it. A row that was inserted meanwhile does not count. */
    public final boolean isHighest(BatchTable table, List<String> key) throws SQLException {
        KeyRange all = new KeyRange(this, table, List.of(), List.of());
        String texts = table.key().stream().map(this::asText).collect(Collectors.joining(", "));
        String above = new KeyRange(this, table, key, List.of()).condition("a");
        List<String> top = sql.row(
                all.query(texts + ", (SELECT 1 FROM " + table.name() + " a WHERE " + above + " LIMIT 1)", true)
                        + " LIMIT 1",
                key.size() + 1);
        return top.isEmpty()
                || !top.subList(0, key.size()).equals(key)
                || top.get(key.size()).isEmpty();
    }

    /** Counts the rows for which the condition holds, but no further than the limit. */
    public final long count(BatchTable table, String condition, long limit) throws SQLException {
        return Long.parseLong(sql.row(
                        "SELECT count(*) FROM (SELECT 1 AS one FROM " + table.name() + " WHERE " + condition + " LIMIT "
                                + limit + ") some_rows",
                        1)
                .get(0));
    }

    protected final String schemaOf(Name name) {
        return name.isQualified() ? name.schema() : session.location().schema();
    }

    /** Returns the first of the keys in these rows. Each row is an index's name, and a column's name, type and collation. */
    protected static List<KeyColumn> firstKey(List<List<String>> rows) {
        return rows.stream()
                .filter(row -> row.get(0).equals(rows.get(0).get(0)))
                .map(row -> new KeyColumn(row.get(1), row.get(2), row.get(3)))
                .toList();
    }

    /** Returns the text if it has the form of a literal. A stored position must not become other SQL. */
    protected static String checked(String text, String form) throws SQLException {
        if (!text.matches(form)) {
            throw new SQLException("The stored position of the batches does not fit the type of the table's key.");
        }
        return text;
    }
}
