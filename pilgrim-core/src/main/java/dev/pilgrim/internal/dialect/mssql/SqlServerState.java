package dev.pilgrim.internal.dialect.mssql;

import dev.pilgrim.internal.dialect.ConnectionState;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import java.sql.SQLException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Tracks and resets what scripts leave on a connection to SQL Server. */
final class SqlServerState extends ConnectionState {
    // The options in the order of their bits in @@OPTIONS, starting at bit 1.
    private static final String[] OPTIONS = {
        "IMPLICIT_TRANSACTIONS", "CURSOR_CLOSE_ON_COMMIT", "ANSI_WARNINGS", "ANSI_PADDING", "ANSI_NULLS", "ARITHABORT",
        "ARITHIGNORE", "QUOTED_IDENTIFIER", "NOCOUNT", "ANSI_NULL_DFLT_ON", "ANSI_NULL_DFLT_OFF",
                "CONCAT_NULL_YIELDS_NULL",
        "NUMERIC_ROUNDABORT", "XACT_ABORT"
    };
    // Finds temporary objects in the text, since the tokens of a long batch are not kept. A false match only drops
    // an object that does not exist.
    private static final Pattern TEMPORARY = Pattern.compile(
            "(?i)(?:\\bCREATE\\s+(?:OR\\s+ALTER\\s+)?(TABLE|PROC)(?:EDURE)?|(?<!INSERT\\s{1,20}|MERGE\\s{1,20})\\bINTO)\\s*(?:\\[(#[^\\]]+)]|(#[\\p{L}\\p{N}_#@$]+))");
    private static final Pattern IDENTITY_INSERT = Pattern.compile(
            "(?i)\\bSET\\s+IDENTITY_INSERT\\s+((?:\\[(?:[^\\]]|]])++]|\"[^\"]+\"|[\\p{L}\\p{N}_#@$.])++)\\s*ON\\b");
    private static final Pattern OTHER_USER = Pattern.compile("(?i)\\bEXEC(?:UTE)?\\s+AS\\s+(?:USER|LOGIN)\\b");

    private final Session session;
    private final Sql sql;
    private final SqlServerTransactions transactions;
    private final Set<String> cleanUp = new LinkedHashSet<>();
    private long reverts;
    private String asFound = "";

    SqlServerState(Session session, SqlServerTransactions transactions) {
        this.transactions = transactions;
        this.session = session;
        this.sql = session.sql();
    }

    /** Records the temporary objects, IDENTITY_INSERT settings and EXECUTE AS switches that the batch may leave. */
    void before(String batch) {
        TEMPORARY
                .matcher(batch)
                .results()
                .forEach(found -> cleanUp.add(("PROC".equalsIgnoreCase(found.group(1))
                                ? "DROP PROCEDURE IF EXISTS "
                                : "DROP TABLE IF EXISTS ")
                        + session.names().quote(found.group(found.group(2) != null ? 2 : 3))));
        IDENTITY_INSERT
                .matcher(batch)
                .results()
                .forEach(found -> cleanUp.add("SET IDENTITY_INSERT " + found.group(1) + " OFF"));
        reverts += OTHER_USER.matcher(batch).results().count();
    }

    @Override
    public void prepare() throws SQLException {
        List<String> found = sql.rows("SELECT @@OPTIONS, @@LOCK_TIMEOUT, @@DATEFIRST, @@LANGUAGE, date_format,"
                        + " CASE transaction_isolation_level WHEN 1 THEN 'READ UNCOMMITTED' WHEN 3 THEN 'REPEATABLE READ'"
                        + " WHEN 4 THEN 'SERIALIZABLE' WHEN 5 THEN 'SNAPSHOT' ELSE 'READ COMMITTED' END"
                        + " FROM sys.dm_exec_sessions WHERE session_id = @@SPID")
                .get(0);
        StringBuilder commands = new StringBuilder(
                "USE " + session.names().quote(session.location().database())
                        + "; SET ROWCOUNT 0; SET TRANSACTION ISOLATION LEVEL " + found.get(5));
        int bits = Integer.parseInt(found.get(0));
        for (int i = 0; i < OPTIONS.length; i++) {
            commands.append("; SET ").append(OPTIONS[i]).append((bits & (2 << i)) == 0 ? " OFF" : " ON");
        }
        asFound = commands + "; SET LOCK_TIMEOUT " + found.get(1) + "; SET LANGUAGE "
                + session.names().quote(found.get(3)) + "; SET DATEFIRST " + found.get(2) + "; SET DATEFORMAT "
                + found.get(4);
    }

    @Override
    public void reset() throws SQLException {
        for (; reverts > 0; reverts--) {
            sql.execute("REVERT");
        }
        for (String command : cleanUp) {
            try {
                sql.execute(command);
            } catch (SQLException e) {
                // Ignores a failed SET IDENTITY_INSERT: the table may be gone, or have no identity column.
                if (!command.startsWith("SET IDENTITY_INSERT")) {
                    throw e;
                }
            }
        }
        // Also commits, since under IMPLICIT_TRANSACTIONS a DROP or a read of the history starts a transaction.
        sql.execute(asFound + (transactions.isPilgrimsOpen() ? "" : "; IF @@TRANCOUNT > 0 COMMIT"));
        cleanUp.clear();
    }

    @Override
    public void limitLockWaits(Duration limit) throws SQLException {
        sql.execute("SET LOCK_TIMEOUT " + Math.min(limit.toMillis(), Integer.MAX_VALUE));
    }
}
