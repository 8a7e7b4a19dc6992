package dev.pilgrim.test.internal;

import dev.pilgrim.api.PilgrimException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Copies a database inside the server, from each object's last definition. So a long history of changes costs nothing. */
final class MysqlCopy {
    private static final String KEEP_VALUES = "SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES'";

    private final Commands commands;
    private final String from;
    private final String to;

    private record Definition(String sql, String mode, String collation) {}

    /** The connection is in the database {@code from}. */
    MysqlCopy(Commands commands, String from, String to) {
        this.commands = commands;
        this.from = from;
        this.to = to;
    }

    void run() throws SQLException {
        commands.execute(KEEP_VALUES + ", foreign_key_checks = 0, time_zone = '+00:00', sql_quote_show_create = 1");
        String collation = commands.column("SELECT @@collation_database").get(0);
        // A column's default may draw from a sequence.
        List<List<String>> tables = list(
                "table_name, table_type",
                "tables",
                "table_schema",
                "AND table_name <> '" + MysqlStorage.COMPLETE + "' ORDER BY table_type <> 'SEQUENCE', table_name");
        List<String> creations = new ArrayList<>();
        List<Definition> views = new ArrayList<>();
        Map<String, List<String>> columns = new LinkedHashMap<>();
        for (List<String> table : tables) {
            List<String> shown = show("TABLE", table.get(0));
            if (table.get(1).equals("VIEW")) {
                views.add(new Definition(shown.get(1), "", shown.get(3)));
            } else {
                refuseHistory(table.get(0), table.get(1));
                creations.add(shown.get(1));
                columns.put(table.get(0), new ArrayList<>());
            }
        }
        for (List<String> column : list(
                "table_name, column_name",
                "columns",
                "table_schema",
                "AND COALESCE(generation_expression, '') = '' ORDER BY ordinal_position")) {
            columns.getOrDefault(column.get(0), new ArrayList<>()).add(quoted(column.get(1)));
        }
        List<Definition> programs = programs();

        commands.execute("CREATE DATABASE " + to + " COLLATE " + collation);
        commands.execute("USE " + to);
        for (String creation : creations) {
            commands.execute(creation.replace(from, to));
        }
        for (Map.Entry<String, List<String>> table : columns.entrySet()) {
            String names = String.join(", ", table.getValue());
            commands.execute("INSERT INTO " + quoted(table.getKey()) + " (" + names + ") SELECT " + names + " FROM "
                    + from + "." + quoted(table.getKey()));
        }
        for (Definition program : programs) {
            create(program);
        }
        createInAnyOrder(views);
    }

    /** Triggers come after the rows, so that none fires, and in the order in which they fire. */
    private List<Definition> programs() throws SQLException {
        List<Definition> programs = new ArrayList<>();
        for (List<String> routine :
                list("routine_type, routine_name", "routines", "routine_schema", "ORDER BY routine_type")) {
            List<String> shown = show(routine.get(0), routine.get(1));
            programs.add(new Definition(shown.get(2), shown.get(1), shown.get(4)));
        }
        for (List<String> trigger : list("trigger_name", "triggers", "trigger_schema", "ORDER BY action_order")) {
            List<String> shown = show("TRIGGER", trigger.get(0));
            programs.add(new Definition(shown.get(2), shown.get(1), shown.get(4)));
        }
        for (List<String> event : list("event_name", "events", "event_schema", "")) {
            List<String> shown = show("EVENT", event.get(0));
            programs.add(new Definition(shown.get(3), shown.get(1), shown.get(5)));
        }
        return programs;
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

    /** One view may read another. */
    private void createInAnyOrder(List<Definition> views) throws SQLException {
        for (List<Definition> left = views; !left.isEmpty(); ) {
            List<Definition> failed = new ArrayList<>();
            for (Definition view : left) {
                try {
                    create(view);
                } catch (SQLException e) {
                    failed.add(view);
                    if (failed.size() == left.size()) {
                        throw e;
                    }
                }
            }
            left = failed;
        }
    }

    private void create(Definition definition) throws SQLException {
        commands.execute(
                "SET sql_mode = '" + definition.mode() + "', collation_connection = '" + definition.collation() + "'");
        commands.execute(definition.sql().replace(from, to));
    }

    private List<List<String>> list(String columns, String view, String schemaColumn, String rest) throws SQLException {
        return commands.rows("SELECT " + columns + " FROM information_schema." + view + " WHERE " + schemaColumn
                + " = '" + from + "' " + rest);
    }

    private List<String> show(String kind, String name) throws SQLException {
        return commands.rows("SHOW CREATE " + kind + " " + quoted(name)).get(0);
    }

    static String quoted(String name) {
        return "`" + name.replace("`", "``") + "`";
    }
}
