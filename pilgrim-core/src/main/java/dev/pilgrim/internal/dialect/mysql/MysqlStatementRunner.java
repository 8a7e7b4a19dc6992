package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.internal.dialect.ErrorClass;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.StatementRunner;
import dev.pilgrim.internal.sql.SqlStatement;
import dev.pilgrim.internal.sql.StatementKind;
import dev.pilgrim.internal.sql.Tokens;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Sends statements to MySQL or MariaDB. */
final class MysqlStatementRunner extends StatementRunner {
    private static final Pattern EXECUTABLE_COMMENT = Pattern.compile("/\\*M?!\\d*");
    private static final int SYNTAX_ERROR = 1064;
    private static final int LOCK_WAIT_TIMEOUT = 1205;
    private static final int LOCK_NOWAIT = 3572;

    private final MysqlConnectionState connection;
    private final boolean ddlEndsWithLock;

    /**
     * Creates the runner. The return type is the supertype, so that the JVM does not load this class when it verifies
     * the caller.
     */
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
        long rows = connection.execute(connection.previousResult.fillIn(statement), super::execute);
        connection.previousResult.note(statement, rows);
        return rows;
    }

    @Override
    public long toItsEnd(SqlStatement statement, Sending sending) throws SQLException {
        return connection.executeForJava(statement, sending);
    }

    /**
     * Checks the catalog for the effect of a DDL statement. A named lock belongs to the connection, so the next holder
     * of the lock knows that the last holder's statement has ended.
     */
    @Override
    public @Nullable Boolean showsEffectOf(SqlStatement statement) throws SQLException {
        CatalogProof proof = ddlEndsWithLock
                        && statement.kind() == StatementKind.SCHEMA
                        && statement.sql().equals(statement.written())
                ? CatalogProof.of(asTheServerReads(statement))
                : null;
        return proof == null ? null : proof.shows(sql, session.location().schema());
    }

    /**
     * Returns the statement's tokens without the executable comments that this server skips. A test query asks the
     * server about each such comment.
     */
    private Tokens asTheServerReads(SqlStatement statement) throws SQLException {
        Set<String> skipped = new HashSet<>();
        Matcher opening = EXECUTABLE_COMMENT.matcher(statement.sql());
        while (opening.find()) {
            // The result is 0 only if the server skips the comment. Digits that are not a version are part of the
            // statement, and are added to the sum.
            if (sql.row("SELECT 0 + " + opening.group() + " +1 + */ 0", 1)
                    .get(0)
                    .equals("0")) {
                skipped.add(opening.group());
            }
        }
        return skipped.isEmpty() ? statement.tokens() : Tokens.of(statement.sql(), () -> new MysqlLexer("", skipped));
    }

    @Override
    public boolean reportsChangedValue(SQLWarning notice) {
        return TruncationGuard.VALUE_CHANGED.contains(notice.getErrorCode());
    }

    @Override
    public boolean isSyntaxError(SQLException failure) {
        return failure.getErrorCode() == SYNTAX_ERROR;
    }

    @Override
    protected boolean isLockTimeout(SQLException failure) {
        return failure.getErrorCode() == LOCK_WAIT_TIMEOUT || failure.getErrorCode() == LOCK_NOWAIT;
    }

    @Override
    public ErrorClass classOf(SQLException failure) {
        return switch (failure.getErrorCode()) {
            case 1044, 1142, 1143, 1227, 1370, 1419 -> ErrorClass.PERMISSION;
            case 1290, 1792, 1836 -> ErrorClass.READ_ONLY;
            case 1021, 1041, 1114, 1197, 1206 -> ErrorClass.RESOURCES;
            case 1265, 1366, 3819 -> ErrorClass.DATA;
            case 1061, 1304, 1359, 1826 -> ErrorClass.EXISTS;
            case 1091, 1305 -> ErrorClass.MISSING;
            default -> super.classOf(failure);
        };
    }
}
