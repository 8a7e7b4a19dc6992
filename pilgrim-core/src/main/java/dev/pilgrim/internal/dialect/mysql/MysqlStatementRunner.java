package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.sql.Kind;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Sends statements to MySQL or MariaDB. */
final class MysqlStatementRunner extends StatementRunner {
    private static final int SYNTAX_ERROR = 1064;
    private static final int LOCK_WAIT_TIMEOUT = 1205;

    private final MysqlConnectionState connection;
    private final boolean ddlEndsWithLock;

    /** Returns the supertype, so that verifying the caller does not load this class. */
    static StatementRunner of(Session session, MysqlConnectionState connection, boolean ddlEndsWithLock) {
        return new MysqlStatementRunner(session, connection, ddlEndsWithLock);
    }

    private MysqlStatementRunner(Session session, MysqlConnectionState connection, boolean ddlEndsWithLock) {
        super(session);
        this.connection = connection;
        this.ddlEndsWithLock = ddlEndsWithLock;
    }

    @Override
    public long execute(SqlStatement statement) throws SQLException {
        return connection.execute(statement, () -> super.execute(statement));
    }

    @Override
    public long toItsEnd(SqlStatement statement, Sending sending) throws SQLException {
        return connection.executeForJava(statement, sending);
    }

    /** The lock is the connection's own, so whoever gets it knows that the last holder's statement has ended. */
    @Override
    public @Nullable Boolean showsEffectOf(SqlStatement statement) throws SQLException {
        CatalogProof proof = ddlEndsWithLock
                        && statement.kind() == Kind.SCHEMA
                        && statement.sql().equals(statement.written())
                ? CatalogProof.of(statement.tokens())
                : null;
        return proof == null ? null : proof.shows(sql, session.place().schema());
    }

    @Override
    public boolean isSyntaxError(SQLException failure) {
        return failure.getErrorCode() == SYNTAX_ERROR;
    }

    @Override
    protected boolean isLockTimeout(SQLException failure) {
        return failure.getErrorCode() == LOCK_WAIT_TIMEOUT;
    }
}
