package dev.pilgrim.test.internal;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.mysql.MysqlLexer;
import dev.pilgrim.internal.dialect.mysql.schema.MysqlDefinitions;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Copies a database within the server, from each object's current definition. So a long history of changes takes no
 * extra time.
 */
final class MysqlCopier {
    private final SqlRunner commands;
    private final String from;
    private final String to;

    /** Takes a connection whose current database is {@code from}. */
    MysqlCopier(SqlRunner commands, String from, String to) {
        this.commands = commands;
        this.from = from;
        this.to = to;
    }

    void run() throws SQLException {
        MysqlDefinitions definitions = new MysqlDefinitions(
                new Sql(commands.connection()), MysqlLexer::new, Set.of(MysqlStorage.COMPLETE), to);
        Map<String, List<String>> columns = new LinkedHashMap<>();
        for (List<String> table : list(
                "table_name, table_type",
                "tables",
                "table_type <> 'VIEW' AND table_name <> '" + MysqlStorage.COMPLETE + "'")) {
            refuseHistory(table.get(0), table.get(1));
            columns.put(table.get(0), new ArrayList<>());
        }
        for (List<String> column : list(
                "table_name, column_name",
                "columns",
                "COALESCE(generation_expression, '') = '' ORDER BY ordinal_position")) {
            columns.getOrDefault(column.get(0), new ArrayList<>()).add(quoted(column.get(1)));
        }
        commands.execute("CREATE DATABASE " + to + " COLLATE "
                + commands.column("SELECT @@collation_database").get(0));
        commands.execute("USE " + to);
        for (String command : definitions.tables()) {
            commands.execute(command);
        }
        for (Map.Entry<String, List<String>> table : columns.entrySet()) {
            String names = String.join(", ", table.getValue());
            commands.execute("INSERT INTO " + quoted(table.getKey()) + " (" + names + ") SELECT " + names + " FROM "
                    + from + "." + quoted(table.getKey()));
        }
        for (String command : definitions.code()) {
            commands.execute(command);
        }
    }

    private void refuseHistory(String table, String type) throws SQLException {
        if (type.equals("SYSTEM VERSIONED")
                && commands.finds("SELECT 1 FROM DUAL WHERE (SELECT COUNT(*) FROM " + quoted(table)
                        + " FOR SYSTEM_TIME ALL) > (SELECT COUNT(*) FROM " + quoted(table) + ")")) {
            throw new PilgrimException(
                    "The table " + table + " has old versions of rows, which a copy would not have.",
                    "Remove them in a script for tests, with DELETE HISTORY.");
        }
    }

    private List<List<String>> list(String columns, String view, String condition) throws SQLException {
        return commands.rows("SELECT " + columns + " FROM information_schema." + view
                + " WHERE table_schema = DATABASE() AND " + condition);
    }

    static String quoted(String name) {
        return "`" + name.replace("`", "``") + "`";
    }
}
