package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.TransactionControl;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.StatementTrait;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Transactions on MySQL and MariaDB, where the tables of some engines do not roll back. */
final class MysqlTransactions extends TransactionControl {

    private static final int INCOMPLETE_ROLLBACK = 1196;

    private final MysqlState state;
    private final boolean defaultEngineRollsBack;
    private boolean partialRollback;
    private boolean staysInTransaction;
    private @Nullable List<String> tablesWithoutRollback;

    MysqlTransactions(Session session, MysqlState state, String defaultEngine) {
        super(session);
        this.state = state;
        this.defaultEngineRollsBack = defaultEngine.equalsIgnoreCase("InnoDB");
    }

    void before(SqlStatement statement) {
        if (statement.kind() != StatementKind.DATA && mayAddTableWithoutRollback(statement)) {
            forgetTables();
        }
    }

    void forgetTables() {
        tablesWithoutRollback = null;
    }

    @Override
    public void begin() throws SQLException {
        sql.execute("START TRANSACTION");
    }

    @Override
    public void commit() throws SQLException {
        sql.execute("COMMIT");
        backToAutoCommit();
    }

    @Override
    public void stayInTransaction() throws SQLException {
        state.beforeChange();
        sql.connection().setAutoCommit(false);
        staysInTransaction = true;
    }

    private void backToAutoCommit() throws SQLException {
        if (staysInTransaction) {
            staysInTransaction = false;
            sql.connection().setAutoCommit(true);
        }
    }

    @Override
    public void rollback() throws SQLException {
        try (Statement statement = sql.plain()) {
            statement.execute("ROLLBACK");
            SQLWarning warning = statement.getWarnings();
            partialRollback = warning != null && warning.getErrorCode() == INCOMPLETE_ROLLBACK;
        }
        sql.execute("UNLOCK TABLES");
        backToAutoCommit();
    }

    @Override
    public void commitScript(List<HistoryWrite> writes) throws SQLException {
        state.beforeHistoryWrite();
        super.commitScript(writes);
    }

    @Override
    public boolean rollsBack(SqlStatement statement) throws SQLException {
        if (statement.kind() != StatementKind.DATA) {
            return false;
        }
        for (String table : tablesWithoutRollback()) {
            if (statement.mentions(table)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean hasTablesWithoutRollback() throws SQLException {
        return !tablesWithoutRollback().isEmpty();
    }

    @Override
    public boolean lastRollbackWasPartial() {
        return partialRollback;
    }

    /**
     * Returns the tables of engines without transactions, such as MyISAM. The list includes the views that name them,
     * and the tables whose triggers name them.
     */
    private List<String> tablesWithoutRollback() throws SQLException {
        if (tablesWithoutRollback == null) {
            List<String> tables = sql.column(
                    "SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE()"
                            + " AND engine IN (SELECT engine FROM information_schema.engines WHERE transactions = 'NO')");
            for (String table : List.copyOf(tables)) {
                tables.addAll(sql.column(
                        "SELECT event_object_table FROM information_schema.triggers WHERE trigger_schema = DATABASE()"
                                + " AND LOCATE(?, action_statement) > 0 UNION SELECT table_name FROM information_schema.views"
                                + " WHERE table_schema = DATABASE() AND LOCATE(?, view_definition) > 0",
                        table,
                        table));
            }
            tablesWithoutRollback = tables;
        }
        return tablesWithoutRollback;
    }

    /**
     * Returns whether the statement may make the cached list of tables stale. Reading the engines opens every table, so
     * the list is not read after each statement.
     */
    private boolean mayAddTableWithoutRollback(SqlStatement statement) {
        return !defaultEngineRollsBack
                || statement.has(StatementTrait.OPAQUE)
                || (tablesWithoutRollback != null && !tablesWithoutRollback.isEmpty())
                || statement.tokens().is(0, "USE")
                || statement.tokens().contains("LIKE")
                || (statement.mentions("engine") && !statement.mentions("innodb"));
    }
}
