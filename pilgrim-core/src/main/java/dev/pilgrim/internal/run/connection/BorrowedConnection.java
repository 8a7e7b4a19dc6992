package dev.pilgrim.internal.run.connection;

import dev.pilgrim.internal.dialect.Capability;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.OtherProductException;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.SchemaLocation;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A borrowed connection with its session. Closing restores the connection's original state and gives it back. */
public final class BorrowedConnection implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BorrowedConnection.class);

    private final Connection connection;
    private final @Nullable DataSource pool;
    private final boolean autoCommit;
    private final Dialect dialect;
    private final Session session;
    private final String url;
    private final String vendor;
    private final SessionOptions.Connections further;
    private final List<String> createdSchemas = new ArrayList<>();
    private @Nullable InitSql init;
    private boolean readOnly;
    private boolean usedForScripts;
    private boolean staysInPool;

    BorrowedConnection(
            Connection connection,
            @Nullable DataSource pool,
            @Nullable String url,
            @Nullable String vendor,
            String initSql,
            SessionOptions options)
            throws SQLException {
        this.connection = connection;
        this.pool = pool;
        this.further = options.connections();
        DatabaseMetaData database = connection.getMetaData();
        Dialect reported = Dialects.named(database.getDatabaseProductName());
        this.url = url != null ? url : Address.withoutSecrets(String.valueOf(database.getURL()));

        this.autoCommit = connection.getAutoCommit();
        if (!autoCommit) {
            connection.setAutoCommit(true);
        }
        try {
            init = initSql.isEmpty() ? null : new InitSql(initSql, reported, connection, options, pool != null);
            Dialect actual = reported;
            Session opened;
            try {
                opened = actual.open(new Sql(connection), options);
            } catch (OtherProductException other) {
                actual = Dialects.named(other.product());
                opened = actual.open(new Sql(connection), options);
            }
            options.requireOptionsAmong(actual.optionNames(), actual.vendor());
            this.dialect = actual;
            this.session = opened;
            // Takes the vendor from the URL, as Spring Boot does: the URL decides between mysql and mariadb, and
            // CockroachDB counts as PostgreSQL.
            this.vendor =
                    vendor != null ? vendor : this.url.startsWith("jdbc:mariadb:") ? "mariadb" : reported.vendor();
        } catch (SQLException | RuntimeException e) {
            if (init != null && !connection.isClosed()) {
                init.undo();
            }
            if (!autoCommit && !connection.isClosed()) {
                connection.setAutoCommit(false);
            }
            throw e;
        }
    }

    public Session session() {
        return session;
    }

    public Dialect dialect() {
        return dialect;
    }

    public String vendor() {
        return vendor;
    }

    /** Describes the database and the history table, without secrets. */
    public String target() {
        SchemaLocation location = session.location();
        return Excerpt.line(
                url + " as " + location.user() + ", history in "
                        + (location.historySchema().isEmpty() ? "" : location.historySchema() + ".") + location.table(),
                1000);
    }

    public void prepareForScripts() throws SQLException {
        readOnly = connection.isReadOnly();
        if (readOnly) {
            connection.setReadOnly(false);
        }
        createMissingSchemas();
        session.connectionState().prepare();
        usedForScripts = true;
    }

    public void createMissingSchemas() throws SQLException {
        for (String schema : session.missingSchemas()) {
            try {
                session.sql().execute(session.names().commandToCreate(schema));
            } catch (SQLException race) {
                // Tries once more. This runs before the lock is taken, and IF NOT EXISTS does not see a schema that
                // another run is still creating.
                session.sql().execute(session.names().commandToCreate(schema));
            }
        }
        createdSchemas.addAll(session.missingSchemas());
        session.missingSchemas().clear();
    }

    /** Returns the schemas that this connection has created because they were missing. */
    public List<String> createdSchemas() {
        return createdSchemas;
    }

    /** Opens another connection to the same database. */
    public Connection connectAgain() throws SQLException {
        return further.open();
    }

    /** Like {@link #connectAgain}, for use while this connection is busy. Returns null if the source has only this one to give. */
    public @Nullable Connection connectBeside() throws SQLException {
        Connection other = further.open();
        return other.equals(connection) || other.unwrap(Connection.class) == connection.unwrap(Connection.class)
                ? null
                : other;
    }

    /** Prepares the connection for a write to a table of Pilgrim's own, outside a run. */
    public void prepareForRows() throws SQLException {
        if (session.foundTable()) {
            prepareForScripts();
            keepInPool();
        }
    }

    /** Says that the work has changed only rows, so that the pool may hand the connection out again. */
    public void keepInPool() {
        staysInPool = true;
    }

    @Override
    public void close() throws SQLException {
        try (connection) {
            restore();
        }
        if (usedForScripts
                && !staysInPool
                && pool != null
                && !session.capabilities().has(Capability.LIVES_IN_CONNECTION)) {
            PoolAccess.evict(pool, connection);
        }
    }

    private void restore() throws SQLException {
        try {
            if (connection.isClosed()) {
                return;
            }
            if (usedForScripts) {
                session.connectionState().reset();
                session.connectionState().restore();
            }
            if (init != null) {
                init.undo();
            }
            if (readOnly) {
                connection.setReadOnly(true);
            }
            if (!autoCommit) {
                connection.setAutoCommit(false);
            }
        } catch (SQLException | RuntimeException e) {
            LOG.debug("The connection could not be restored, and is thrown away", e);
            connection.abort(Runnable::run);
        }
    }
}
