package dev.pilgrim.internal.dialect;

import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.flyway.FlywaySettings;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collection;

/** How Flyway keeps its table on a database, and how it keeps its runs apart. The defaults are standard SQL, and no lock. */
public class FlywayAccess {
    protected final Session session;
    protected final Sql sql;
    private final Types types;

    /**
     * The spelling of its table.
     *
     * @param time the column {@code installed_on}, with its default
     * @param hasEmptyText false where an empty text is NULL
     */
    public record Types(
            String text, String flag, String time, String yes, String no, String tableOptions, boolean hasEmptyText) {
        public static final Types STANDARD = new Types(
                "VARCHAR", "BOOLEAN", "TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL", "TRUE", "FALSE", "", true);
    }

    public FlywayAccess(Session session, Types types) {
        this.session = session;
        this.sql = session.sql();
        this.types = types;
    }

    public final Types types() {
        return types;
    }

    /** The command that creates {@code qualified}, with the key named as for {@code table}. */
    public String definition(String qualified, String table) {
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

    /** Makes the migration lock take Flyway's too, from its next acquisition on. */
    public void joinLock(String schema, String table) {}

    /** For a database on which Flyway locks its table's rows, and so needs the table first. */
    public void lockRows(String qualified, Duration wait) throws SQLException {}

    public void unlockRows() {}

    /** The user whom Flyway would record. */
    public String user() throws SQLException {
        return session.place().user();
    }

    /** Whether Flyway runs its callbacks on the connection of its scripts. */
    public boolean sharesConnection(FlywaySettings settings) {
        return true;
    }

    /** Tries each kind of write on no row. */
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

    /** False if it is known that this user cannot create a table there. */
    public boolean mayCreateIn(String schema) throws SQLException {
        return true;
    }

    /** Whether a schema holds nothing that would make Flyway set a baseline. */
    public final boolean isEmpty(String schema) throws SQLException {
        return objects(schema).stream().allMatch(session.place()::isOwn);
    }

    protected Collection<String> objects(String schema) throws SQLException {
        return session.inventory().tables(schema).keySet();
    }

    /** What tells the locks of Flyway's tables apart. */
    protected final int lockNumber(String schema, String table) {
        return (quote(schema) + "." + quote(table)).hashCode();
    }
}
