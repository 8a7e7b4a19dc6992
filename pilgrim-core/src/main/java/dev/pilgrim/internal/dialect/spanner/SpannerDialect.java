package dev.pilgrim.internal.dialect.spanner;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.AddressBuilder;
import dev.pilgrim.internal.dialect.common.lock.LeaseLock;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Lexer;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Spanner through Google's JDBC driver. */
public final class SpannerDialect implements Dialect {
    @Override
    public String vendor() {
        return "spanner";
    }

    @Override
    public String urlPrefix() {
        return "jdbc:cloudspanner:";
    }

    @Override
    public Address address(ConnectionSettings settings) {
        Map<String, String> properties = AddressBuilder.properties(settings);
        String url = settings.jdbcUrl();
        return new Address(
                url == null ? urlOf(settings) : AddressBuilder.whole(url, settings, properties),
                properties,
                "com.google.cloud.spanner.jdbc.JdbcDriver",
                "com.google.cloud:google-cloud-spanner-jdbc");
    }

    /** Builds the JDBC URL. A golang-migrate URL has no host, so "projects" is in the position of the host. */
    private String urlOf(ConnectionSettings settings) {
        String host = AddressBuilder.part(settings, Part.HOST, "projects");
        String path = AddressBuilder.part(settings, Part.SEGMENTS, "").replaceFirst("^(projects/)?", "/projects/");
        if (!path.matches("/projects/[\\w.:-]+/instances/[\\w-]+/databases/[\\w-]+")) {
            throw new SettingsException(
                    "The URL names no Spanner database.", "Write it as spanner://projects/P/instances/I/databases/D.");
        }
        return urlPrefix()
                + (host.equals("projects")
                        ? ""
                        : "//" + AddressBuilder.server(host, AddressBuilder.part(settings, Part.PORT, "443")))
                + path;
    }

    @Override
    public Set<String> optionNames() {
        return Set.of(LeaseLock.TIME_OPTION);
    }

    /**
     * Gives the lock's connection a different setting, and so its own session. Connections with equal settings share a
     * session, in which the emulator ends a transaction when the next begins.
     */
    @Override
    public Address forLock(Address address) {
        Map<String, String> properties = new HashMap<>(address.properties());
        properties.putIfAbsent("numChannels", "1");
        return new Address(address.url(), properties, address.driverClass(), address.artifact());
    }

    @Override
    public Lexer newLexer() {
        return new SpannerLexer();
    }

    @Override
    public SchemaSyntax schemaSyntax() {
        return new SpannerSyntax();
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new SpannerSession(sql, options);
    }
}
