package dev.pilgrim.model;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.testing.Server;
import dev.pilgrim.testing.TestDatabase;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/** A real database in memory, with the tables in which the scripts count their statements. */
final class Database implements AutoCloseable {
    private final String url;
    private final Connection connection;

    Database(Server server) throws SQLException {
        url = server == Server.H2
                ? "jdbc:h2:mem:" + UUID.randomUUID()
                : "jdbc:sqlite:file:" + UUID.randomUUID() + "?mode=memory&cache=shared";
        connection = DriverManager.getConnection(url);
        execute("CREATE TABLE ran (name VARCHAR(200))");
        execute("CREATE TABLE broken (name VARCHAR(200))");
        execute("CREATE TABLE must_stay_empty (name VARCHAR(200) CHECK (name = ''))");
    }

    PilgrimBuilder builder() {
        return Pilgrim.builder().url(url).allowExistingTables(true);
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
