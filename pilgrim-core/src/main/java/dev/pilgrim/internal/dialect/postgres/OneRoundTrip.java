package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Saves round trips at the end of a script, which on PostgreSQL are most of the cost of a small one. */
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
            // The commands end in their only SELECT, so the writes' counts are what follows its rows.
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
