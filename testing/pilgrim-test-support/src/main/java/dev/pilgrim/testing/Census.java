package dev.pilgrim.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One line that describes a schema: counts of its objects and rows, and a hash of its tables, columns and indexes. */
public final class Census {
    private static final Pattern HISTORY = Pattern.compile(
            "(?i)pilgrim_.*|databasechangelog.*|flyway_schema_history|schema_migrations|goose_db_version|gorp_migrations");
    private static final String RELATION = " FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace";
    private static final String USERS = " WHERE nspname !~ '^(pg_|information_schema$)'";
    // Each query gives kind, schema, table and detail.
    private static final List<String> POSTGRES = List.of(
            "SELECT CASE WHEN relkind IN ('r', 'p') THEN 'tables' ELSE 'views' END, nspname, relname, ''" + RELATION
                    + USERS + " AND relkind IN ('r', 'p', 'v', 'm')",
            "SELECT 'columns', nspname, relname, attname || ' ' || format_type(atttypid, atttypmod)"
                    + " || CASE WHEN attnotnull THEN ' not null' ELSE ' null' END" + RELATION
                    + " JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped" + USERS,
            "SELECT 'indexes', nspname, c.relname, i.relname || CASE WHEN indisvalid THEN '' ELSE ' invalid' END"
                    + RELATION + " JOIN pg_index ON indrelid = c.oid JOIN pg_class i ON i.oid = indexrelid" + USERS,
            "SELECT 'triggers', nspname, relname, tgname" + RELATION + " JOIN pg_trigger ON tgrelid = c.oid" + USERS
                    + " AND NOT tgisinternal",
            "SELECT 'routines', nspname, proname, '' FROM pg_proc p JOIN pg_namespace n ON n.oid = pronamespace" + USERS
                    + " AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = p.oid AND deptype = 'e')");
    private static final List<String> MARIADB = List.of(
            "SELECT IF(table_type = 'VIEW', 'views', 'tables'), '', table_name, '' FROM information_schema.tables"
                    + " WHERE table_schema = DATABASE() AND table_type <> 'SEQUENCE'",
            "SELECT 'columns', '', table_name, CONCAT(column_name, ' ', column_type, IF(is_nullable = 'NO', ' not null', ' null'))"
                    + " FROM information_schema.columns WHERE table_schema = DATABASE()",
            "SELECT DISTINCT 'indexes', '', table_name, index_name FROM information_schema.statistics WHERE table_schema = DATABASE()",
            "SELECT 'triggers', '', event_object_table, trigger_name FROM information_schema.triggers WHERE trigger_schema = DATABASE()",
            "SELECT 'routines', '', routine_name, '' FROM information_schema.routines WHERE routine_schema = DATABASE()");
    private static final List<String> SQLITE = List.of(
            "SELECT type || 's', '', tbl_name, '' FROM sqlite_master WHERE type <> 'index' AND name NOT GLOB 'sqlite_*'",
            "SELECT 'columns', '', t.name, c.name || ' ' || lower(c.type) || iif(c.\"notnull\", ' not null', ' null')"
                    + " FROM sqlite_master t, pragma_table_xinfo(t.name) c WHERE t.type = 'table'",
            "SELECT 'indexes', '', t.name, i.name FROM sqlite_master t, pragma_index_list(t.name) i WHERE t.type = 'table'");

    private record Item(String kind, String schema, String table, String line) {}

    private Census() {}

    public static String of(TestDatabase database) {
        List<String> queries = switch (database.server()) {
            case POSTGRES -> POSTGRES;
            case SQLITE -> SQLITE;
            default -> MARIADB;
        };
        List<Item> items = new ArrayList<>();
        for (String query : queries) {
            for (String line : database.query(query)) {
                String[] parts = line.split("\t", 4);
                if (!HISTORY.matcher(parts[2]).matches()) {
                    items.add(new Item(parts[0], parts[1], parts[2], line));
                }
            }
        }
        List<Item> tables =
                items.stream().filter(item -> item.kind().equals("tables")).toList();
        items.removeIf(item -> item.kind().equals("columns")
                && tables.stream()
                        .noneMatch(table -> table.schema().equals(item.schema())
                                && table.table().equals(item.table())));
        StringBuilder census = new StringBuilder();
        for (String kind : List.of("tables", "columns", "indexes", "views", "routines", "triggers")) {
            census.append(kind + "="
                    + items.stream().filter(item -> item.kind().equals(kind)).count() + " ");
        }
        return census + "rows="
                + tables.stream().mapToLong(table -> rows(database, table)).sum() + " hash=" + hash(items);
    }

    private static long rows(TestDatabase database, Item table) {
        String name = database.server() == Server.POSTGRES
                ? "ONLY \"" + table.schema() + "\".\"" + table.table() + "\""
                : "`" + table.table() + "`";
        return Long.parseLong(database.value("SELECT COUNT(*) FROM " + name));
    }

    private static String hash(List<Item> items) {
        String lines = items.stream()
                .filter(item -> List.of("tables", "columns", "indexes").contains(item.kind()))
                .map(Item::line)
                .sorted()
                .collect(Collectors.joining("\n"));
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(lines.getBytes(UTF_8)), 0, 6);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
