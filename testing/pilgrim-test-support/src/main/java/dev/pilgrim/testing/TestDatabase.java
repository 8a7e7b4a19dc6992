package dev.pilgrim.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** One database, with plain JDBC methods to inspect it. For a database in a file, the name is the path. */
public record TestDatabase(Server server, String host, int port, String name, String user, String password) {

    static TestDatabase inFile(Server server, Path file) {
        return new TestDatabase(server, "", 0, file.toString(), "", "");
    }

    public TestDatabase named(String otherName) {
        return new TestDatabase(server, host, port, otherName, user, password);
    }

    public TestDatabase as(String otherUser, String otherPassword) {
        return new TestDatabase(server, host, port, name, otherUser, otherPassword);
    }

    /** The same database through a proxy on loopback. */
    public TestDatabase via(int proxyPort) {
        return new TestDatabase(server, "127.0.0.1", proxyPort, name, user, password);
    }

    public String jdbcUrl() {
        String address = host + ":" + port;
        String arguments = OwnServer.argumentsFor(server);
        String query = arguments.isEmpty() ? "" : "?" + arguments;
        return switch (server) {
            case POSTGRES -> "jdbc:postgresql://" + address + "/" + name + query;
            case MARIADB -> "jdbc:mariadb://" + address + "/" + name + query;
            case MYSQL -> "jdbc:mysql://" + address + "/" + name + query;
            case MSSQL -> "jdbc:sqlserver://" + address + ";" + arguments.replace('&', ';') + ";databaseName=" + name;
            case ORACLE -> "jdbc:oracle:thin:@//" + address + "/" + name + query;
            case SPANNER ->
                "jdbc:cloudspanner://" + address + "/projects/test/instances/test/databases/" + name
                        + ";autoConfigEmulator=true";
            case CLICKHOUSE -> "jdbc:clickhouse://" + address + "/" + name + "?compress=0&decompress=0";
            case SQLITE -> "jdbc:sqlite:" + name;
            case H2 -> "jdbc:h2:" + name;
        };
    }

    /** Returns the URL in Pilgrim's own form, with the credentials. */
    public String url() {
        if (server.hasLease()) {
            return jdbcUrl();
        }
        String driver = server.name().toLowerCase(Locale.ROOT);
        return host.isEmpty()
                ? driver + ":" + name
                : driver + "://" + URLEncoder.encode(user, UTF_8).replace("+", "%20") + ":"
                        + URLEncoder.encode(password, UTF_8).replace("+", "%20") + "@" + host + ":" + port + "/" + name
                        + (OwnServer.argumentsFor(server).isEmpty() ? "" : "?" + OwnServer.argumentsFor(server));
    }

    public Connection connect() throws SQLException {
        return DriverManager.getConnection(
                jdbcUrl() + (server == Server.SQLITE ? "?busy_timeout=30000" : ""), user, password);
    }

    public int majorVersion() {
        try (Connection connection = connect()) {
            return connection.getMetaData().getDatabaseMajorVersion();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    public void execute(String... commands) {
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            for (String command : commands) {
                statement.execute(PlainSql.on(server, command));
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Each row as one string, with a tab between its columns. */
    public List<String> query(String query) {
        try (Connection connection = connect()) {
            return query(connection, query);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    public static List<String> query(Connection connection, String query) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(query)) {
            List<String> rows = new ArrayList<>();
            while (result.next()) {
                StringJoiner row = new StringJoiner("\t");
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    row.add(result.getString(column));
                }
                rows.add(row.toString());
            }
            return rows;
        }
    }

    public String value(String query) {
        return query(query).get(0);
    }

    /**
     * Returns the sorted, lower-case names of the tables in the default schema. Includes the history table, but no
     * lease table.
     */
    public List<String> tables() {
        if (server.hasLease()) {
            return query(
                            server == Server.SPANNER
                                    ? "SELECT table_name FROM information_schema.tables WHERE table_schema = '' AND table_type = 'BASE TABLE'"
                                    : "SELECT name FROM system.tables WHERE database = currentDatabase() AND engine <> 'View'")
                    .stream()
                    .filter(table -> !table.matches(".*_lock(_\\d+)?"))
                    .sorted()
                    .toList();
        }
        try (Connection connection = connect();
                ResultSet result = connection
                        .getMetaData()
                        .getTables(connection.getCatalog(), connection.getSchema(), "%", new String[] {
                            "TABLE", "BASE TABLE"
                        })) {
            List<String> tables = new ArrayList<>();
            while (result.next()) {
                tables.add(result.getString("TABLE_NAME").toLowerCase(Locale.ROOT));
            }
            Collections.sort(tables);
            return tables;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Creates a user who may only SELECT, and returns the database as that user. Works on PostgreSQL and MariaDB. */
    public TestDatabase reader() {
        String reader = "reader_" + name;
        if (server == Server.POSTGRES) {
            execute(
                    "CREATE ROLE " + reader + " LOGIN PASSWORD 'read-secret'",
                    "ALTER ROLE " + reader + " SET default_transaction_read_only = on",
                    "GRANT SELECT ON ALL TABLES IN SCHEMA public TO " + reader,
                    "GRANT CONNECT ON DATABASE " + name + " TO " + reader,
                    "ALTER DEFAULT PRIVILEGES FOR ROLE "
                            + value("SELECT datdba::regrole FROM pg_database WHERE datname = current_database()")
                            + " GRANT SELECT ON TABLES TO " + reader);
        } else {
            execute(
                    "CREATE USER " + reader + " IDENTIFIED BY 'read-secret'",
                    "GRANT SELECT ON " + name + ".* TO " + reader);
        }
        return as(reader, "read-secret");
    }
}
