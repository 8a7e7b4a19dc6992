package dev.pilgrim.internal.dialect;

import java.sql.SQLException;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The rows of a table whose key is above {@code after}, and at most {@code upTo}. An empty list is no bound. */
public record KeyRange(BatchAccess access, BatchTable table, List<String> after, List<String> upTo) {
    /** Returns the condition, with each column qualified by the label unless that is "". */
    public String condition(String label) throws SQLException {
        StringJoiner bounds = new StringJoiner(" AND ", "(", ")").setEmptyValue("(1 = 1)");
        if (!after.isEmpty()) {
            bounds.add(access.compare(parts(label, after), ">"));
        }
        if (!upTo.isEmpty()) {
            bounds.add(access.compare(parts(label, upTo), "<="));
        }
        return bounds.toString();
    }

    /** Returns the query for these columns of the rows, in the order of the key. */
    public String query(String columns, boolean isDescending) throws SQLException {
        // The label keeps ORDER BY from meaning a column of the select list.
        return "SELECT " + columns + " FROM " + access.byKey(table, "b") + " WHERE " + condition("b") + " ORDER BY "
                + columns("b").stream()
                        .map(column -> column + (isDescending ? " DESC" : ""))
                        .collect(Collectors.joining(", "));
    }

    /** Returns the key of one row as text, or an empty list if the range has too few rows. */
    public List<String> keyAt(long offset, boolean isDescending, String lock) throws SQLException {
        String texts = table.key().stream().map(access::asText).collect(Collectors.joining(", "));
        return access.sql.row(
                query(texts, isDescending) + " LIMIT 1 OFFSET " + offset + lock,
                table.key().size());
    }

    public long count(long limit) throws SQLException {
        return access.count(table, condition(""), limit);
    }

    private List<String> columns(String label) {
        return table.key().stream()
                .map(column -> (label.isEmpty() ? "" : label + ".")
                        + access.session.names().quote(column.name()))
                .toList();
    }

    private List<BatchAccess.KeyPart> parts(String label, List<String> texts) {
        List<String> names = columns(label);
        return IntStream.range(0, texts.size())
                .mapToObj(i -> new BatchAccess.KeyPart(table.key().get(i), names.get(i), texts.get(i)))
                .toList();
    }
}
