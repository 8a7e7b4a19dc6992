package dev.pilgrim.internal.dialect.clickhouse;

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
import dev.pilgrim.internal.sql.Lexer;
import dev.pilgrim.internal.sql.Quoting;
import java.sql.SQLException;
import java.util.Map;
import java.util.Set;

/** ClickHouse through its JDBC driver. */
public final class ClickHouseDialect implements Dialect {
    static final String CLUSTER = "cluster";
    static final String REPLICATION_PATH = "replication-path";

    @Override
    public String vendor() {
        return "clickhouse";
    }

    @Override
    public Address address(ConnectionSettings settings) {
        Map<String, String> properties = AddressBuilder.properties(settings);
        String url = settings.jdbcUrl();
        return new Address(
                url == null ? urlOf(settings, properties) : AddressBuilder.overlay(url, settings, properties),
                properties,
                "com.clickhouse.jdbc.ClickHouseDriver",
                "com.clickhouse:clickhouse-jdbc (classifier all)");
    }

    private static String urlOf(ConnectionSettings settings, Map<String, String> properties) {
        boolean tls = "clickhouse+https".equals(settings.driver()) || "true".equals(properties.get("ssl"));
        String port = AddressBuilder.part(settings, Part.PORT, tls ? "8443" : "8123");
        if (port.equals("9000") || port.equals("9440")) {
            throw new SettingsException(
                    "Port " + port + " is for ClickHouse's native protocol, and its JDBC driver speaks HTTP.",
                    "Use 8123, or 8443 with ssl=true.");
        }
        return "jdbc:clickhouse:" + (tls ? "https:" : "") + "//"
                + AddressBuilder.server(AddressBuilder.part(settings, Part.HOST, "localhost"), port) + "/"
                + AddressBuilder.encode(AddressBuilder.part(settings, Part.SEGMENTS, "default"));
    }

    @Override
    public Provisioning provisioning(Address address) {
        Map.Entry<String, Address> parts = Provisioning.split(address, "system");
        return new Provisioning.OnServer(
                parts.getValue(),
                parts.getKey(),
                Quoting.escaped(parts.getKey(), '`'),
                "SELECT 1 FROM system.databases WHERE name = ?");
    }

    @Override
    public Set<String> optionNames() {
        return Set.of(LeaseLock.TIME_OPTION, CLUSTER, REPLICATION_PATH);
    }

    @Override
    public Lexer newLexer() {
        return new ClickHouseLexer();
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new ClickHouseSession(sql, options);
    }
}
