package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.BatchTable.KeyColumn;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.parser.Name;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Batches on SQLite, where a transaction that writes has the whole file to itself. */
final class SqliteBatches extends BatchAccess {
    private static final String KEYS = """
            SELECT '', name, '', '' FROM (SELECT * FROM pragma_table_info(?1, ?2) WHERE pk > 0 ORDER BY pk)
            UNION ALL SELECT * FROM (SELECT l.name, i.name, '', '' FROM pragma_index_list(?1, ?2) l, pragma_index_info(l.name, ?2) i
              WHERE l."unique" AND NOT l.partial AND NOT EXISTS (SELECT 1 FROM pragma_index_info(l.name, ?2) p
                WHERE p.cid NOT IN (SELECT cid FROM pragma_table_info(?1, ?2) WHERE "notnull")) ORDER BY l.name, i.seqno)""";

    private SqliteBatches(Session session) {
        super(session);
    }

    /** Returns the supertype, so that the JVM can verify the caller without loading this class. */
    static BatchAccess of(Session session) {
        return new SqliteBatches(session);
    }

    @Override
    public @Nullable BatchTable table(Name name) throws SQLException {
        String schema = schemaOf(name);
        if (sql.value("SELECT 1 FROM pragma_table_info(?, ?)", name.name(), schema)
                .isEmpty()) {
            return null;
        }
        String table = session.names().qualified(schema, name.name());
        List<KeyColumn> key = firstKey(sql.rows(KEYS, name.name(), schema));
        // SQLite allows NULL in a primary key, and no range holds such a row.
        String hasNull = key.stream()
                .map(column -> session.names().quote(column.name()) + " IS NULL")
                .collect(Collectors.joining(" OR "));
        boolean hasNulls = !key.isEmpty()
                && !sql.row("SELECT 1 FROM " + table + " WHERE " + hasNull + " LIMIT 1", 1)
                        .isEmpty();
        return new BatchTable(
                table, List.of(), key, "", hasNulls ? "some of its rows have NULL in their key" : null, List.of());
    }

    @Override
    public String asText(KeyColumn column) {
        return "quote(" + session.names().quote(column.name()) + ")";
    }

    @Override
    public String literal(KeyColumn column, String text) throws SQLException {
        return checked(text, "-?[\\d.]+(e[-+]?\\d+)?|X'\\p{XDigit}*'|'([^']++|'')*+'");
    }

    @Override
    public void waitForLocks(boolean waits) {}

    @Override
    public String forUpdate(boolean waits) {
        return "";
    }
}
