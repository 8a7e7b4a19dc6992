package dev.pilgrim.internal.dialect.mysql;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.DumpOptions;
import dev.pilgrim.internal.dialect.ReplaySandbox;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.location.CreatedObject;
import dev.pilgrim.internal.dialect.common.location.DropScope;
import dev.pilgrim.internal.dialect.common.sandbox.ProtectedDatabases;
import dev.pilgrim.internal.dialect.mysql.schema.MysqlAlterWriter;
import dev.pilgrim.internal.dialect.mysql.schema.MysqlCatalog;
import dev.pilgrim.internal.dialect.mysql.schema.MysqlDump;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.schema.SchemaModel;
import dev.pilgrim.internal.schema.SchemaObject;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.Tokens;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/** The catalog of one MySQL or MariaDB database. */
final class MysqlSchemaAccess extends SchemaAccess {
    private static final String COLLATION = "collation";
    private static final String VARIABLES =
            "SHOW SESSION VARIABLES WHERE variable_name IN ('sql_mode', 'time_zone', 'default_storage_engine', 'explicit_defaults_for_timestamp', 'default_collation_for_utf8mb4', 'sql_generate_invisible_primary_key')";

    /**
     * Finds the foreign keys in other databases that refer to a database, whose name is the parameter. The result
     * covers only tables on which the user has some privilege.
     */
    static final String KEYS_FROM_OUTSIDE =
            "SELECT CONCAT('foreign key ', constraint_name, ' of ', constraint_schema, '.', table_name) FROM information_schema.referential_constraints"
                    + " WHERE unique_constraint_schema = ? AND constraint_schema <> unique_constraint_schema";

    private final MysqlState state;
    private final MysqlLock lock;
    private final String database;

    MysqlSchemaAccess(Session session, MysqlState state, MysqlLock lock) {
        super(session);
        this.lock = lock;
        this.state = state;
        this.database = session.location().schema();
    }

    @Override
    public SchemaModel read(boolean withGrants) throws SQLException {
        // Retries, because on Galera DDL in any other database may abort a query of the catalog.
        for (int attempt = 1; ; attempt++) {
            try {
                return readOnce(withGrants);
            } catch (SQLTransactionRollbackException deadlock) {
                if (attempt == 3 || !sql.connection().getAutoCommit()) {
                    throw deadlock;
                }
            }
        }
    }

    private SchemaModel readOnce(boolean withGrants) throws SQLException {
        return catalog().read(true, withGrants);
    }

    @Override
    public List<SchemaObject> code() throws SQLException {
        return catalog().read(false, false).others();
    }

    private MysqlCatalog catalog() {
        return new MysqlCatalog(session, MysqlLexer::new, DynamicSql::unchecked);
    }

    @Override
    public Map<String, String> defaults() throws SQLException {
        Map<String, String> defaults = new TreeMap<>();
        session.connectionState().prepare();
        sql.rows(VARIABLES).forEach(row -> defaults.put(row.get(0), row.get(1)));
        session.connectionState().restore();
        defaults.put(
                COLLATION,
                sql.value(
                        "SELECT default_collation_name FROM information_schema.schemata WHERE schema_name = ?",
                        database));
        return defaults;
    }

    /**
     * Returns the defaults with the most common table collation, if that differs from the database's collation. A
     * restore keeps the collation of each table, but not the collation of the database.
     */
    @Override
    public List<Map<String, String>> formerDefaults() throws SQLException {
        Map<String, String> defaults = defaults();
        String usual = sql.value(
                "SELECT table_collation FROM information_schema.tables WHERE table_schema = ? AND table_collation IS NOT NULL AND table_name <> ? GROUP BY 1 ORDER BY COUNT(*) DESC, 1",
                database,
                session.location().table());
        return usual.isEmpty() || usual.equals(defaults.put(COLLATION, usual)) ? List.of() : List.of(defaults);
    }

