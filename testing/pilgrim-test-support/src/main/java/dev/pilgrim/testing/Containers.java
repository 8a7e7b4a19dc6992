package dev.pilgrim.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.JdbcDatabaseContainer;
import org.testcontainers.mariadb.MariaDBContainer;
import org.testcontainers.mssqlserver.MSSQLServerContainer;
import org.testcontainers.mysql.MySQLContainer;
import org.testcontainers.oracle.OracleContainer;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** Starts servers through Testcontainers, which also removes them. */
final class Containers {
    private static final String PASSWORD = "Pilgrim-secret-1";

    private Containers() {}

    static boolean dockerAnswers() {
        // Testcontainers needs several seconds to find out that there is no Docker at all.
        boolean configured = System.getenv("DOCKER_HOST") != null
                || !System.getProperty("os.name", "").startsWith("Linux")
                || Files.exists(Path.of("/var/run/docker.sock"));
        return configured && DockerClientFactory.instance().isDockerAvailable();
    }

    static TestDatabase start(Server server) {
        return switch (server) {
            case POSTGRES ->
                start(
                        server,
                        new PostgreSQLContainer("postgres:18").withUsername("postgres"),
                        5432,
                        "postgres",
                        "postgres");
            case MARIADB -> start(server, new MariaDBContainer("mariadb:11.4"), 3306, "mysql", "root");
            case MYSQL -> start(server, new MySQLContainer("mysql:8.4"), 3306, "mysql", "root");
            // Starting this container accepts Microsoft's licence for the Developer edition.
            case MSSQL ->
                start(
                        server,
                        new MSSQLServerContainer("mcr.microsoft.com/mssql/server:2022-latest").acceptLicense(),
                        1433,
                        "master",
                        "sa");
            case ORACLE ->
                start(
                        server,
                        new OracleContainer("gvenzl/oracle-free:23-slim-faststart"),
                        1521,
                        "freepdb1",
                        "sys as sysdba");
            default -> throw new IllegalArgumentException(server + " needs no server");
        };
    }

    private static TestDatabase start(
            Server server, JdbcDatabaseContainer<?> container, int port, String database, String user) {
        container.withPassword(PASSWORD);
        container.start();
        return new TestDatabase(server, container.getHost(), container.getMappedPort(port), database, user, PASSWORD);
    }
}
