package dev.pilgrim.internal.dialect.clickhouse;

import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/**
 * Waits for a statement's mutations. The server answers before the rows are changed, and a script must not count as
 * applied until then.
 */
final class Mutations {
    private static final long POLL_MILLIS = 100;

    private final Sql sql;
    private volatile boolean stopped;

    private record Mutation(String id, boolean done, String fault) {}

    Mutations(Sql sql) {
        this.sql = sql;
    }

    long await(SqlStatement statement, StatementRunner.Sending sending) throws SQLException {
        stopped = false;
        Set<String> earlier = ids(of(statement));
        long rows = sending.send();
        Set<String> seen = new HashSet<>();
        while (true) {
            List<Mutation> own = of(statement).stream()
                    .filter(mutation -> !earlier.contains(mutation.id()))
                    .toList();
            // A finished mutation stays in the list, so a missing mutation was killed.
            if (!ids(own).containsAll(seen)) {
                throw new SQLException("The statement's mutation was killed, and may have changed only some rows.");
            }
            seen.addAll(ids(own));
            List<Mutation> open =
                    own.stream().filter(mutation -> !mutation.done()).toList();
            if (open.isEmpty()) {
                return rows;
            }
            String fault = open.stream().map(Mutation::fault).collect(Collectors.joining());
            if (stopped || !fault.isEmpty()) {
                throw new SQLException("The mutation " + open.get(0).id()
                        + " has not finished; the server goes on with it until KILL MUTATION. " + fault);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
        }
    }

    private static Set<String> ids(List<Mutation> mutations) {
        return mutations.stream().map(Mutation::id).collect(Collectors.toSet());
    }

    /**
     * Returns the mutations of this database, and of other databases' tables that the statement names. All of this
     * database counts, since a view can lead to tables that the statement does not name.
     */
    private List<Mutation> of(SqlStatement statement) throws SQLException {
        return sql
                .rows(
                        "SELECT database, table, mutation_id, toString(is_done), latest_fail_reason, toString(database = currentDatabase()) FROM system.mutations")
                .stream()
                .filter(row ->
                        row.get(5).equals("1") || (statement.mentions(row.get(0)) && statement.mentions(row.get(1))))
                .map(row -> new Mutation(
                        row.get(0) + "." + row.get(1) + "/" + row.get(2),
                        row.get(3).equals("1"),
                        row.get(4)))
                .toList();
    }

    void stopWaiting() {
        stopped = true;
    }
}
