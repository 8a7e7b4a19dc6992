package dev.pilgrim.internal.dialect.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.BatchAccess;
import dev.pilgrim.internal.dialect.Capabilities;
import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.DatabasesInventory;
import dev.pilgrim.internal.dialect.HistoryAccess;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.LockInspector;
import dev.pilgrim.internal.dialect.NameQuoter;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.TransactionControl;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.sql.LetterCase;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlSyntax;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A connection to MySQL or MariaDB. */
final class MysqlSession extends Session {
    private static final HistorySyntax SYNTAX = new HistorySyntax(
            "bigint",
            "varchar",
            "varchar(512)",
            "mediumtext",
            "datetime(3)",
            "UTC_TIMESTAMP(3)",
            "CAST(applied_at AS CHAR)",
            " ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin");
    private static final String FIND_TABLE =
            "SELECT COUNT(*) FROM information_schema.tables WHERE table_name = ? AND table_schema = ";

    private static final String FIND_SCHEMA =
            "(SELECT schema_name FROM information_schema.schemata WHERE schema_name = COALESCE(?, DATABASE()))";

    private static final int TABLE_ACCESS_DENIED = 1142;
    private static final int REST_OF_A_WRITE = 2048;

    private final SchemaLocation location;
    private final boolean foundTable;
    private final boolean keepsCase;
    private final String sqlMode;
    private final long roomForText;

    // True on Vitess, TiDB and OceanBase, where DDL is a job that may outlive the connection.
    private final boolean isLookAlike;
    private final String version;
    private final MysqlLock lock;
    private final MysqlState state;
    private final MysqlConnectionState connection;
    private final MysqlTransactions transactions;

    MysqlSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql);
        String apart = options.location().historySchema();
        List<String> found = sql.rows(
                        "SELECT DATABASE(), " + FIND_SCHEMA + ", SUBSTRING_INDEX(USER(), '@', 1)," + " (" + FIND_TABLE
                                + "COALESCE(?, DATABASE())), @@sql_mode, @@default_storage_engine, @@lower_case_table_names, "
                                + FIND_SCHEMA + ", @@max_allowed_packet",
                        options.schema(),
                        options.table(),
                        options.location().schemaOfHistory(),
                        options.location().schemaOfHistory())
                .get(0);
        if (found.get(1).isEmpty() && options.schema() == null) {
            throw new PilgrimException("The connection has no database.", "Name one in the URL, or set `schema`.");
        }
        keepsCase = found.get(6).equals("0");
        String schema = found.get(1).isEmpty()
                ? missing(stored(requireNonNull(options.schema()), keepsCase), options)
                : found.get(1);
        String history = apart == null
                ? schema
                : found.get(7).isEmpty() ? missing(stored(apart, keepsCase), options) : found.get(7);
        location = new SchemaLocation(schema, schema, history, stored(options.table(), keepsCase), found.get(2));
        foundTable = !found.get(3).equals("0");
        sqlMode = found.get(4);
        roomForText = Long.parseLong(found.get(8)) - REST_OF_A_WRITE;

        version = sql.connection().getMetaData().getDatabaseProductVersion().toLowerCase(Locale.ROOT);
        boolean isVitess = version.contains("vitess") || version.contains("planetscale");
        isLookAlike = isVitess || version.contains("tidb") || version.contains("oceanbase");
        lock = new MysqlLock(this, new SchemaLocation(history, history, location.table(), location.user()), options);
        state = new MysqlState(sql);
        transactions = new MysqlTransactions(this, state, found.get(5));
        connection = new MysqlConnectionState(this, options, state, transactions, found.get(0), isVitess);
    }

    private static String stored(String name, boolean keepsCase) {
        return keepsCase ? name : name.toLowerCase(Locale.ROOT);
    }

    @Override
    public Lexer newLexer() {
        return new MysqlLexer(sqlMode);
    }

    @Override
    public SqlSyntax syntax() {
        return new SqlSyntax(SqlSyntax.Family.MYSQL, keepsCase ? LetterCase.AS_WRITTEN : LetterCase.IGNORED);
    }

    @Override
    protected Site site() {
        return new Site(location, foundTable, SYNTAX, lock);
    }

    @Override
    public boolean hasTable(String schema, String table) throws SQLException {
        return !sql.value(FIND_TABLE + "?", table, schema).equals("0");
    }

    @Override
    public Inventory inventory() {
        return DatabasesInventory.of(
                this,
                "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = ? AND table_name NOT IN"
                        + " (SELECT table_name FROM information_schema.tables WHERE table_schema = ? AND table_type IN ('VIEW', 'SEQUENCE')) ORDER BY ordinal_position",
                "SELECT CONCAT('CREATE ', routine_type, ' `', REPLACE(routine_name, '`', '``'), '` () ', routine_definition) FROM information_schema.routines WHERE routine_schema = ? AND routine_definition <> ''");
    }

    @Override
    public @Nullable BatchAccess batches() {
        return isLookAlike ? null : MysqlBatches.of(this, version);
    }

    @Override
    public @Nullable LockInspector lockInspector() throws SQLException {
        return isLookAlike ? null : MysqlLockInspector.of(sql);
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.of(Capability.MANUAL_COMMIT);
    }

    @Override
    public void alsoLock(String key) {
        lock.alsoTake(key);
    }

    @Override
    public SchemaAccess schemas() {
        return new MysqlSchemaAccess(this, state, lock);
    }

    @Override
    public ClientScriptSyntax client() throws SQLException {
        return new MysqlClient(
                this,
                roomForText,
                new SqlMode(sql.row("SELECT @@global.sql_mode", 1).get(0)).isStrict());
    }

    @Override
    public TransactionControl transactions() {
        return transactions;
    }

    @Override
    public NameQuoter names() {
        return new NameQuoter(this) {
            @Override
            public String quote(String name) {
                return Quoting.doubled(name, '`', '`');
            }

            /** Renames a table with qualified names. A bare name would move the table to the connection's database. */
            @Override
            public String rename(String from, String to) {
                return "RENAME TABLE " + besideHistory(from) + " TO " + besideHistory(to);
            }
        };
    }

    @Override
    public HistoryAccess historyAccess() {
        return new HistoryAccess(this) {
            /**
             * Fails if this user may not read the history table. The catalog hides tables on which the user has no
             * privilege, so the table would otherwise look absent.
             */
            @Override
            public void requireWhole() throws SQLException {
                try {
                    if (!foundTable) {
                        sql.execute("SELECT 1 FROM " + names().historyTable() + " WHERE FALSE");
                    }
                } catch (SQLException absentOrDenied) {
                    if (absentOrDenied.getErrorCode() == TABLE_ACCESS_DENIED
                            && missingSchemas().isEmpty()) {
                        throw absentOrDenied;
                    }
                }
            }

            /** Returns whether the text fits in one packet, with the escape bytes that the driver may add. */
            @Override
            public boolean canStore(String text) {
                return 6L * text.length() <= roomForText
                        || text.getBytes(UTF_8).length
                                        + text.chars()
                                                .filter(c -> "\0\n\r\032'\"\\".indexOf(c) >= 0)
                                                .count()
                                <= roomForText;
            }
        };
    }

    @Override
    public StatementRunner statements() {
        return MysqlStatementRunner.of(this, connection, !isLookAlike && !lock.usesLease());
    }

    @Override
    public ConnectionState connectionState() {
        return connection;
    }
}
