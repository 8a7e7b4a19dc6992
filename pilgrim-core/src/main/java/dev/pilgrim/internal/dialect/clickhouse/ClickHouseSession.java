package dev.pilgrim.internal.dialect.clickhouse;

import dev.pilgrim.internal.dialect.ClientScriptSyntax;
import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.DatabasesInventory;
import dev.pilgrim.internal.dialect.HistorySyntax;
import dev.pilgrim.internal.dialect.Inventory;
import dev.pilgrim.internal.dialect.NameQuoter;
import dev.pilgrim.internal.dialect.SchemaAccess;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.TransactionlessSession;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A connection to ClickHouse, where a schema is a database. */
final class ClickHouseSession extends TransactionlessSession {
    private static final String FIND_TABLE = "SELECT 1 FROM system.tables WHERE database = ? AND name = ?";
    // The errors that the server raises before it starts a statement: syntax, privileges, unknown or taken names.
    private static final Set<Integer> REFUSALS =
            Set.of(10, 15, 16, 36, 44, 46, 47, 50, 56, 57, 60, 62, 81, 82, 115, 497);
    // The errors that show that an INSERT wrote nothing. The other refusals can occur after its first block of rows,
    // and any of them can occur in a materialized view.
    private static final Set<Integer> REFUSALS_OF_INSERT = Set.of(16, 47, 60, 81, 497);

    private final Replication replication;
    private final String databaseAtStart;
    private final Mutations mutations;
    // The query suffix for up-to-date rows. In ClickHouse Cloud, each request may reach a replica that is behind.
    private final String freshRows;
    private boolean inserting;

    ClickHouseSession(Sql sql, SessionOptions options) throws SQLException {
        super(sql, options);
        List<String> found = sql.row(
                "SELECT currentDatabase(), currentUser(), (SELECT count() FROM system.settings WHERE name = 'cloud_mode' AND value = '1')",
                3);
        freshRows = found.get(2).equals("0") ? "" : " SETTINGS select_sequential_consistency = 1";
        databaseAtStart = found.get(0);
        String database = Objects.requireNonNullElse(options.schema(), databaseAtStart);
        if (sql.value("SELECT 1 FROM system.databases WHERE name = ?", database).isEmpty()) {
            missing(database, options);
        }
        mutations = new Mutations(sql);
        replication = Replication.of(options.databaseOptions());
        SchemaLocation location = new SchemaLocation(database, database, options.table(), found.get(1));
        standAt(
                location,
                new HistorySyntax(
                        "Int64",
                        "VARCHAR",
                        "String",
                        "String",
                        "DateTime64(3, 'UTC')",
                        "now64(3)",
                        "toString(applied_at)",
                        " ENGINE = " + replication.engine() + " ORDER BY script",
                        false,
                        " NULL",
                        replication.onCluster()),
                FIND_TABLE,
                new TableLeaseStore(location, replication));
    }

    @Override
    public Lexer newLexer() {
        return new ClickHouseLexer();
    }

    @Override
    public Inventory inventory() {
        return DatabasesInventory.of(
                this,
                "SELECT table, name FROM system.columns WHERE database = ? AND table NOT IN"
                        + " (SELECT name FROM system.tables WHERE database = ? AND engine = 'View') ORDER BY position",
                null);
    }

    @Override
    public SchemaAccess schemas() {
        return new ClickHouseSchemas(this, replication);
    }

    @Override
    public ClientScriptSyntax client() {
        return new ClickHouseClient(names().quote(location().schema()));
    }

    @Override
    protected String toReadFreshRows(String query) {
        return query + freshRows;
    }

    @Override
    protected void awaitReplica() throws SQLException {
        if (replication.path() != null) {
            sql.execute("SYSTEM SYNC REPLICA " + names().historyTable());
        }
    }

    /** Writes to the history. Checks first that the row to change exists, since a mutation returns no row count. */
    @Override
    protected boolean writeInOwnWay(HistoryWrite write) throws SQLException {
        String table = write.sql().contains(names().historyTable())
                ? names().historyTable()
                : names().qualified(location().draftTable());
        if (!write.isInsert()) {
            String where = write.sql().substring(write.sql().lastIndexOf(" WHERE "));
            int conditions = where.length() - where.replace("?", "").length();
            List<@Nullable Object> values = write.values()
                    .subList(write.values().size() - conditions, write.values().size());
            HistoryWrite.expectOneRow(
                    Long.parseLong(sql.value("SELECT count() FROM " + table + where + freshRows, values.toArray())));
        }
        sql.execute(client().withValues(write, table));
        return true;
    }

    @Override
    public NameQuoter names() {
        return new NameQuoter(this) {
            @Override
            public String quote(String name) {
                return Quoting.escaped(name, '`');
            }

            @Override
            public String rename(String from, String to) {
                return "RENAME TABLE " + qualified(from) + " TO " + qualified(to) + replication.onCluster();
            }

            @Override
            public String commandToCreate(String schema) {
                return "CREATE DATABASE IF NOT EXISTS " + quote(schema) + replication.onCluster();
            }
        };
    }

    @Override
    public StatementRunner statements() {
        return new StatementRunner(this) {
            @Override
            public long execute(SqlStatement statement) throws SQLException {
                return toItsEnd(statement, () -> super.execute(statement));
            }

            @Override
            public long toItsEnd(SqlStatement statement, Sending sending) throws SQLException {
                inserting = statement.tokens().is(0, "INSERT");
                return statement.tokens().isAny(0, "ALTER", "DELETE", "UPDATE")
                        ? mutations.await(statement, sending)
                        : sending.send();
            }

            @Override
            public void cancel() throws SQLException {
                mutations.stopWaiting();
                super.cancel();
            }

            @Override
            protected boolean isRefusal(SQLException failure) {
                return (inserting ? REFUSALS_OF_INSERT : REFUSALS).contains(failure.getErrorCode())
                        && !String.valueOf(failure.getMessage()).contains("pushing to view");
            }
        };
    }

    @Override
    public ConnectionState connectionState() {
        return new ConnectionState() {
            @Override
            public void prepare() throws SQLException {
                sql.connection().setSchema(location().schema());
            }

            @Override
            public void restore() throws SQLException {
                sql.connection().setSchema(databaseAtStart);
            }
        };
    }
}
