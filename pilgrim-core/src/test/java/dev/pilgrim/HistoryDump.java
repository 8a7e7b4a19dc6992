package dev.pilgrim;

import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A history table as plain SQL that loads without Pilgrim. */
final class HistoryDump {
    private static final String END = ";\n\n";
    private static final Pattern DEFINITION =
            Pattern.compile("(?is)CREATE TABLE (?:\\S*\\.)?(.pilgrim_migrations.)(.*?);\n");
    private static final Set<String> NUMBERS =
            Set.of("applied_order", "duration_ms", "statements_done", "format_version");
    private static final Set<Server> WITH_ESCAPES =
            EnumSet.of(Server.MARIADB, Server.MYSQL, Server.SPANNER, Server.CLICKHOUSE);

    private HistoryDump() {}

    /** The definition comes from a dry run on the empty database. */
    static String of(TestDatabase database, String dryRun) throws SQLException {
        MatchResult definition =
                DEFINITION.matcher(dryRun).results().findFirst().orElseThrow();
        String table = definition.group(1);
        StringBuilder dump = new StringBuilder("CREATE TABLE " + table + definition.group(2) + END);
        try (Connection connection = database.connect();
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("SELECT * FROM " + table + " ORDER BY applied_order")) {
            while (rows.next()) {
                Map<String, String> row = new LinkedHashMap<>();
                for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
                    String column = rows.getMetaData().getColumnName(i).toLowerCase(Locale.ROOT);
                    String value = rows.getString(i);
                    if (value != null) {
                        row.put(column, NUMBERS.contains(column) ? value : literal(database.server(), value));
                    }
                }
                dump.append("INSERT INTO " + table + " (" + String.join(", ", row.keySet()) + ")\nVALUES ("
                        + String.join(", ", row.values()) + ")" + END);
            }
        }
        return dump.toString();
    }

    private static String literal(Server server, String text) {
        return WITH_ESCAPES.contains(server) ? Quoting.escaped(text, '\'') : Quoting.doubled(text, '\'', '\'');
    }

    static void load(TestDatabase database, String dump) throws SQLException {
        try (Connection connection = database.connect();
                Statement statement = connection.createStatement()) {
            for (String command : dump.split(END, -1)) {
                if (!command.isBlank()) {
                    statement.execute(command);
                }
            }
        }
    }
}
