package dev.pilgrim.internal.dialect.postgres;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.dialect.common.jdbc.BatchFailedException;
import dev.pilgrim.internal.dialect.common.jdbc.LockLostException;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.Tokens;
import java.io.InputStream;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sends statements to PostgreSQL, with COPY, concurrent index builds and batches. */
final class PostgresStatementRunner extends StatementRunner {

    private final PostgresConnectionState connection;
    private final @Nullable PgDriver driver;
    private final @Nullable TenantIsolation ownSchema;

    /**
     * Creates an instance. The return type is the supertype, so that the JVM can verify the caller without loading this
     * class.
     */
    static StatementRunner of(Session session, PostgresConnectionState connection) {
        return new PostgresStatementRunner(session, connection);
    }

    private PostgresStatementRunner(Session session, PostgresConnectionState connection) {
        super(session);
        this.connection = connection;
        this.driver = connection.driver;
        this.ownSchema = connection.ownSchema;
    }

    @Override
    public long execute(SqlStatement statement) throws SQLException {
        connection.state().before(statement);
        if (statement.isReset()) {
            sql.execute(
                    connection.state().toAsFound() + "; " + connection.state().forScripts());
            return 0;
        }
        Tokens tokens = statement.tokens();
        InputStream data = statement.data();
        if (data != null) {
            if (driver == null) {
                throw new SQLException("COPY FROM stdin needs the driver org.postgresql:postgresql.");
            }
            return driver.copyIn(statement.sql(), data);
        }
        IndexBuild build = IndexBuild.of(sql, tokens);
        long changed = build != null && statement.kind() == StatementKind.STANDALONE
                ? build.concurrently(() -> super.execute(statement), sql::notice)
                : ownSchema == null
                        ? super.execute(statement)
                        : ownSchema.watching(statement, () -> super.execute(statement));
        if (build != null && build.isNamed()) {
            build.requireValid();
        }
        boolean discarded = tokens.follow(0, "DISCARD", "ALL");
        if (discarded && !connection.pooled && !connection.lock.tryAcquire()) {
            throw new LockLostException();
        }
        String again = discarded || tokens.follow(0, "RESET", "ALL")
                ? connection.state().forScripts()
                : connection.state().afterDefault(tokens);
        again = connection.pooled && statement.kind() == StatementKind.BEGIN
                ? connection.state().forScripts()
                : again;
        if (!again.isEmpty()) {
            sql.execute(again);
        }
        return changed;
    }

    @Override
    public void executeAll(List<SqlStatement> statements) throws SQLException {
        try (Statement jdbc = sql.plain()) {
            for (SqlStatement statement : statements) {
                connection.state().before(statement);
                jdbc.addBatch(statement.sql());
            }
            jdbc.executeBatch();
            sql.takeNotices(jdbc);
        } catch (BatchUpdateException e) {
            throw new BatchFailedException(
                    PgDriver.failedEntry(String.valueOf(e.getMessage()), statements.size()),
                    Objects.requireNonNullElse(e.getNextException(), e));
        }
    }

    /**
     * Whether the index of a concurrent build exists and is valid. The answer is reliable because the building
     * connection holds the migration lock until the build ends. Behind a pooler a second connection holds the lock, so
     * the answer is null.
     */
    @Override
    public @Nullable Boolean showsEffectOf(SqlStatement statement) throws SQLException {
        IndexBuild build = statement.kind() == StatementKind.STANDALONE
                        && !connection.pooled
                        && !connection.state().mayHaveOtherPath()
                ? IndexBuild.of(sql, statement.tokens())
                : null;
        return build == null ? null : build.isBuilt();
    }

    @Override
    public boolean mendsItself(SqlStatement statement) throws SQLException {
        IndexBuild build = IndexBuild.of(sql, statement.tokens());
        return build != null && build.isNamed() && !build.invalid().isEmpty();
    }

    @Override
    public void checkEffect(SqlStatement statement) throws SQLException {
        IndexBuild build = IndexBuild.of(sql, statement.tokens());
        if (build != null) {
            build.requireValid();
        }
    }

    @Override
    public void cancel() throws SQLException {
        if (driver == null) {
            super.cancel();
        } else {
            driver.cancel();
        }
    }

    @Override
    protected boolean isLockTimeout(SQLException failure) {
        return "55P03".equals(failure.getSQLState());
    }

    @Override
    protected boolean refusesTransaction(SQLException failure) {
        return List.of("25001", "2D000", "55P04").contains(String.valueOf(failure.getSQLState()));
    }
}
