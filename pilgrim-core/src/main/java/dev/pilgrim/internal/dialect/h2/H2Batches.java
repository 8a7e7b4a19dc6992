package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.BatchTable.KeyColumn;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.parser.Name;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Batches on H2. */
final class H2Batches extends BatchAccess {
    private static final String KEYS = """
            SELECT i.INDEX_NAME, c.COLUMN_NAME, DATA_TYPE_SQL(c.TABLE_SCHEMA, c.TABLE_NAME, 'TABLE', c.DTD_IDENTIFIER), '', c.IS_NULLABLE
            FROM INFORMATION_SCHEMA.INDEXES i JOIN INFORMATION_SCHEMA.INDEX_COLUMNS p ON p.INDEX_SCHEMA = i.INDEX_SCHEMA AND p.INDEX_NAME = i.INDEX_NAME
            JOIN INFORMATION_SCHEMA.COLUMNS c ON c.TABLE_SCHEMA = i.TABLE_SCHEMA AND c.TABLE_NAME = i.TABLE_NAME AND c.COLUMN_NAME = p.COLUMN_NAME
            WHERE i.TABLE_SCHEMA = ? AND i.TABLE_NAME = ? AND i.INDEX_TYPE_NAME IN ('PRIMARY KEY', 'UNIQUE INDEX')
            ORDER BY i.INDEX_TYPE_NAME, i.INDEX_NAME, p.ORDINAL_POSITION""";

    private H2Batches(Session session) {
        super(session);
    }

    /** Returns the supertype, so that the JVM can verify the caller without loading this class. */
    static BatchAccess of(Session session) {
        return new H2Batches(session);
    }

    @Override
    public @Nullable BatchTable table(Name name) throws SQLException {
        for (List<String> found : sql.rows(
                "SELECT TABLE_SCHEMA, TABLE_NAME FROM INFORMATION_SCHEMA.TABLES WHERE UPPER(TABLE_SCHEMA) = UPPER(?) AND UPPER(TABLE_NAME) = UPPER(?)",
                schemaOf(name),
                name.name())) {
            if (session.syntax().objectName(found.get(1), true).equals(name.name())) {
                List<List<String>> parts = sql.rows(KEYS, found.get(0), found.get(1));
                List<String> withNulls = parts.stream()
                        .filter(part -> part.get(4).equals("YES"))
                        .map(part -> part.get(0))
                        .toList();
                parts.removeIf(part -> withNulls.contains(part.get(0)));
                return new BatchTable(
                        session.names().qualified(found.get(0), found.get(1)),
                        List.of(),
                        firstKey(parts),
                        "",
                        null,
                        List.of());
            }
        }
        return null;
    }

    @Override
    public String asText(KeyColumn column) {
        String name = session.names().quote(column.name());
        return column.type().startsWith("BINARY") ? "RAWTOHEX(" + name + ")" : "CAST(" + name + " AS VARCHAR)";
    }

    @Override
    public String literal(KeyColumn column, String text) throws SQLException {
        return column.type().startsWith("BINARY")
                ? "X'" + checked(text, "\\p{XDigit}*") + "'"
                : "CAST(" + Quoting.doubled(text, '\'', '\'') + " AS " + column.type() + ")";
    }

    @Override
    public String compare(List<KeyPart> key, String operator) throws SQLException {
        return compareByColumn(key, operator);
    }

    @Override
    public void waitForLocks(boolean waits) throws SQLException {
        session.connectionState().limitLockWaits(Duration.ofMillis(waits ? 3000 : 20));
    }

    @Override
    public String forUpdate(boolean waits) {
        return " FOR UPDATE";
    }
}
