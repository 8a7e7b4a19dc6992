package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.BatchTable;
import dev.pilgrim.internal.dialect.BatchTable.KeyColumn;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.parser.Name;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Batches on PostgreSQL. */
final class PostgresBatches extends BatchAccess {
    private static final String TABLE = """
            SELECT c.oid, n.nspname, c.relname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
            WHERE c.oid = COALESCE(pg_catalog.to_regclass(?), pg_catalog.to_regclass(?))""";
    private static final String KEYS = """
            SELECT i.indexrelid, a.attname, a.attgenerated, COALESCE((SELECT collname FROM pg_catalog.pg_collation WHERE oid = a.attcollation), '')
            FROM pg_catalog.pg_index i, pg_catalog.unnest(i.indkey) WITH ORDINALITY k(attnum, n), pg_catalog.pg_attribute a
            WHERE i.indrelid = ?::oid AND a.attrelid = i.indrelid AND a.attnum = k.attnum AND k.n <= i.indnkeyatts
              AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL
              AND NOT EXISTS (SELECT FROM pg_catalog.pg_attribute WHERE attrelid = i.indrelid AND attnum = ANY (i.indkey[0:i.indnkeyatts - 1]) AND NOT attnotnull)
            ORDER BY i.indisprimary DESC, i.indexrelid, k.n""";
    private static final String FAMILY = """
            WITH RECURSIVE below(id) AS (SELECT ?::regclass::oid UNION SELECT inhrelid FROM pg_catalog.pg_inherits, below WHERE inhparent = id),
              above(id) AS (SELECT ?::regclass::oid UNION SELECT inhparent FROM pg_catalog.pg_inherits, above WHERE inhrelid = id)
            SELECT relname FROM pg_catalog.pg_class WHERE oid IN (TABLE below UNION TABLE above)""";
    private static final String TRIGGERS =
            "SELECT 'fires the trigger ' || tgname FROM pg_catalog.pg_trigger WHERE tgrelid = ?::oid AND NOT tgisinternal AND tgenabled IN ('O', 'A') AND tgtype & 17 = 17 ORDER BY 1";

    private PostgresBatches(Session session) {
        super(session);
    }

    /** Returns the supertype, so that the JVM can verify the caller without loading this class. */
    static BatchAccess of(Session session) {
        return new PostgresBatches(session);
    }

    @Override
    public @Nullable BatchTable table(Name name) throws SQLException {
        // Names the schema first, since behind a pooler the scripts' search path holds only within their transactions.
        String qualified = session.names().qualified(schemaOf(name), name.name());
        List<List<String>> found = sql.rows(
                TABLE,
                qualified,
                name.isQualified() ? qualified : session.names().quote(name.name()));
        if (found.isEmpty()) {
            return null;
        }
        String oid = found.get(0).get(0);
        List<KeyColumn> key = firstKey(sql.rows(KEYS, oid));
        return new BatchTable(
                session.names().qualified(found.get(0).get(1), found.get(0).get(2)),
                List.of(),
                key,
                "",
                key.stream().anyMatch(column -> !column.type().isBlank()) ? GENERATED_KEY : null,
                sql.column(TRIGGERS, oid));
    }

    @Override
    public String asText(KeyColumn column) {
        return session.names().quote(column.name()) + "::text";
    }

    @Override
    public String literal(KeyColumn column, String text) {
        return Quoting.postgresLiteral(text);
    }

    @Override
    public void begin(boolean hidesNewRows) throws SQLException {
        sql.connection().setAutoCommit(false);
        sql.execute("SET TRANSACTION ISOLATION LEVEL " + (hidesNewRows ? "REPEATABLE READ" : "READ COMMITTED"));
        session.transactions().begin();
        // Without row security a query fails where a policy would hide rows from it.
        sql.execute("SET LOCAL row_security = off; SET LOCAL extra_float_digits = 3; SET LOCAL jit = off");
    }

    /** Gives up long before the server looks for a deadlock, in which it could choose the other transaction. */
    @Override
    public void waitForLocks(boolean waits) throws SQLException {
        sql.execute("SET LOCAL lock_timeout = " + (waits ? 3000 : 20));
    }

    @Override
    public String forUpdate(boolean waits) {
        return " FOR NO KEY UPDATE" + (waits ? "" : " NOWAIT");
    }

    @Override
    public List<String> tablesWithSameRows(BatchTable table) throws SQLException {
        return sql.column(FAMILY, table.name(), table.name());
    }

    @Override
    public long estimateRows(BatchTable table) throws SQLException {
        Matcher rows = Pattern.compile(" rows=(\\d{1,18}) ")
                .matcher(sql.row("EXPLAIN SELECT 1 FROM " + table.name(), 1).get(0));
        return rows.find() ? Long.parseLong(rows.group(1)) : 0;
    }
}
