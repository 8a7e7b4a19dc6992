package dev.pilgrim.internal.dialect.postgres;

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
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import dev.pilgrim.internal.sql.SqlStatement;
import java.sql.SQLException;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The dialect for PostgreSQL, through the pgjdbc driver. */
public final class PostgresDialect implements Dialect {
    @Override
    public String vendor() {
        return "postgresql";
    }

    @Override
    public Address address(ConnectionSettings settings) {
        Map<String, String> properties = AddressBuilder.properties(settings);
        AddressBuilder.rename(properties, "search_path", "currentSchema");
        AddressBuilder.rename(properties, "connect_timeout", "connectTimeout");
        AddressBuilder.rename(properties, "application_name", "ApplicationName");
        translateLibpq(properties);
        String url = settings.jdbcUrl();
        url = url == null ? urlOf(settings, properties) : AddressBuilder.overlay(url, settings, properties);
        properties.putIfAbsent("ApplicationName", "Pilgrim");
        return new Address(url, properties, "org.postgresql.Driver", "org.postgresql:postgresql");
    }

    private static void translateLibpq(Map<String, String> properties) {
        String role = properties.remove("role");
        if (role != null) {
            properties.put(
                    "options",
                    (properties.getOrDefault("options", "") + " -c role="
                                    + role.replace("\\", "\\\\").replace(" ", "\\ "))
                            .strip());
        }
        String server = properties.remove("target_session_attrs");
        if (server != null) {
            properties.put(
                    "targetServerType",
                    switch (server) {
                        case "read-write" -> "primary";
                        case "read-only", "standby" -> "secondary";
                        case "prefer-standby" -> "preferSecondary";
                        default -> server;
                    });
        }
        if (properties.containsKey("service")) {
            throw new SettingsException(
                    "The driver takes the argument service only inside a jdbc: URL.",
                    "Write the URL as jdbc:postgresql://?service=NAME.");
        }
    }

    /**
     * Accepts {@code host}, {@code port} and {@code dbname} only inside the URL, since the driver reads them only
     * there.
     */
    @Override
    public Set<String> unlistedArguments(Address address) {
        return Set.of("host", "port", "dbname").stream()
                .filter(AddressBuilder.inJdbcUrl(address.url())::containsKey)
                .collect(Collectors.toSet());
    }

    private static String urlOf(ConnectionSettings settings, Map<String, String> properties) {
        AddressBuilder.rename(properties, "socket", "host");
        String host = AddressBuilder.part(settings, Part.HOST, properties.getOrDefault("host", "localhost"));
        String port = AddressBuilder.part(settings, Part.PORT, properties.getOrDefault("port", "5432"));
        properties.remove("host");
        properties.remove("port");
        if (host.startsWith("/")) {
            properties.put("socketFactory", "org.newsclub.net.unix.AFUNIXSocketFactory$FactoryArg");
            properties.put("socketFactoryArg", host.contains(".s.PGSQL.") ? host : host + "/.s.PGSQL." + port);
            properties.putIfAbsent("sslmode", "disable");
            host = "localhost";
        }
        return "jdbc:postgresql://" + AddressBuilder.server(host, port) + "/"
                + AddressBuilder.encode(AddressBuilder.part(settings, Part.SEGMENTS, ""));
    }

    @Override
    public Provisioning provisioning(Address address) {
        Map.Entry<String, Address> parts = Provisioning.split(address, "postgres");
        return Provisioning.onServer(
                parts.getValue(),
                parts.getKey(),
                Quoting.doubled(parts.getKey(), '"', '"'),
                "SELECT 1 FROM pg_catalog.pg_database WHERE datname = ?");
    }

    @Override
    public Lexer newLexer() {
        return PostgresLexer.of(true);
    }

    @Override
    public SchemaSyntax schemaSyntax() {
        return PostgresSyntax.create();
    }

    @Override
    public boolean bracketsScripts() {
        return true;
    }

    @Override
    public String resetCommands() {
        return "RESET SESSION AUTHORIZATION;\nRESET ROLE;\nDISCARD TEMP;\nDEALLOCATE ALL;\n" + SqlStatement.RESET_ALL
                + ";\n";
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new PostgresSession(sql, options);
    }
}
