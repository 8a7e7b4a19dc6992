package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Combines the commands that end a script. On PostgreSQL, round trips are most of the cost of a small script. */
final class OneRoundTrip {
    private OneRoundTrip() {}

    /** Sends the commands and the writes in one round trip. */
    static void send(Sql sql, String commands, List<HistoryWrite> writes) throws SQLException {
        StringBuilder text = new StringBuilder(commands);
        List<@Nullable Object> values = new ArrayList<>();
        for (HistoryWrite write : writes) {
            text.append("; ").append(write.sql());
            values.addAll(write.values());
        }
        try (PreparedStatement statement = sql.prepare(text.toString(), values)) {
            // The last command is the only SELECT, so the results after its rows are the update counts of the writes.
            boolean rows = statement.execute();
            while (!rows) {
                rows = statement.getMoreResults();
            }
            for (HistoryWrite write : writes) {
                statement.getMoreResults();
                write.check(statement.getUpdateCount());
            }
        }
    }
}
