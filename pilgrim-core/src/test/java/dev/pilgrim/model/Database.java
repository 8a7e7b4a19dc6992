package dev.pilgrim.model;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A real database in memory, with the tables in which the scripts count their statements. */
final class Database implements AutoCloseable {
    private final String url;
    private final String tenant;
    private final Connection connection;

    /** With a tenant's name it is that schema of a database that others share. */
    Database(Server server, String name, String tenant) throws SQLException {
        this.tenant = tenant;
        url = server == Server.H2 ? "jdbc:h2:mem:" + name : "jdbc:sqlite:file:" + name + "?mode=memory&cache=shared";
        connection = DriverManager.getConnection(url);
        if (!tenant.isEmpty()) {
            execute("CREATE SCHEMA " + tenant + "; SET SCHEMA " + tenant);
        }
        execute("CREATE TABLE ran (name VARCHAR(200))");
        execute("CREATE TABLE broken (name VARCHAR(200))");
        execute("CREATE TABLE must_stay_empty (name VARCHAR(200) CHECK (name = ''))");
    }

    void recordInOldTool() throws SQLException {
        execute("CREATE TABLE schema_migrations (version VARCHAR(20))");
        execute("INSERT INTO schema_migrations VALUES ('1')");
    }

    Pilgrim pilgrim(Release release, boolean isDev) {
        return build(Pilgrim.builder().url(url), release, isDev);
    }

    /** One whose connection dies at its n-th command, just before or just after the database has run it. */
    Pilgrim dying(Release release, boolean isDev, int at, boolean afterIt) throws SQLException {
        return build(
                Pilgrim.builder().dataSource(DyingConnection.source(DriverManager.getConnection(url), at, afterIt)),
                release,
                isDev);
    }

    private Pilgrim build(PilgrimBuilder builder, Release release, boolean isDev) {
        Pilgrim pilgrim = release.configure(builder)
                .allowExistingTables(true)
                .env(isDev ? "dev" : "prod")
                .build();
        return tenant.isEmpty()
                ? pilgrim
                : pilgrim.eachSchema(List.of(tenant), 1, each -> each).get(0).result();
    }

    /** Makes the gate of this script and direction fail, and no other. */
    void breakOnly(String gate) throws SQLException {
        execute("DELETE FROM broken");
        execute("INSERT INTO broken VALUES ('" + gate + "')");
    }

    Map<String, Integer> counts() throws SQLException {
        Map<String, Integer> counts = new TreeMap<>();
        TestDatabase.query(connection, "SELECT name FROM ran").forEach(name -> counts.merge(name, 1, Integer::sum));
        return counts;
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
