package dev.pilgrim.testing;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Translates the contract suite's plain SQL for Spanner and ClickHouse. Each table's first column becomes its key. */
public final class PlainSql {
    private static final Pattern TABLE = Pattern.compile("(CREATE TABLE \\S+ )\\((\\w+)([^;\n]*)\\)(?=;|\n|$)");

    private PlainSql() {}

    public static String on(Server server, String sql) {
        if (server != Server.SPANNER && server != Server.CLICKHOUSE) {
            return sql;
        }
        String both = sql.replaceAll("(DELETE FROM \\w+)(?=;|$)", "$1 WHERE TRUE")
                .replaceAll("(ALTER TABLE \\w+ ADD) (?=[a-z])", "$1 COLUMN ");
        return server == Server.SPANNER ? spanner(both) : clickHouse(both);
    }

    private static String tables(String sql, String key) {
        return TABLE.matcher(sql)
                .replaceAll(table -> Matcher.quoteReplacement(table.group(1) + "(" + table.group(2)
                        + table.group(3).replace(" PRIMARY KEY", "") + ")" + key + "(" + table.group(2) + ")"));
    }

    private static String spanner(String sql) {
        return tables(sql, " PRIMARY KEY ")
                .replaceAll("\\bINT\\b", "INT64")
                .replace("VARCHAR(", "STRING(")
                .replaceAll("(INSERT INTO \\w+) VALUES", "$1 (id) VALUES")
                .replaceAll(
                        "(CREATE VIEW \\w+) AS SELECT id FROM (\\w+)",
                        "$1 SQL SECURITY INVOKER AS SELECT $2.id FROM $2");
    }

    private static String clickHouse(String sql) {
        return tables(sql, " ENGINE = MergeTree ORDER BY ")
                .replaceAll(", FOREIGN KEY \\(\\w+\\) REFERENCES \\w+ \\(\\w+\\)", "")
                .replaceAll("^UPDATE (\\w+) SET (.*)", "ALTER TABLE $1 UPDATE $2 SETTINGS mutations_sync = 2");
    }
}
