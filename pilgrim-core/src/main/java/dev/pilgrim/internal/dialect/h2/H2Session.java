package dev.pilgrim.internal.dialect.h2;

import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.Capabilities;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.HistoryAccess;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.NameQuoter;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.dialect.common.lock.LocalLock;
import dev.pilgrim.internal.dialect.common.lock.MigrationLock;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.LetterCase;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.SqlSyntax;
import dev.pilgrim.internal.sql.StatementKind;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A connection to H2. */
final class H2Session extends Session {
    private static final HistorySyntax SYNTAX = new HistorySyntax(
            "BIGINT",
            "VARCHAR",
            "VARCHAR(512)",
            "CLOB",
            "TIMESTAMP(3) WITH TIME ZONE",
            "CURRENT_TIMESTAMP(3)",
            "SUBSTRING(REPLACE(CAST(applied_at AT TIME ZONE 'UTC' AS VARCHAR), '+00', ''), 1, 23)",
            "");
    private static final int ADMIN_RIGHTS_REQUIRED = 90040;
    private static final String STATE = "SELECT STATE_KEY, STATE_COMMAND FROM INFORMATION_SCHEMA.SESSION_STATE";

    private final SchemaLocation location;
    private final String schemaAtStart;
    private final String mode;
    private final LocationSettings settings;
    private final boolean upperCase;
    private final LetterCase letterCase;
    private final boolean isInFile;
    private final boolean foundTable;
    private final MigrationLock lock;
    private List<List<String>> stateAtStart = List.of();
    private String limitsAtStart = "";
    private final Set<String> databaseSettings = new LinkedHashSet<>();
    private boolean changed;

    H2Session(Sql sql, SessionOptions options) throws SQLException {
        super(sql);
        DatabaseMetaData database = sql.connection().getMetaData();
        List<String> found = sql.rows(
                        "SELECT CURRENT_CATALOG, CURRENT_SCHEMA, CURRENT_USER, DATABASE_PATH(), (SELECT SETTING_VALUE FROM"
                                + " INFORMATION_SCHEMA.SETTINGS WHERE SETTING_NAME = 'MODE')")
                .get(0);
        schemaAtStart = found.get(1);
        mode = found.get(4);
        isInFile = !found.get(3).isEmpty();
        settings = options.location();
        upperCase = database.storesUpperCaseIdentifiers();
        letterCase = !database.supportsMixedCaseQuotedIdentifiers()
                ? LetterCase.IGNORED
                : upperCase
                        ? LetterCase.UPPER
                        : database.storesLowerCaseIdentifiers() ? LetterCase.LOWER : LetterCase.AS_WRITTEN;
        String schema = schemaNamed(options.schema(), schemaAtStart, options);
        String history = schemaNamed(options.location().historySchema(), schema, options);
        location = new SchemaLocation(
                found.get(0),
                schema,
                history,
                stored(options.table(), database),
                found.get(2).isEmpty() ? "(no name)" : found.get(2));
        foundTable = hasTable(history, location.table());
        lock = database.getURL().startsWith("jdbc:h2:mem:")
                ? new LocalLock(location.lockName(), null)
                : new H2TableLock(
                        sql,
                        names().quote(history) + "." + names().quote(stored(options.table() + "_lock", database)),
                        names().ownKey(location.lockTable(), "pk"));
    }

    /** Resolves a schema's name. An exact match comes first, so that a schema created in quotes is found. */
    private String schemaNamed(@Nullable String name, String fallback, SessionOptions options) throws SQLException {
        if (name == null) {
            return fallback;
        }
        List<String> schemas = sql.column("SELECT SCHEMA_NAME FROM INFORMATION_SCHEMA.SCHEMATA");
        String schema = schemas.contains(name)
                        || !upperCase
                        || options.location().naming() == LocationSettings.Naming.OTHER_TOOL
                ? name
                : Quoting.folded(name);
        return schemas.contains(schema) ? schema : missing(options.location().createsSchema() ? schema : name, options);
    }

    private static String stored(String name, DatabaseMetaData database) throws SQLException {
        return database.storesUpperCaseIdentifiers() ? Quoting.folded(name) : name;
    }

    @Override
    public Lexer newLexer() {
        return new H2Lexer(mode);
    }

    @Override
    public SqlSyntax syntax() {
        return new SqlSyntax(SqlSyntax.Family.OTHER, letterCase);
    }

    @Override
    protected Site site() {
        return new Site(location, foundTable, SYNTAX, lock);
    }

    @Override
    public boolean hasTable(String schema, String table) throws SQLException {
        return !sql.value(
                        "SELECT 1 FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?",
                        schema,
                        table)
                .isEmpty();
    }

    @Override
    public SchemaSyntax schemaSyntax(Dialect dialect) {
        return new H2Syntax(upperCase);
    }

    @Override
    public SchemaAccess schemas() {
        return new H2SchemaAccess(this, settings.namedSchemas(location().schema()));
    }

    @Override
    public HistoryAccess historyAccess() {
        return new HistoryAccess(this) {
            /**
             * Forces the database file to disk. H2 writes the file with a delay, and reports no error if the write
             * fails on close.
             */
            @Override
            public void flush() throws SQLException {
                try {
                    if (isInFile) {
                        sql.execute("CHECKPOINT SYNC");
                    }
                } catch (SQLException e) {
                    if (e.getErrorCode() != ADMIN_RIGHTS_REQUIRED) {
                        throw e;
                    }
                }
            }
        };
    }

