package dev.pilgrim.internal.flyway.dialect;

import dev.pilgrim.internal.dialect.LeasedSession;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.flyway.settings.FlywaySettings;
import dev.pilgrim.internal.run.connection.BorrowedConnection;
import dev.pilgrim.internal.sql.SqlSyntax;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Describes how Flyway defines its history table on a database, and how it locks out other runs. The defaults are
 * standard SQL and no lock.
 */
public class FlywayAccess {
    protected final Session session;
    protected final Sql sql;
    private final Types types;

    /**
     * The SQL types and literals of Flyway's history table.
     *
     * @param time the type of the column {@code installed_on}, with its default
     */
    public record Types(String text, String flag, String time, String yes, String no, String tableOptions) {
        public static final Types STANDARD =
                new Types("VARCHAR", "BOOLEAN", "TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL", "TRUE", "FALSE", "");
    }

    public FlywayAccess(Session session, Types types) {
        this.session = session;
        this.sql = session.sql();
        this.types = types;
    }

    /** Returns access to the table on this database, or null if Pilgrim does not write it there. Keep the result, since it may hold a lock. */
    public static @Nullable FlywayAccess of(BorrowedConnection borrowed) {
        Session session = borrowed.session();
        return switch (session instanceof LeasedSession ? "" : borrowed.vendor()) {
            case "postgresql" -> new PostgresFlyway(session);
            case "mysql", "mariadb" -> new MysqlFlyway(session);
            case "h2" -> new H2Flyway(borrowed);
            case "sqlite" -> new SqliteFlyway(session);
            case "sqlserver" -> new SqlServerFlyway(session);
            case "oracle" ->
                new FlywayAccess(session, new Types("VARCHAR2", "NUMBER(1)", Types.STANDARD.time(), "1", "0", ""));
            default -> null;
        };
    }

    public final Types types() {
        return types;
    }

    /** Whether the database tells an empty string from NULL. */
    public boolean hasEmptyText() throws SQLException {
        return !session.syntax().is(SqlSyntax.Family.ORACLE);
    }

    /** Returns the command that creates the table {@code qualified}. The primary key is named after {@code table}. */
    public String definition(String qualified, String table) throws SQLException {
        String text = types.text();
        return "CREATE TABLE " + qualified + " (\n"
                + column("installed_rank", "INT NOT NULL")
                + column("version", text + "(50)")
                + column("description", text + "(200) NOT NULL")
                + column("type", text + "(20) NOT NULL")
                + column("script", text + "(1000) NOT NULL")
                + column("checksum", "INT")
                + column("installed_by", text + "(100) NOT NULL")
                + column("installed_on", types.time())
                + column("execution_time", "INT NOT NULL")
                + column("success", types.flag() + " NOT NULL")
                + "  CONSTRAINT " + quote(table + "_pk") + " PRIMARY KEY (" + quote("installed_rank") + ")\n)"
                + types.tableOptions();
    }

    private String column(String name, String type) {
        return "  " + quote(name) + " " + type + ",\n";
    }

    protected final String quote(String name) {
        return session.names().quote(name);
    }

    public String index(String schema, String table) {
        return "CREATE INDEX " + quote(table + "_s_idx") + " ON "
                + session.names().qualified(schema, table) + " (" + quote("success") + ")";
    }

    /** Makes the migration lock also take Flyway's lock, starting with the next acquisition. */
    public void joinLock(String schema, String table) {}

    /** Returns the connection's schema, as Flyway finds it. */
    public String connectionSchema() throws SQLException {
        return session.location().schema();
    }

    /** Takes Flyway's lock on a database where Flyway locks the rows of its table. The table must exist. */
    public void lockRows(String qualified, Duration wait) throws SQLException {}

    public void unlockRows() {}

    /** Returns the user name that Flyway would record. */
    public String user() throws SQLException {
        return session.location().user();
    }

    /** Whether Flyway runs callbacks on the same connection as scripts. */
    public boolean sharesConnection(FlywaySettings settings) {
        return true;
    }

    /** Whether this user may write to the table. Tries a DELETE, an UPDATE and an INSERT that each affect no row. */
    public boolean mayWrite(String schema, String table) throws SQLException {
        String qualified = session.names().qualified(schema, table);
        try {
            sql.execute("DELETE FROM " + qualified + " WHERE 1 = 0");
            sql.execute("UPDATE " + qualified + " SET " + quote("type") + " = 'SQL' WHERE 1 = 0");
            sql.execute("INSERT INTO " + qualified + " SELECT * FROM " + qualified + " WHERE 1 = 0");
            return true;
        } catch (SQLException denied) {
            return false;
        }
    }

    /** Returns false if this user is known to be unable to create a table in the schema. */
    public boolean mayCreateIn(String schema) throws SQLException {
        return true;
    }

    /** Whether a schema holds nothing that would make Flyway set a baseline. */
    public final boolean isEmpty(String schema) throws SQLException {
        return objects(schema).stream().allMatch(session.location()::isOwn);
    }

    protected Collection<String> objects(String schema) throws SQLException {
        return session.inventory().tables(schema).keySet();
    }

    /** Returns the number that distinguishes Flyway's lock for this table from its locks for other tables. */
    protected final int lockNumber(String schema, String table) {
        return (quote(schema) + "." + quote(table)).hashCode();
    }
}
