package dev.pilgrim.internal.dialect.mssql;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Provisioning;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.AddressBuilder;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** SQL Server through mssql-jdbc. */
public final class SqlServerDialect implements Dialect {
    @Override
    public String vendor() {
        return "sqlserver";
    }

    @Override
    public Address address(ConnectionSettings settings) {
        Map<String, String> properties = AddressBuilder.properties(settings);
        AddressBuilder.rename(properties, "database", "databaseName");
        properties.replace("encrypt", "disable", "false");
        String url = settings.jdbcUrl();
        url = url == null ? urlOf(settings, properties) : AddressBuilder.whole(url, settings, properties);
        if (!properties.containsKey("databaseName")) {
            AddressBuilder.putIfSet(properties, "databaseName", databaseIn(url));
        }
        return new Address(
                url, properties, "com.microsoft.sqlserver.jdbc.SQLServerDriver", "com.microsoft.sqlserver:mssql-jdbc");
    }

    private static @Nullable String databaseIn(String url) {
        String name = null;
        for (Map.Entry<String, String> argument : AddressBuilder.inJdbcUrl(url).entrySet()) {
            if (argument.getKey().matches("(?i)database(Name)?")) {
                name = argument.getValue().strip();
            }
        }
        return name != null && name.startsWith("{") && name.endsWith("}")
                ? name.substring(1, name.length() - 1).replace("}}", "}")
                : name;
    }

    /**
     * Builds the JDBC URL. The path is the database. If an argument names the database, the path is the instance, as in
     * Go's URLs.
     */
    private static String urlOf(ConnectionSettings settings, Map<String, String> properties) {
        String path = AddressBuilder.part(settings, Part.SEGMENTS, "");
        int slash = path.indexOf('/');
        if (slash >= 0) {
            properties.put("instanceName", path.substring(0, slash));
            properties.put("databaseName", path.substring(slash + 1));
        } else if (!path.isEmpty()) {
            properties.put(properties.containsKey("databaseName") ? "instanceName" : "databaseName", path);
        }
        // Adds no default port, since a port overrides the instance name.
        String port = settings.get(Part.PORT);
        String host = AddressBuilder.part(settings, Part.HOST, "localhost");
        if (host.indexOf(':') < 0) {
            return "jdbc:sqlserver://" + host + (port == null ? "" : ":" + port);
        }
        properties.put("serverName", host.replace("[", "").replace("]", ""));
        AddressBuilder.putIfSet(properties, "portNumber", port);
        return "jdbc:sqlserver://";
    }

    @Override
    public Provisioning provisioning(Address address) {
        Map<String, String> properties = new HashMap<>(address.properties());
        // Connects to master through a property, which overrides the same key in the URL.
        String name = Objects.requireNonNullElse(properties.put("databaseName", "master"), "");
        return new Provisioning.OnServer(
                new Address(address.url(), properties, address.driverClass(), address.artifact()),
                name,
                Quoting.doubled(name, '[', ']'),
                // Avoids DB_ID, which on Azure knows only the connection's own database.
                "SELECT 1 FROM sys.databases WHERE name = ?");
    }

    @Override
    public Set<String> unlistedArguments(Address address) {
        return Set.of("database", "server", "port", "userName", "domainName", "app name", "accessToken");
    }

    @Override
    public Lexer newLexer() {
        return new SqlServerLexer();
    }

    @Override
    public SchemaSyntax schemaSyntax() {
        return new SqlServerSyntax();
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new SqlServerSession(sql, options);
    }
}
