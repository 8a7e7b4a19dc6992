package dev.pilgrim.internal.dialect.clickhouse;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.Lease;
import dev.pilgrim.internal.dialect.common.lock.LeaseStore;
import dev.pilgrim.internal.sql.Quoting;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Stores each generation of the lease as an empty table, with the expiry time and the holder in its comment. ClickHouse
 * has no unique keys and no atomic UPDATE, but only one CREATE TABLE of a name succeeds.
 */
record TableLeaseStore(SchemaLocation location, Replication replication) implements LeaseStore {
    @Override
    public Lease read(Sql sql) throws SQLException {
        // Reads the time first, so that a slow answer cannot make a live lease look expired.
        long now = Long.parseLong(sql.value("SELECT toUnixTimestamp64Milli(now64(3))"));
        Map.Entry<Long, String> last = generations(sql).lastEntry();
        if (last == null) {
            return new Lease(0, "", 0, now);
        }
        String[] comment = last.getValue().split(" ", 2);
        return new Lease(
                last.getKey(),
                comment[comment.length - 1],
                comment[0].matches("\\d{1,18}") ? Long.parseLong(comment[0]) : 0,
                now);
    }

    private NavigableMap<Long, String> generations(Sql sql) throws SQLException {
        String prefix = location.lockTable() + "_";
        NavigableMap<Long, String> generations = new TreeMap<>();
        for (List<String> table : sql.rows(
                "SELECT name, comment FROM system.tables WHERE database = ? AND startsWith(name, ?)",
                location.schema(),
                prefix)) {
            if (location.isOwn(table.get(0))) {
                generations.put(Long.parseLong(table.get(0).substring(prefix.length())), table.get(1));
            }
        }
        return generations;
    }

    private String table(long generation) {
        return Quoting.escaped(location.schema(), '`') + "."
                + Quoting.escaped(location.lockTable() + "_" + generation, '`') + replication.onCluster();
    }

    @Override
    public void create(Sql sql) {
        // Nothing to create: having no table means generation 0.
    }

    @Override
    public boolean take(Sql sql, Lease seen, String holder, long expiresAt) throws SQLException {
        long next = seen.generation() + 1;
        sql.execute("CREATE TABLE " + table(next) + " (id Int8) ENGINE = Null COMMENT "
                + Quoting.escaped(expiresAt + " " + holder, '\''));
        // Only the newest generation wins. A slow process may recreate a generation that a later holder has dropped.
        NavigableMap<Long, String> all = generations(sql);
        for (long old : all.headMap(all.lastKey()).keySet()) {
            sql.execute("DROP TABLE IF EXISTS " + table(old));
        }
        return all.lastKey() == next;
    }

    @Override
    public boolean expireAt(Sql sql, long generation, String holder, long expiresAt) throws SQLException {
        boolean stillOurs = read(sql).generation() == generation;
        if (stillOurs) {
            sql.execute("ALTER TABLE " + table(generation) + " MODIFY COMMENT "
                    + Quoting.escaped(expiresAt + " " + holder, '\''));
        }
        return stillOurs;
    }

    @Override
    public void drop(Sql sql) throws SQLException {
        for (long generation : generations(sql).keySet()) {
            sql.execute("DROP TABLE IF EXISTS " + table(generation));
        }
    }
}
