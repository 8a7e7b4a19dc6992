package dev.pilgrim.internal.dialect.sqlite;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.schema.CheckModel;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.ForeignKeyModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.KeyModel;
import dev.pilgrim.internal.schema.ObjectName;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.schema.TableModel;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads SQLite's catalog. SQLite keeps checks, collations and generated columns only in a table's SQL text. */
final class SqliteCatalog {
    private final Session session;
    private final Sql sql;

    SqliteCatalog(Session session) {
        this.session = session;
        this.sql = session.sql();
    }

    SchemaModel read() throws SQLException {
        Map<String, TableModel> tables = new TreeMap<>();
        List<SchemaObject> others = new ArrayList<>();
        for (List<String> row : sql.rows(
                "SELECT type, name, tbl_name, sql FROM sqlite_master WHERE name NOT GLOB 'sqlite_*' ORDER BY type <> 'table'")) {
            Tokens tokens = Tokens.of(row.get(3), session);
            switch (row.get(0)) {
                case "table" -> tables.put(row.get(1), table(row.get(1), tokens));
                case "index" -> requireNonNull(tables.get(row.get(2))).indexes().add(index(row.get(1), tokens));
                default ->
                    others.add(new SchemaObject(
                            row.get(0), row.get(1), ObjectName.of(row.get(2)), words(tokens, 0, tokens.size())));
            }
        }
        return new SchemaModel(List.copyOf(tables.values()), List.of(), List.of(), others, List.of(), false);
    }

    /**
     * Returns the tokens as normalized text. Comments, spacing, letter case and quotes around names are ignored, since
     * a rename changes them.
     */
    private static String words(Tokens tokens, int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(i -> tokens.is(i, Token.STRING)
                        ? tokens.text(i)
                        : tokens.unquoted(i).toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(" "));
    }

    private static IndexModel index(String name, Tokens tokens) {
        int list = tokens.nextOf(0, tokens.size(), "(");
        return new IndexModel(
                name,
                tokens.is(1, "UNIQUE"),
                "",
                tokens.itemsOf(list).stream()
                        .map(part -> words(tokens, part.from(), part.to()))
                        .toList(),
                words(tokens, tokens.after(list) + 1, tokens.size()),
                "");
    }

    private TableModel table(String name, Tokens tokens) throws SQLException {
        TableModel table = new TableModel(ObjectName.of(name), "");
        int list = tokens.nextOf(0, tokens.size(), "(");
        boolean isVirtual = tokens.is(1, "VIRTUAL");
        Set<String> traits = new TreeSet<>(
                Set.of(words(tokens, isVirtual ? tokens.nextOf(0, list, "USING") : tokens.after(list), tokens.size())));
        Map<String, String> clauses = new HashMap<>();
        for (Tokens.Range item : isVirtual ? List.<Tokens.Range>of() : tokens.itemsOf(list)) {
            String column = tokens.name(item.from());
            for (int at = item.from(); at < item.to(); at = tokens.after(at)) {
                if (tokens.follow(at, "CHECK", "(")) {
                    table.checks()
                            .add(new CheckModel(
                                    tokens.is(at - 2, "CONSTRAINT") ? tokens.name(at - 1) : "",
                                    words(tokens, at + 2, tokens.after(at + 1) - 1),
                                    ""));
                } else if (tokens.follow(at, "AS", "(")) {
                    clauses.put("as " + column, words(tokens, at + 2, tokens.after(at + 1) - 1));
                } else if (tokens.is(at, "COLLATE")) {
                    clauses.put("collate " + column, words(tokens, at + 1, at + 2));
                    traits.add(words(tokens, at, at + 2));
                } else if (tokens.follow(at, "ON", "CONFLICT")
                        || tokens.follow(at, "DEFERRABLE", "INITIALLY", "DEFERRED")) {
                    traits.add(words(tokens, at, at + 3));
                }
            }
        }
        traits.add(tokens.contains("AUTOINCREMENT") ? "autoincrement" : "");
        traits.remove("");
        addColumns(table, clauses);
        addKeys(table);
        return table.withOptions(String.join(", ", traits));
    }

    private void addColumns(TableModel table, Map<String, String> clauses) throws SQLException {
        Map<Integer, String> key = new TreeMap<>();
        for (List<String> row : sql.rows(
                "SELECT name, lower(type), \"notnull\", dflt_value, pk, hidden FROM pragma_table_xinfo(?)",
                table.name().name())) {
            String name = row.get(0);
            boolean isKey = !row.get(4).equals("0");
            table.columns()
                    .add(new ColumnModel(
                            name,
                            row.get(1),
                            row.get(2).equals("1"),
                            row.get(3),
                            clauses.getOrDefault("as " + name, ""),
                            "",
                            clauses.getOrDefault("collate " + name, ""),
                            SqlText.of(isKey ? "primary key" : "", row.get(5).equals("3") ? "stored" : "")));
            if (isKey) {
                key.put(Integer.valueOf(row.get(4)), name);
            }
        }
        if (!key.isEmpty()) {
            table.keys().add(new KeyModel("", true, List.copyOf(key.values()), ""));
        }
    }

    private void addKeys(TableModel table) throws SQLException {
        String name = table.name().name();
        for (String index : sql.column("SELECT name FROM pragma_index_list(?) WHERE origin = 'u'", name)) {
            table.keys()
                    .add(new KeyModel(
                            "", false, sql.column("SELECT name FROM pragma_index_info(?) ORDER BY seqno", index), ""));
        }
        Map<String, ForeignKeyModel> keys = new TreeMap<>();
        for (List<String> row : sql.rows(
                "SELECT id, \"table\", on_update, on_delete, \"from\", \"to\" FROM pragma_foreign_key_list(?) ORDER BY seq",
                name)) {
            ForeignKeyModel key = keys.computeIfAbsent(
                    row.get(0),
                    id -> new ForeignKeyModel(
                            "",
                            new ArrayList<>(),
                            ObjectName.of(row.get(1)),
                            new ArrayList<>(),
                            row.get(2),
                            row.get(3),
                            ""));
            key.columns().add(row.get(4));
            key.parentColumns().addAll(row.get(5).isEmpty() ? List.of() : List.of(row.get(5)));
        }
        table.foreignKeys().addAll(keys.values());
    }
}
