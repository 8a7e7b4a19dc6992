package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.TransactionControl;
import dev.pilgrim.internal.dialect.common.jdbc.HistoryWrite;
import java.sql.SQLException;
import java.util.List;

/**
 * Controls transactions on PostgreSQL. Behind a pooler, each transaction takes the migration lock and applies the
 * scripts' settings again.
 */
final class PostgresTransactions extends TransactionControl {
    // Fires the deferred triggers, then returns each constraint to its declared mode. SET CONSTRAINTS ALL would not
    // restore the modes.
    private static final String CHECK_CONSTRAINTS =
            "DO $$DECLARE c record; BEGIN FOR c IN SELECT DISTINCT condeferred AS later,"
                    + " connamespace::regnamespace::text || '.' || pg_catalog.quote_ident(conname) AS name FROM pg_catalog.pg_constraint"
                    + " WHERE condeferrable AND pg_catalog.has_schema_privilege(connamespace, 'USAGE') ORDER BY 1 LOOP"
                    + " EXECUTE 'SET CONSTRAINTS ' || c.name || ' IMMEDIATE';"
                    + " IF c.later THEN EXECUTE 'SET CONSTRAINTS ' || c.name || ' DEFERRED'; END IF; END LOOP; END$$; ";

    private final PostgresConnectionState connection;
    private final boolean schemaIsDefault;

    /**
     * Creates an instance. The return type is the supertype, so that the JVM can verify the caller without loading this
     * class.
     */
    static TransactionControl of(Session session, PostgresConnectionState connection, boolean schemaIsDefault) {
        return new PostgresTransactions(session, connection, schemaIsDefault);
    }

    private PostgresTransactions(Session session, PostgresConnectionState connection, boolean schemaIsDefault) {
        super(session);
        this.connection = connection;
        this.schemaIsDefault = schemaIsDefault;
    }

    @Override
    public void begin() throws SQLException {
        if (!connection.lock.keepsTransactionOpen()) {
            super.begin();
        }
        setForTransaction();
    }

    @Override
    public void commit() throws SQLException {
        if (connection.lock.keepsTransactionOpen()) {
            connection.lock.endAndRetake("COMMIT");
        } else {
            super.commit();
        }
    }

    @Override
    public void rollback() throws SQLException {
        if (connection.lock.keepsTransactionOpen()) {
            connection.lock.endAndRetake("ROLLBACK");
        } else {
            super.rollback();
        }
    }

    @Override
    public void commitScript(List<HistoryWrite> writes) throws SQLException {
        OneRoundTrip.send(
                sql, "SET CONSTRAINTS ALL IMMEDIATE; " + connection.state().resetCommands(), writes);
        commit();
        connection.wasReset();
    }

    @Override
    public void endScriptInTransaction(List<HistoryWrite> writes) throws SQLException {
        OneRoundTrip.send(sql, CHECK_CONSTRAINTS + connection.state().resetCommands(), writes);
        connection.wasReset();
        setForTransaction();
    }

    @Override
    public void requireFitForManyTransactions(String script, boolean setsConnectionState) {
        if (connection.pooled && (setsConnectionState || !schemaIsDefault)) {
            throw new PilgrimException(
                    script + " cannot run on this connection: it spans several transactions and depends on "
                            + (setsConnectionState ? "its own settings or temporary objects" : "the `schema` setting")
                            + ", which a pooler in transaction mode does not keep from one to the next.",
                    "Connect to the database directly, or split the script. If the proxy keeps each client on one server connection, set `pooler` to none.");
        }
    }

    @Override
    public void publish() throws SQLException {
        if (connection.lock.keepsTransactionOpen()) {
            commit();
        }
    }

    /**
     * Commits, unless the lock belongs to this transaction. In that case releasing the lock commits, so that no other
     * run can come in between.
     */
    @Override
    public void commitLast() throws SQLException {
        if (!connection.lock.keepsTransactionOpen()) {
            commit();
        }
    }

    private void setForTransaction() throws SQLException {
        if (connection.pooled) {
            sql.execute(connection.state().forScripts());
        }
    }
}