    @Override
    public NameQuoter names() {
        return new NameQuoter(this) {
            /**
             * Gives the keys of Pilgrim's own tables explicit names. H2 would choose a name such as CONSTRAINT_3, which
             * a script from a dump may use too.
             */
            @Override
            public String ownKey(String table, String role) {
                return "CONSTRAINT " + quote(table + "_" + role) + " ";
            }
        };
    }

    @Override
    public BatchAccess batches() {
        return H2Batches.of(this);
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.of(Capability.LIVES_IN_CONNECTION, Capability.MANUAL_COMMIT);
    }

    @Override
    public StatementRunner statements() {
        return new StatementRunner(this) {
            @Override
            public long execute(SqlStatement statement) throws SQLException {
                changed |= statement.kind() == StatementKind.SETTING
                        || !statement.profile().traits().isEmpty();
                // Records how to undo these two settings. They apply to all connections until the database closes.
                if (statement.tokens().follow(0, "SET", "REFERENTIAL_INTEGRITY")) {
                    databaseSettings.add("SET REFERENTIAL_INTEGRITY TRUE");
                } else if (statement.tokens().follow(0, "SET", "MODE")) {
                    databaseSettings.add("SET MODE " + mode);
                }
                return super.execute(statement);
            }

            @Override
            protected boolean isLockTimeout(SQLException failure) {
                return "HYT00".equals(failure.getSQLState());
            }
        };
    }

    @Override
    public ConnectionState connectionState() {
        return new ConnectionState() {
            @Override
            public void prepare() throws SQLException {
                List<String> limits = sql.rows(
                                "SELECT LOCK_TIMEOUT(), (SELECT SETTING_VALUE FROM INFORMATION_SCHEMA.SETTINGS"
                                        + " WHERE SETTING_NAME = 'QUERY_TIMEOUT')")
                        .get(0);
                limitsAtStart = "SET LOCK_TIMEOUT " + limits.get(0) + "; SET QUERY_TIMEOUT " + limits.get(1)
                        + "; SET NON_KEYWORDS "
                        + sql.value(
                                "SELECT SETTING_VALUE FROM INFORMATION_SCHEMA.SETTINGS WHERE SETTING_NAME = 'NON_KEYWORDS'");
                sql.execute("SET SCHEMA " + names().quote(location.schema()));
                stateAtStart = sql.rows(STATE);
                renameKeysOfHistory();
            }

            /** Gives explicit names to any keys of the history table that have names generated by H2. */
            private void renameKeysOfHistory() throws SQLException {
                for (List<String> key : sql.rows(
                        "SELECT CONSTRAINT_NAME, CONSTRAINT_TYPE FROM INFORMATION_SCHEMA.TABLE_CONSTRAINTS"
                                + " WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND REGEXP_LIKE(CONSTRAINT_NAME, '^CONSTRAINT_[0-9A-F]+$')",
                        location.historySchema(),
                        location.table())) {
                    try {
                        sql.execute("ALTER TABLE " + names().historyTable() + " RENAME CONSTRAINT "
                                + names().quote(key.get(0)) + " TO "
                                + names().quote(location.table() + (key.get(1).equals("UNIQUE") ? "_script" : "_pk")));
                    } catch (SQLException deniedOrDone) {
                        LoggerFactory.getLogger(H2Session.class)
                                .debug("A key of the history keeps its name", deniedOrDone);
                    }
                }
            }

            @Override
            public void beforeJava() {
                changed = true;
            }

            @Override
            public void reset() throws SQLException {
                if (!changed) {
                    return;
                }
                changed = false;
                sql.connection().setAutoCommit(true);
                for (List<String> entry : sql.rows(STATE)) {
                    String key = entry.get(0);
                    if (stateAtStart.contains(entry)) {
                        continue;
                    }
                    if (key.startsWith("@")) {
                        sql.execute("SET @" + names().quote(key.substring(1)) + " = NULL");
                    } else if (key.startsWith("TABLE ")) {
                        sql.execute("DROP TABLE IF EXISTS " + names().quote(key.substring(6)));
                    } else if (key.equals("TIME ZONE")) {
                        sql.execute("SET TIME ZONE LOCAL");
                    } else if (key.equals("SCHEMA_SEARCH_PATH")) {
                        sql.execute("SET SCHEMA_SEARCH_PATH " + names().quote(location.schema()));
                    }
                }
                for (List<String> entry : stateAtStart) {
                    if (entry.get(1).startsWith("SET ")) {
                        sql.execute(entry.get(1));
                    }
                }
                sql.execute(limitsAtStart);
                for (String command : databaseSettings) {
                    sql.execute(command);
                }
                databaseSettings.clear();
            }

            @Override
            public void restore() throws SQLException {
                sql.execute("SET SCHEMA " + names().quote(schemaAtStart));
            }

            @Override
            public void limitLockWaits(Duration limit) throws SQLException {
                changed = true;
                sql.execute("SET LOCK_TIMEOUT " + Math.max(limit.toMillis(), 1));
            }
        };
    }
}
