package dev.pilgrim.internal.dialect.mysql;

import static dev.pilgrim.internal.message.Effect.NOTHING_RUN;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.text.Excerpt;
import java.sql.SQLException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Puts a connection to MySQL or MariaDB into the state that scripts start from, and back. */
final class MysqlConnectionState extends ConnectionState {
    final PreviousResult previousResult;
    private final Session session;
    private final Sql sql;
    private final SessionOptions options;
    private final MysqlState state;
    private final MysqlTransactions transactions;
    private final String databaseAtStart;
    private final boolean isVitess;
    private @Nullable ServerDefaults defaults;
    private @Nullable TruncationGuard guard;

    MysqlConnectionState(
            Session session,
            SessionOptions options,
            MysqlState state,
            MysqlTransactions transactions,
            String databaseAtStart,
            boolean isVitess) {
        this.previousResult = new PreviousResult(session);
        this.session = session;
        this.sql = session.sql();
        this.options = options;
        this.state = state;
        this.transactions = transactions;
        this.databaseAtStart = databaseAtStart;
        this.isVitess = isVitess;
    }

    @Override
    public void prepare() throws SQLException {
        if (isVitess) {
            requireDirectDdl();
        }
        if (!session.location().schema().equals(databaseAtStart)) {
            use(session.location().schema());
        }
        if (defaults == null) {
            defaults = new ServerDefaults(sql, options);
            guard = defaults.mayCutValues() ? new TruncationGuard(session) : null;
        }
    }

    /** Runs a script's statement, and records what the statement sets on the connection. */
    long execute(SqlStatement statement, TruncationGuard.Sender sender) throws SQLException {
        state.before(statement);
        transactions.before(statement);
        requireNonNull(defaults).before(statement);
        try {
            return guard == null ? sender.send(statement) : guard.execute(statement, sender);
        } catch (SQLException e) {
            throw requireNonNull(defaults).explained(e, statement);
        }
    }

    long executeForJava(SqlStatement statement, StatementRunner.Sending sending) throws SQLException {
        return guard == null ? sending.send() : guard.executeForJava(statement, sending);
    }

    @Override
    public void beforeJava() throws SQLException {
        state.beforeChange();
        transactions.forgetTables();
        if (guard != null) {
            guard.beforeJava();
        }
    }

    @Override
    public void reset() throws SQLException {
        requireNonNull(defaults).scriptEnded();
        if (guard != null) {
            guard.scriptEnded();
        }
        if (state.reset()) {
            use(session.location().schema());
            transactions.forgetTables();
        }
    }

    @Override
    public void restore() throws SQLException {
        requireNonNull(defaults).restore();
        defaults = null;
        if (!databaseAtStart.isEmpty() && !session.location().schema().equals(databaseAtStart)) {
            use(databaseAtStart);
        }
    }

    @Override
    public void limitLockWaits(Duration limit) throws SQLException {
        state.beforeChange();
        long seconds = Math.max((limit.toMillis() + 999) / 1000, 1);
        sql.execute("SET SESSION lock_wait_timeout = " + seconds + ", innodb_lock_wait_timeout = " + seconds);
    }

    private void requireDirectDdl() throws SQLException {
        String strategy = sql.value("SELECT @@ddl_strategy");
        if (!strategy.matches("(?i)(direct\\b.*)?")) {
            throw NOTHING_RUN.failure(
                    "Under Vitess' ddl_strategy " + Excerpt.line(strategy, 60)
                            + ", DDL returns before it has run, so a script would count as applied too early.",
                    "Set ddl_strategy to direct for this connection.");
        }
    }

    private void use(String database) throws SQLException {
        sql.execute("USE " + session.names().quote(database));
    }
}
