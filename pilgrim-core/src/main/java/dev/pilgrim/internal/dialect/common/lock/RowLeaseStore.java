package dev.pilgrim.internal.dialect.common.lock;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stores the lease as the only row of a table, on a database whose UPDATE is atomic.
 *
 * @param findTable a query that takes a schema name and a table name, and returns a row if that table exists
 * @param creation the commands that create the table with an expired row; they change nothing if both exist
 * @param now an expression for the server's time in milliseconds
 */
public record RowLeaseStore(SchemaLocation location, String table, String findTable, List<String> creation, String now)
        implements LeaseStore {
    @Override
    public @Nullable Lease read(Sql sql) throws SQLException {
        List<String> row =
                sql.value(findTable, location.schema(), location.lockTable()).isEmpty()
                        ? List.of()
                        : sql.row("SELECT generation, holder, expires_at, " + now + " FROM " + table, 4);
        return row.isEmpty()
                ? null
                : new Lease(
                        Long.parseLong(row.get(0)), row.get(1), Long.parseLong(row.get(2)), Long.parseLong(row.get(3)));
    }

    @Override
    public void create(Sql sql) throws SQLException {
        for (String command : creation) {
            sql.execute(command);
        }
    }

    @Override
    public boolean take(Sql sql, Lease seen, String holder, long expiresAt) throws SQLException {
        return sql.update(
                        "UPDATE " + table
                                + " SET generation = ?, holder = ?, expires_at = ? WHERE generation = ? AND expires_at = ?",
                        seen.generation() + 1,
                        holder,
                        expiresAt,
                        seen.generation(),
                        seen.expiresAt())
                == 1;
    }

    @Override
    public boolean expireAt(Sql sql, long generation, String holder, long expiresAt) throws SQLException {
        return sql.update("UPDATE " + table + " SET expires_at = ? WHERE generation = ?", expiresAt, generation) == 1;
    }

    @Override
    public void drop(Sql sql) throws SQLException {
        sql.execute("DROP TABLE IF EXISTS " + table);
    }
}
