package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.internal.dialect.Client;
import dev.pilgrim.internal.dialect.Fence;
import dev.pilgrim.internal.dialect.Schemas;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.fence.Neighbours;
import dev.pilgrim.internal.place.Address;
import dev.pilgrim.internal.place.DropScope;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Token;
import dev.pilgrim.internal.sql.Tokens;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** SQLite's catalog. It knows checks only as part of a table's text. */
final class SqliteSchemas extends Schemas {
    private static final String USERS = " FROM sqlite_master m WHERE name NOT GLOB 'sqlite_*'";
    private static final String TABLES = " WHERE m.type = 'table' AND m.name NOT GLOB 'sqlite_*'";

    SqliteSchemas(Session session) {
        super(session);
    }

    @Override
    public List<List<String>> objects() throws SQLException {
        List<List<String>> objects = new ArrayList<>();
        for (List<String> object : sql.rows("SELECT type, tbl_name, name, sql" + USERS)) {
            List<String> words = words(object.get(3));
            boolean table = object.get(0).equals("table");
            objects.add(List.of(
                    object.get(0), object.get(1), object.get(2), table ? traits(words) : String.join(" ", words)));
        }
        objects.addAll(rowsOfAll(
                "SELECT 'column', m.name, m.name || '.' || c.name, lower(c.type) || iif(c.\"notnull\", ' not null', '') || coalesce(' default ' || c.dflt_value, '')"
                        + " || iif(c.pk, ' primary key ' || c.pk, '') || iif(c.hidden > 1, ' generated', '') FROM sqlite_master m, pragma_table_xinfo(m.name) c"
                        + TABLES,
                "SELECT 'foreign key', m.name, m.name || '.' || k.\"from\", k.\"table\" || coalesce('.' || k.\"to\", '') || ' on update ' || k.on_update"
                        + " || ' on delete ' || k.on_delete FROM sqlite_master m, pragma_foreign_key_list(m.name) k"
                        + TABLES,
                "SELECT 'unique key', m.name, m.name || '.' || (SELECT group_concat(name) FROM pragma_index_info(i.name)), ''"
                        + " FROM sqlite_master m, pragma_index_list(m.name) i" + TABLES + " AND i.origin = 'u'"));
        return objects;
    }

    /** Without comments, blanks, letter case and quotes around names, all of which a rename changes. */
    private List<String> words(String definition) {
        List<String> words = new ArrayList<>();
        for (SqlStatement statement : Splitter.split(definition, 1, Splitter.withAllTokens(session))) {
            Tokens tokens = statement.tokens();
            for (int i = 0; i < tokens.size(); i++) {
                words.add(
                        tokens.is(i, Token.STRING)
                                ? tokens.text(i)
                                : tokens.unquoted(i).toLowerCase(Locale.ROOT));
            }
        }
        return words;
    }

    private static String traits(List<String> words) {
        Set<String> traits = new TreeSet<>();
        for (int i = 0; i + 1 < words.size(); i++) {
            if (List.of("check", "as").contains(words.get(i))
                    && words.get(i + 1).equals("(")) {
                int end = i + 1;
                for (int depth = 1; depth > 0 && ++end < words.size(); ) {
                    depth += words.get(end).equals("(") ? 1 : words.get(end).equals(")") ? -1 : 0;
                }
                traits.add(String.join(" ", words.subList(i, Math.min(end + 1, words.size()))));
            } else if (List.of("collate", "without", "using").contains(words.get(i))) {
                traits.add(words.get(i) + " " + words.get(i + 1));
            }
        }
        Stream.of("autoincrement", "strict").filter(words::contains).forEach(traits::add);
        return String.join(", ", traits);
    }

    @Override
    public boolean isComplete() {
        return true;
    }

    @Override
    public List<String> commandsToDrop(DropScope scope) throws SQLException {
        String keys = sql.value("PRAGMA foreign_keys");
        List<String> commands = new ArrayList<>(List.of("PRAGMA foreign_keys = OFF"));
        for (List<String> object :
                sql.rows("SELECT type, name FROM " + session.names().qualified("sqlite_master")
                        + " WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY rootpage")) {
            commands.add(
                    "DROP " + object.get(0) + " IF EXISTS " + session.names().qualified(object.get(1)));
        }
        commands.add("PRAGMA foreign_keys = " + keys);
        return commands;
    }

    /** A virtual table makes its own shadow tables. */
    @Override
    public String dump(@Nullable Address address) throws SQLException {
        StringBuilder dump = new StringBuilder();
        for (String definition : sql.column(
                "SELECT sql" + USERS
                        + " AND tbl_name <> ? AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')"
                        + " ORDER BY instr('table index view trigger', type), name",
                session.place().table())) {
            dump.append(new Client().command(definition));
        }
        return dump.toString();
    }

    @Override
    public String scratchUrl(Path folder) throws SQLException {
        return "jdbc:sqlite:" + folder.resolve("scratch.db") + "?synchronous=off&foreign_keys="
                + sql.value("PRAGMA foreign_keys");
    }

    @Override
    public String identity() throws SQLException {
        return sql.value("SELECT file FROM pragma_database_list WHERE name = 'main'");
    }

    @Override
    public Fence fence(Neighbours neighbours, Path folder) {
        return new SqliteFence(session, neighbours, folder);
    }
}
