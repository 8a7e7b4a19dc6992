package dev.pilgrim.internal.dialect.h2;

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
import dev.pilgrim.internal.sql.SqlStatement;
import java.io.File;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/** H2, embedded or as a server. */
public final class H2Dialect implements Dialect {
    private static final String PREFIX = "jdbc:h2:";

    @Override
    public String vendor() {
        return "h2";
    }

    @Override
    public Address address(ConnectionSettings settings) {
        Map<String, String> properties = AddressBuilder.properties(settings);
        String url = settings.jdbcUrl();
        url = url == null ? PREFIX + nameOf(settings) : AddressBuilder.whole(url, settings, properties);
        return new Address(url, properties, "org.h2.Driver", "com.h2database:h2");
    }

    private static String nameOf(ConnectionSettings settings) {
        String name = settings.get(Part.SEGMENTS);
        String host = settings.get(Part.HOST);
        if (name == null) {
            throw new SettingsException("No H2 database is named.", "Write the URL as h2:path/to/file or h2:mem:name.");
        }
        if (host != null) {
            return "tcp://" + AddressBuilder.server(host, AddressBuilder.part(settings, Part.PORT, "9092")) + "/"
                    + name;
        }
        // H2 refuses a relative path that does not start with "./".
        return name.isEmpty() || name.indexOf(':') >= 0 || "/.~".indexOf(name.charAt(0)) >= 0 ? name : "./" + name;
    }

    @Override
    public Address forReading(Address address) {
        String[] parts = address.url().substring(PREFIX.length()).split(";", 2);
        String name = parts[0].startsWith("file:") ? parts[0].substring(5) : parts[0];
        boolean absent = (name.startsWith(".") || name.startsWith("/")) && !new File(name + ".mv.db").exists();
        return absent
                ? address.at(
                        PREFIX + "mem:" + (parts.length > 1 && !parts[1].contains("AUTO_SERVER") ? ";" + parts[1] : ""))
                : address;
    }

    @Override
    public Provisioning provisioning(Address address) {
        String name = address.url().substring(PREFIX.length()).split(";", 2)[0].replaceFirst("^file:", "");
        return name.startsWith(".") || name.startsWith("/")
                ? new Provisioning.InFile(address, name, List.of(".mv.db", ".trace.db"), List.of("H:2", "H2encrypt"))
                : Dialect.super.provisioning(address);
    }

    @Override
    public Lexer newLexer() {
        return new H2Lexer("");
    }

    @Override
    public String scratchUrl(Path folder) {
        return PREFIX + folder.resolve("scratch");
    }

    @Override
    public SchemaSyntax schemaSyntax() {
        return new H2Syntax(true);
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new H2Session(sql, options);
    }

    @Override
    public String resetCommands() {
        return SqlStatement.RESET + ";\n";
    }
}
