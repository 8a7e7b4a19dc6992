package dev.pilgrim.internal.dialect.sqlite;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.DumpOptions;
import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.schema.SchemaModel;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Reads, drops and dumps SQLite's schema. */
final class SqliteSchemaAccess extends SchemaAccess {
    private static final String USERS = " FROM sqlite_master m WHERE name NOT GLOB 'sqlite_*'";

    SqliteSchemaAccess(Session session) {
        super(session);
    }

    @Override
    public SchemaModel read(boolean withGrants) throws SQLException {
        return new SqliteCatalog(session).read();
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

    /**
     * Dumps the schema without shadow tables, which a virtual table creates by itself. A table's triggers stay in
     * creation order, which decides their firing order.
     */
    @Override
    public String dump(DumpOptions options) throws SQLException {
        StringBuilder dump = new StringBuilder();
        for (String pragma : List.of("application_id", "user_version")) {
            String value = sql.value("PRAGMA " + pragma);
            dump.append(value.equals("0") ? "" : new ClientScriptSyntax().command("PRAGMA " + pragma + " = " + value));
        }
        for (String definition : sql.column(
                "SELECT sql" + USERS
                        + " AND tbl_name NOT IN (?, ?, ?) AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')"
                        + " ORDER BY instr('table index view trigger', type), IIF(type = 'trigger', tbl_name, name), rowid",
                session.location().table(),
                session.location().jobsTable(),
                session.location().attemptTable())) {
            dump.append(new ClientScriptSyntax().command(definition));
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
    public ReplaySandbox sandbox(ProtectedDatabases protectedDatabases, Path folder) {
        return new SqliteSandbox(session, protectedDatabases, folder);
    }
}
