package dev.pilgrim.internal.dialect.clickhouse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Scripts for ClickHouse's client. An update or delete of a history row is a mutation, which the script waits for. */
final class ClickHouseClient extends ClientScriptSyntax.WithoutTransactions {
    // With its escapes, a text must fit the server's default max_query_size of 256 KiB.
    private static final int LONGEST_TEXT_BYTES = 100_000;
    private static final String WAIT =
            " SETTINGS mutations_sync = 2, mutations_execute_nondeterministic_on_initiator = 1";

    private final String quotedDatabase;

    ClickHouseClient(String quotedDatabase) {
        this.quotedDatabase = quotedDatabase;
    }

    @Override
    public String beforeScript() {
        return command("USE " + quotedDatabase);
    }

    @Override
    protected HistoryWrite spelled(HistoryWrite write, String table) {
        String rest = write.sql().substring(write.sql().indexOf(table) + table.length());
        List<@Nullable Object> values = new ArrayList<>(write.values());
        values.replaceAll(value ->
                value instanceof String text && text.getBytes(UTF_8).length > LONGEST_TEXT_BYTES ? null : value);
        return new HistoryWrite(
                write.isInsert()
                        ? write.sql()
                                .replace(") VALUES (", ") SETTINGS async_insert = 0, insert_deduplicate = 0 VALUES (")
                        : "ALTER TABLE " + table
                                + (rest.startsWith(" SET ") ? " UPDATE " + rest.substring(5) : " DELETE" + rest) + WAIT,
                values);
    }
}
