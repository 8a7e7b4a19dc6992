package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.DumpTool;
import dev.pilgrim.internal.dialect.Fence;
import dev.pilgrim.internal.dialect.Schemas;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.effects.Definition;
import dev.pilgrim.internal.fence.Neighbours;
import dev.pilgrim.internal.place.Address;
import dev.pilgrim.internal.place.DropScope;
import dev.pilgrim.internal.sql.Splitter;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.text.TextException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The catalog of one MySQL or MariaDB database. */
final class MysqlSchemas extends Schemas {
    private static final List<String> OBJECTS = List.of(
            "SELECT IF(table_type = 'SEQUENCE', 'sequence', 'table'), table_name, table_name, CONCAT_WS(' ', engine, table_collation, NULLIF(create_options, ''))"
                    + " FROM information_schema.tables WHERE table_type <> 'VIEW' AND table_schema = ?",
            "SELECT 'view', table_name, table_name, view_definition FROM information_schema.views WHERE table_schema = ?",
            "SELECT 'column', table_name, CONCAT(table_name, '.', column_name), CONCAT_WS(' ', column_type, collation_name,"
                    + " IF(is_nullable = 'NO', 'not null', NULL), CONCAT('default ', NULLIF(column_default, 'NULL')), NULLIF(extra, ''), NULLIF(generation_expression, ''))"
                    + " FROM information_schema.columns WHERE table_schema = ?",
            "SELECT IF(index_name = 'PRIMARY', 'primary key', 'index'), table_name, CONCAT(table_name, '.', index_name),"
                    + " CONCAT(IF(MAX(non_unique), '', 'unique '), MAX(index_type), ' ', GROUP_CONCAT(CONCAT_WS(' ', column_name, sub_part, NULLIF(collation, 'A')) ORDER BY seq_in_index))"
                    + " FROM information_schema.statistics WHERE table_schema = ? GROUP BY table_name, index_name",
            "SELECT 'foreign key columns', table_name, CONCAT(table_name, '.', constraint_name),"
                    + " GROUP_CONCAT(column_name, ' to ', referenced_table_name, '.', referenced_column_name ORDER BY ordinal_position)"
                    + " FROM information_schema.key_column_usage WHERE table_schema = ? AND referenced_table_name IS NOT NULL GROUP BY table_name, constraint_name",
            "SELECT 'foreign key', table_name, CONCAT(table_name, '.', constraint_name), CONCAT('on update ', update_rule, ' on delete ', delete_rule)"
                    + " FROM information_schema.referential_constraints WHERE constraint_schema = ?",
            "SELECT 'trigger', event_object_table, trigger_name, CONCAT_WS(' ', action_timing, event_manipulation, event_object_table, action_statement)"
                    + " FROM information_schema.triggers WHERE trigger_schema = ?",
            "SELECT 'routine', '', CONCAT(LOWER(routine_type), ' ', routine_name), CONCAT_WS(' ', (SELECT GROUP_CONCAT(CONCAT_WS(' ', parameter_mode, parameter_name, dtd_identifier)"
                    + " ORDER BY ordinal_position) FROM information_schema.parameters p WHERE p.specific_schema = r.routine_schema AND p.specific_name = r.specific_name),"
                    + " routine_definition) FROM information_schema.routines r WHERE routine_schema = ?",
            "SELECT 'event', '', event_name, CONCAT_WS(' ', interval_value, interval_field, event_definition) FROM information_schema.events WHERE event_schema = ?");

    /** Takes a database's name. Only the keys of tables on which the user has some right show. */
    static final String KEYS_FROM_OUTSIDE =
            "SELECT CONCAT('foreign key ', constraint_name, ' of ', constraint_schema, '.', table_name) FROM information_schema.referential_constraints"
                    + " WHERE unique_constraint_schema = ? AND constraint_schema <> unique_constraint_schema";

    private final MysqlState state;
    private final String database;

    MysqlSchemas(Session session, MysqlState state) {
        super(session);
        this.state = state;
        this.database = session.place().schema();
    }

    @Override
    public List<List<String>> objects() throws SQLException {
        // Only MariaDB tells a check's table, and only there may two tables' checks share a name.
        String table = sql.value("SELECT VERSION()").contains("MariaDB") ? "table_name" : "''";
        List<String> queries = new ArrayList<>(OBJECTS);
        queries.add(
                "SELECT 'check', " + table + ", CONCAT(" + table
                        + ", '.', constraint_name), check_clause FROM information_schema.check_constraints WHERE constraint_schema = ?");
        List<List<String>> objects = new ArrayList<>();
        for (String query : queries) {
            objects.addAll(sql.rows(query, database));
        }
        for (List<String> object : objects) {
            if (object.get(0).equals("sequence")) {
                object.set(
                        3,
                        sql.value(
                                "SELECT CONCAT_WS(' ', start_value, increment, minimum_value, maximum_value, cycle_option) FROM "
                                        + session.names().qualified(object.get(1))));
            }
            object.set(0, object.get(0).replace(" columns", ""));
            boolean hasBody = List.of("routine", "trigger", "event").contains(object.get(0));
            object.set(
                    3, withoutDatabase(hasBody ? withoutComments(DynamicSql.unchecked(object.get(3))) : object.get(3)));
        }
        return objects;
    }

