package dev.pilgrim.internal.dialect.postgres;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import java.sql.SQLException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Manages the settings of a PostgreSQL connection. Behind a pooler, settings last only for one transaction. */
final class PostgresConnectionState extends ConnectionState {

    final boolean pooled;
    final @Nullable PgDriver driver;
    final @Nullable TenantIsolation ownSchema;
    final AdvisoryLock lock;
    private final Sql sql;
    private final @Nullable String schemaSetting;
    private final String arguments;
    private int prepareThreshold;
    private @Nullable PostgresState state;

    PostgresConnectionState(
            Session session, SessionOptions options, boolean pooled, @Nullable PgDriver driver, AdvisoryLock lock) {
        this.sql = session.sql();
        this.pooled = pooled;
        this.driver = driver;
        this.lock = lock;
        this.schemaSetting = options.schema();
        this.arguments = options.arguments();
        this.ownSchema = schemaSetting == null
                ? null
                : new TenantIsolation(session, options.location().naming() == LocationSettings.Naming.TENANT);
    }

    @Override
    public void prepare() throws SQLException {
        if (pooled && driver != null) {
            prepareThreshold = driver.swapPrepareThreshold(0);
        }
        state = new PostgresState(sql, schemaSetting, pooled, DatabaseDefaults.of(sql, arguments));
        if (!pooled) {
            sql.execute(state.forScripts());
        }
    }

    @Override
    public void beforeJava() {
        state().beforeAnything();
    }

    @Override
    public void reset() throws SQLException {
        // Send no reset behind a pooler, where the next transaction may use another client's server connection.
        if (!pooled && state().isChanged()) {
            sql.execute(state().resetCommands());
        }
        wasReset();
    }

    @Override
    public void restore() throws SQLException {
        if (pooled && driver != null) {
            driver.swapPrepareThreshold(prepareThreshold);
        }
        if (!pooled && state != null) {
            sql.execute(state.toAsFound());
        }
    }

    @Override
    public void limitLockWaits(Duration limit) throws SQLException {
        limit("lock_timeout", limit);
    }

    /** Sets {@code statement_timeout} behind a pooler, since RDS Proxy does not forward cancel requests. */
    @Override
    public void limitStatements(Duration limit) throws SQLException {
        if (pooled) {
            limit("statement_timeout", limit);
        }
    }

    private void limit(String setting, Duration limit) throws SQLException {
        String command = state().limit(setting, limit);
        if (!pooled || lock.keepsTransactionOpen() || !sql.connection().getAutoCommit()) {
            sql.execute(command);
        }
    }

    void wasReset() {
        state().wasReset();
        if (ownSchema != null) {
            ownSchema.scriptEnded();
        }
    }

    PostgresState state() {
        return requireNonNull(state);
    }
}
