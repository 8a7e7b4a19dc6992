package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.dialect.DumpOptions;
import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.TokenEditor;
import dev.pilgrim.internal.sql.Tokens;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads, drops and dumps H2's schemas. */
final class H2SchemaAccess extends SchemaAccess {

    private final List<String> namedSchemas;

    H2SchemaAccess(Session session, List<String> namedSchemas) {
        super(session);
        this.namedSchemas = namedSchemas;
    }

    private List<String> otherSchemas() throws SQLException {
        return !namedSchemas.isEmpty()
                ? namedSchemas.subList(1, namedSchemas.size())
                : sql.column(
                        "SELECT SCHEMA_NAME FROM INFORMATION_SCHEMA.SCHEMATA WHERE UPPER(SCHEMA_NAME) NOT IN ('INFORMATION_SCHEMA', 'PG_CATALOG', 'PUBLIC') AND SCHEMA_NAME <> ?",
                        session.location().schema());
    }

    @Override
    public SchemaModel read(boolean withGrants) throws SQLException {
        return new H2Catalog(session).read(otherSchemas(), withGrants);
    }

    @Override
    public AlterWriter alterWriter() {
        return new H2AlterWriter(session);
    }

    @Override
    public boolean isComplete() {
        return true;
    }

    @Override
    public boolean nestsSchemas() {
        return true;
    }

    /** Fails if objects in other schemas depend on the schemas to drop. CASCADE would drop those objects too. */
    private void refuseDependents(DropScope scope) throws SQLException {
        List<String> going = Stream.concat(Stream.of(session.location().schema()), scope.otherSchemas().stream())
                .toList();
        List<String> dependents = new ArrayList<>();
        for (String schema : going) {
            for (List<String> object : sql.rows(
                    "SELECT CONSTRAINT_SCHEMA, 'foreign key ', CONSTRAINT_NAME FROM INFORMATION_SCHEMA.REFERENTIAL_CONSTRAINTS WHERE UNIQUE_CONSTRAINT_SCHEMA = ?"
                            + " UNION ALL SELECT TABLE_SCHEMA, 'view ', TABLE_NAME FROM INFORMATION_SCHEMA.VIEWS WHERE LOCATE(?, VIEW_DEFINITION) > 0"
                            + " UNION ALL SELECT TABLE_SCHEMA, 'table ', TABLE_NAME FROM INFORMATION_SCHEMA.COLUMNS WHERE DOMAIN_SCHEMA = ? OR LOCATE(?, COLUMN_DEFAULT) > 0",
                    schema,
                    session.names().quote(schema) + ".",
                    schema,
                    session.names().quote(schema) + ".")) {
                if (!going.contains(object.get(0))) {
                    dependents.add(object.get(1) + object.get(0) + "." + object.get(2));
                }
            }
        }
        if (!dependents.isEmpty()) {
            throw DropScope.reachesOutside(dependents);
        }
    }

    /** Drops the objects one by one. DROP ALL OBJECTS would also drop the lock table. */
    @Override
    public List<String> commandsToDrop(DropScope scope) throws SQLException {
        refuseDependents(scope);
        List<String> commands = new ArrayList<>();
        for (String kind : List.of("TABLE", "SEQUENCE", "DOMAIN", "CONSTANT", "ROUTINE")) {
            String condition = kind.equals("TABLE") ? " AND TABLE_TYPE <> 'GLOBAL TEMPORARY'" : "";
            String cascade = kind.equals("TABLE") || kind.equals("DOMAIN") ? " CASCADE" : "";
            for (String name : sql.column(
                    "SELECT DISTINCT " + kind + "_NAME FROM INFORMATION_SCHEMA." + kind + "S WHERE " + kind
                            + "_SCHEMA = ?" + condition,
                    session.location().schema())) {
                commands.add("DROP " + (kind.equals("ROUTINE") ? "ALIAS" : kind) + " IF EXISTS "
                        + session.names().qualified(name) + cascade);
            }
        }
        scope.otherSchemas()
                .forEach(other -> commands.add("DROP SCHEMA " + session.names().quote(other) + " CASCADE"));
        scope.onlyEmptied().stream()
                .filter(schema -> !schema.equals("PUBLIC"))
                .forEach(schema -> commands.add(session.names().commandToCreate(schema)));
        return commands;
    }

    @Override
    public String dump(DumpOptions options) throws SQLException {
        String scope = namedSchemas.isEmpty()
                ? ""
                : " SCHEMA " + namedSchemas.stream().map(session.names()::quote).collect(Collectors.joining(", "));
        StringBuilder dump = new StringBuilder();
        for (String command : sql.column("SCRIPT NODATA NOPASSWORDS NOSETTINGS NOVERSION" + scope)) {
            TokenEditor editor = new TokenEditor(command, session);
            Tokens tokens = editor.tokens();
            if (tokens.size() == 0
                    || tokens.follow(0, "CREATE", "USER")
                    || (tokens.is(0, "GRANT") && !options.withGrants())
                    || isOfOwnTable(tokens)) {
                continue;
            }
            if (tokens.isAny(1, "MEMORY", "CACHED")) {
                editor.remove(1, 2);
            }
            // Removes counters and statistics.
            for (int i = 0; i < tokens.size() && !tokens.contains("VIEW"); i++) {
                if (tokens.follow(i, "RESTART", "WITH")) {
                    editor.remove(i, tokens.skip(i + 2, "-") + 1);
                } else if (tokens.is(i, "SELECTIVITY")) {
                    editor.remove(i, i + 2);
                }
            }
            dump.append(editor.toString().strip()).append('\n');
        }
        return dump.toString();
    }

    /** Returns whether the command creates the history table, the lock table, or a part of either. */
    private boolean isOfOwnTable(Tokens tokens) {
        int table = tokens.nextOf(0, tokens.size(), "TABLE", "ON", "AS") + 1;
        SchemaLocation location = session.location();
        return !tokens.is(table - 1, "AS")
                && tokens.name(table).equals(location.historySchema())
                && (tokens.name(table + 2).equals(location.table())
                        || location.sideTables().contains(tokens.name(table + 2))
                        || tokens.name(table + 2).equalsIgnoreCase(location.lockTable()));
    }

    @Override
    public void createScratchSchema(String schema) throws SQLException {
        sql.execute("CREATE SCHEMA "
                + session.names()
                        .quote(
                                sql.connection().getMetaData().storesUpperCaseIdentifiers()
                                        ? Quoting.folded(schema)
                                        : schema));
    }

    @Override
    public String scratchUrl(Path folder) throws SQLException {
        StringBuilder url = new StringBuilder("jdbc:h2:" + folder.resolve("scratch") + ";DB_CLOSE_DELAY=0");
        for (List<String> setting : sql.rows(
                "SELECT SETTING_NAME, SETTING_VALUE FROM INFORMATION_SCHEMA.SETTINGS WHERE SETTING_NAME IN"
                        + " ('MODE', 'DATABASE_TO_LOWER', 'DATABASE_TO_UPPER', 'CASE_INSENSITIVE_IDENTIFIERS', 'NON_KEYWORDS', 'DEFAULT_NULL_ORDERING')")) {
            url.append(';').append(setting.get(0)).append('=').append(setting.get(1));
        }
        return url.toString();
    }

    @Override
    public String identity() throws SQLException {
        return sql.value("SELECT COALESCE(DATABASE_PATH(), DATABASE())");
    }

    @Override
    public ReplaySandbox sandbox(ProtectedDatabases protectedDatabases, Path folder) {
        return new ReplaySandbox(session, protectedDatabases, new H2ExternalEffects());
    }
}