    /** The database's own client strips comments from a body, and the driver does not. */
    private String withoutComments(String body) {
        StringBuilder text = new StringBuilder();
        try {
            for (SqlStatement statement : Splitter.split("SELECT " + body, 1, Splitter.withAllTokens(session))) {
                for (int i = statement.number() == 1 ? 1 : 0;
                        i < statement.tokens().size();
                        i++) {
                    text.append(statement.tokens().text(i))
                            .append(statement.tokens().is(i, ";") ? '\n' : ' ');
                }
                text.append('\n');
            }
            return text.toString();
        } catch (TextException writtenUnderAnotherMode) {
            return body;
        }
    }

    private String withoutDatabase(String text) {
        return text.replace(session.names().quote(database) + ".", "");
    }

    @Override
    public boolean isComplete() {
        return true;
    }

    @Override
    public List<String> commandsToDrop(DropScope scope) throws SQLException {
        List<String> dependents = sql.column(KEYS_FROM_OUTSIDE, database);
        if (!dependents.isEmpty()) {
            throw DropScope.reachesOutside(dependents);
        }
        requireRights();
        state.beforeChange();
        List<String> commands = new ArrayList<>(List.of("SET foreign_key_checks = 0"));
        for (List<String> object : rowsOfAll(
                "SELECT IF(table_type IN ('VIEW', 'SEQUENCE'), table_type, 'TABLE'), table_name FROM information_schema.tables WHERE table_schema = DATABASE()",
                "SELECT routine_type, routine_name FROM information_schema.routines WHERE routine_schema = DATABASE()",
                "SELECT 'EVENT', event_name FROM information_schema.events WHERE event_schema = DATABASE()")) {
            commands.add(
                    "DROP " + object.get(0) + " IF EXISTS " + session.names().quote(object.get(1)));
        }
        return commands;
    }

    /** No drop can be taken back, so the server is first asked to drop what is not there. It checks the rights all the same. */
    private void requireRights() throws SQLException {
        String absent = session.names()
                .qualified("pilgrim_" + UUID.randomUUID().toString().replace("-", ""));
        List<String> probes = new ArrayList<>(List.of("DROP TABLE IF EXISTS " + absent));
        if (session.hasTable(session.place().historySchema(), session.place().table())) {
            probes.add("CREATE TABLE IF NOT EXISTS " + session.names().historyTable() + " (i INT)");
        }
        if (!sql.value(
                        "SELECT 1 FROM information_schema.routines WHERE routine_schema = ? AND definer <> CURRENT_USER()",
                        database)
                .isEmpty()) {
            probes.add("DROP PROCEDURE IF EXISTS " + absent);
        }
        for (String probe : probes) {
            try {
                sql.execute(probe);
            } catch (SQLException denied) {
                throw new PilgrimException(
                        "This user may not drop and rebuild everything in " + database
                                + ". Nothing was changed. The database says: " + denied.getMessage(),
                        "Use the database's owner.",
                        denied);
            }
        }
    }

    @Override
    public boolean hasBeyondSchema(Definition definition) throws SQLException {
        return switch (definition.kind()) {
            case "DATABASE" -> session.inventory().schemaNamed(definition.name()) != null;
            case "USER", "ROLE" ->
                !sql.value(
                                "SELECT 1 FROM information_schema.user_privileges WHERE LOCATE(?, LOWER(grantee)) = 1",
                                "'" + definition.name() + "'")
                        .isEmpty();
            default ->
                !sql.value(
                                "SELECT 1 FROM information_schema.tables WHERE LOWER(table_schema) = ? AND LOWER(table_name) = ?",
                                definition.qualifier(),
                                definition.name())
                        .isEmpty();
        };
    }

    @Override
    public String dump(@Nullable Address address) throws SQLException {
        Map<String, String> settings = DumpTool.settingsOf(address);
        String socket = settings.get("localSocket");
        List<String> arguments = new ArrayList<>(
                socket != null
                        ? List.of("--socket=" + socket)
                        : List.of(
                                "--protocol=tcp",
                                "--host=" + settings.get("host"),
                                "--port=" + settings.getOrDefault("port", "3306")));
        arguments.addAll(List.of(
                "--user=" + session.place().user(),
                "--no-data",
                "--routines",
                "--events",
                "--skip-comments",
                "--skip-add-drop-table",
                "--skip-lock-tables",
                "--no-tablespaces",
                "--default-character-set=utf8mb4",
                "--ignore-table=" + session.place().historySchema() + "."
                        + session.place().table(),
                "--",
                database));
        String dump = DumpTool.run(
                List.of("mariadb-dump", "mysqldump"),
                arguments,
                Map.of("MYSQL_PWD", settings.getOrDefault("password", "")));
        // Counters, owners and the database's name are no part of the schema.
        return withoutDatabase(dump)
                .replaceAll("(?m)^(\\) ENGINE=\\w+) AUTO_INCREMENT=\\d+", "$1")
                .replaceAll("(?m)^(?:DO|SELECT) SETVAL\\(.*\n|^/\\*M?!999999.*\n|^ALTER DATABASE .*\n", "")
                .replaceAll(" DEFINER=`[^`]*`(?:@`[^`]*`)?", "");
    }

    @Override
    public List<String> otherDatabases() throws SQLException {
        List<String> names = sql.column("SELECT schema_name FROM information_schema.schemata");
        names.removeAll(List.of(database, "information_schema", "mysql", "performance_schema", "sys"));
        return names;
    }

    @Override
    public String identity() throws SQLException {
        return sql.value("SELECT CONCAT_WS(' ', @@hostname, @@port, @@datadir, ?)", database);
    }

    @Override
    public Fence fence(Neighbours neighbours, Path folder) throws SQLException {
        return new MysqlFence(session, neighbours);
    }
}