    @Override
    public String product() throws SQLException {
        String version = sql.value("SELECT VERSION()");
        return (version.contains("MariaDB") ? "MariaDB " : "MySQL ") + version.replaceFirst("^(\\d+\\.\\d+).*", "$1");
    }

    @Override
    public Imitation imitate(Map<String, String> defaults) throws SQLException {
        List<String> settings = new ArrayList<>();
        List<String> undo = new ArrayList<>();
        for (Map.Entry<String, String> own : defaults().entrySet()) {
            String value = defaults.getOrDefault(own.getKey(), own.getValue());
            if (value.equals(own.getValue())) {
                continue;
            }
            if (own.getKey().equals(COLLATION)) {
                String alter = "ALTER DATABASE " + session.names().quote(database) + " COLLATE ";
                sql.execute(alter + session.names().quote(value));
                undo.add(alter + session.names().quote(own.getValue()));
            } else {
                settings.add(
                        "SET SESSION " + own.getKey() + " = " + session.client().literal(value));
            }
        }
        return new Imitation(settings, undo);
    }

    @Override
    public AlterWriter alterWriter() {
        return new MysqlAlterWriter(session);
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
            if (!lock.usesLease() || !object.get(1).equals(session.location().lockTable())) {
                commands.add("DROP " + object.get(0) + " IF EXISTS "
                        + session.names().quote(object.get(1)));
            }
        }
        return commands;
    }

    /**
     * Checks the user's privileges before anything is dropped, since a DROP cannot be rolled back. The check runs
     * statements that change nothing, such as a DROP of a missing table, for which the server still checks privileges.
     */
    private void requireRights() throws SQLException {
        String absent = session.names()
                .qualified("pilgrim_" + UUID.randomUUID().toString().replace("-", ""));
        List<String> probes = new ArrayList<>(List.of("DROP TABLE IF EXISTS " + absent));
        if (session.hasTable(
                session.location().historySchema(), session.location().table())) {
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
                throw Effect.NOTHING_CHANGED.failure(
                        "This user may not drop and rebuild everything in " + database + ". The database says: "
                                + denied.getMessage(),
                        "Use the database's owner.",
                        denied);
            }
        }
    }

    @Override
    public boolean hasBeyondSchema(CreatedObject definition) throws SQLException {
        return switch (definition.kind()) {
            case DATABASE -> session.inventory().schemaNamed(definition.name()) != null;
            case USER, ROLE ->
                !sql.value(
                                "SELECT 1 FROM information_schema.user_privileges WHERE LOCATE(?, LOWER(grantee)) = 1",
                                "'" + definition.name() + "'")
                        .isEmpty();
            default ->
                !sql.value(
                                "SELECT 1 FROM information_schema.tables WHERE LOWER(table_schema) = ? AND LOWER(table_name) = ?",
                                definition.schema(),
                                definition.name())
                        .isEmpty();
        };
    }

    @Override
    public String dump(DumpOptions options) throws SQLException {
        String collation = options.withDatabaseSettings()
                ? session.client()
                        .command("ALTER DATABASE COLLATE "
                                + session.names()
                                        .quote(requireNonNull(defaults().get(COLLATION))))
                : "";
        return collation + new MysqlDump(session, MysqlLexer::new, options.withGrants()).write();
    }

    /**
     * Skips a SET of a global variable or of {@code sql_log_bin}. A file from mysqldump may switch the binary log off
     * and set the server's GTIDs.
     */
    @Override
    public boolean loads(SqlStatement statement) {
        Tokens tokens = statement.tokens();
        return !tokens.is(0, "SET")
                || Assignment.in(tokens).stream()
                        .noneMatch(assignment ->
                                assignment.global() || assignment.name().equals("SQL_LOG_BIN"));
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
    public ReplaySandbox sandbox(ProtectedDatabases protectedDatabases, Path folder) throws SQLException {
        return new MysqlSandbox(session, protectedDatabases);
    }

    @Override
    public boolean listsUniqueIndexesAsConstraints() {
        return true;
    }
}
