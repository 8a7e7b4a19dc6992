package dev.pilgrim.internal.dialect.mysql;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Provisioning;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.AddressBuilder;
import dev.pilgrim.internal.dialect.common.lock.LeaseLock;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The dialect for MySQL and MariaDB, through Connector/J or MariaDB's driver. */
public final class MysqlDialect implements Dialect {
    private static final String CONNECTOR_J = "com.mysql.cj.jdbc.Driver";
    private static final String MARIADB_DRIVER = "org.mariadb.jdbc.Driver";

    private final boolean mariadb;

    public MysqlDialect(boolean mariadb) {
        this.mariadb = mariadb;
    }

    @Override
    public String vendor() {
        return mariadb ? "mariadb" : "mysql";
    }

    @Override
    public Address address(ConnectionSettings settings) {
        String url = settings.jdbcUrl();
        Map<String, String> properties = AddressBuilder.properties(settings);
        // MariaDB's driver also works with MySQL. It is preferred for Unix sockets, which it supports by itself.
        boolean socket = properties.containsKey("socket")
                || AddressBuilder.part(settings, Part.HOST, "").startsWith("/");
        boolean connectorJ =
                !mariadb && (url != null || (isPresent(CONNECTOR_J) && !socket) || !isPresent(MARIADB_DRIVER));
        properties.remove("parseTime");
        AddressBuilder.rename(properties, "multiStatements", "allowMultiQueries");
        AddressBuilder.putIfSet(properties, "sslMode", sslMode(properties.remove("tls"), connectorJ));
        url = url == null ? urlOf(settings, properties, connectorJ) : AddressBuilder.overlay(url, settings, properties);
        return connectorJ
                ? new Address(url, properties, CONNECTOR_J, "com.mysql:mysql-connector-j")
                : new Address(url, properties, MARIADB_DRIVER, "org.mariadb.jdbc:mariadb-java-client");
    }

    private static boolean isPresent(String driver) {
        ClassLoader loader = MysqlDialect.class.getClassLoader();
        return loader != null && loader.getResource(driver.replace('.', '/') + ".class") != null;
    }

    private static @Nullable String sslMode(@Nullable String tls, boolean connectorJ) {
        if (tls == null) {
            return null;
        }
        return switch (tls) {
            case "true" -> connectorJ ? "VERIFY_IDENTITY" : "verify-full";
            case "skip-verify" -> connectorJ ? "REQUIRED" : "trust";
            case "preferred" -> connectorJ ? "PREFERRED" : "trust";
            case "false" -> connectorJ ? "DISABLED" : "disable";
            default ->
                throw new SettingsException(
                        "The argument tls is not true, false, skip-verify or preferred.",
                        "Use one of them, or sslMode.");
        };
    }

    private static String urlOf(ConnectionSettings settings, Map<String, String> properties, boolean connectorJ) {
        String host = AddressBuilder.part(settings, Part.HOST, "localhost");
        String socket = properties.remove("socket");
        if (host.startsWith("/")) {
            socket = host;
            host = "localhost";
        }
        if (socket != null && connectorJ) {
            properties.put("socketFactory", "org.newsclub.net.mysql.AFUNIXDatabaseSocketFactoryCJ");
        }
        AddressBuilder.putIfSet(properties, connectorJ ? "junixsocket.file" : "localSocket", socket);
        String database = AddressBuilder.part(settings, Part.SEGMENTS, "");
        if (!connectorJ && database.indexOf('?') >= 0) {
            throw new SettingsException("MariaDB's driver cannot take a ? in a database's name.", "Use mysql://.");
        }
        return (connectorJ ? "jdbc:mysql://" : "jdbc:mariadb://")
                + AddressBuilder.server(host, AddressBuilder.part(settings, Part.PORT, "3306"))
                + "/" + (connectorJ ? AddressBuilder.encode(database) : database);
    }

    @Override
    public Provisioning provisioning(Address address) {
        Map.Entry<String, Address> parts = Provisioning.split(address, "");
        return new Provisioning.OnServer(
                parts.getValue(),
                parts.getKey(),
                Quoting.doubled(parts.getKey(), '`', '`'),
                "SELECT 1 FROM information_schema.schemata WHERE schema_name = ?",
                MysqlSchemaAccess.KEYS_FROM_OUTSIDE);
    }

    @Override
    public Set<String> unlistedArguments(Address address) {
        return address.driverClass().equals(CONNECTOR_J)
                ? Set.of(
                        "junixsocket.file",
                        "serverTimezone",
                        "useUnicode",
                        "nullCatalogMeansCurrent",
                        "enabledTLSProtocols",
                        "enabledSSLCipherSuites")
                : Set.of(
                        "useSsl",
                        "trustServerCertificate",
                        "disableSslHostnameVerification",
                        "permitMysqlScheme",
                        "enabledSslProtocols",
                        "enabledSslCipherSuites",
                        "serverRSAPublicKeyFile",
                        "clientCertificateKeyStoreUrl",
                        "clientCertificateKeyStorePassword",
                        "clientCertificateKeyStoreType",
                        "trustCertificateKeyStoreUrl",
                        "trustCertificateKeyStorePassword",
                        "trustCertificateKeyStoreType",
                        "databaseTerm",
                        "nullCatalogMeansCurrent");
    }

    @Override
    public Set<String> optionNames() {
        return Set.of(LeaseLock.TIME_OPTION);
    }

    @Override
    public Lexer newLexer() {
        return new MysqlLexer("");
    }

    @Override
    public SchemaSyntax schemaSyntax() {
        return new MysqlSyntax();
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new MysqlSession(sql, options);
    }

    @Override
    public String resetCommands() {
        return SqlStatement.RESET + ";\n";
    }
}
