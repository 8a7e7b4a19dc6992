package dev.pilgrim.internal.dialect.sqlite;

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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** SQLite through sqlite-jdbc. */
public final class SqliteDialect implements Dialect {
    static final String SCRATCH_LOCK = "-pilgrim-scratch.lock";
    private static final String PREFIX = "jdbc:sqlite:";

    @Override
    public String vendor() {
        return "sqlite";
    }

    @Override
    public Address address(ConnectionSettings settings) {
        Map<String, String> properties = new LinkedHashMap<>();
        for (Map.Entry<String, String> argument :
                AddressBuilder.properties(settings).entrySet()) {
            // Go's driver spells the pragmas with a leading underscore.
            String key = argument.getKey().startsWith("_") ? argument.getKey().substring(1) : argument.getKey();
            properties.put(key.equals("fk") ? "foreign_keys" : key, argument.getValue());
        }
        properties.remove("user");
        properties.remove("password");
        String file = settings.get(Part.SEGMENTS);
        String url = file == null ? settings.jdbcUrl() : PREFIX + file;
        if (url == null) {
            throw new SettingsException("No SQLite file is named.", "Write the URL as sqlite:path/to/file.db.");
        }
        if (file != null && file.indexOf('?') >= 0) {
            url = PREFIX + "file:" + AddressBuilder.encode(file).replace("%2F", "/");
        }
        return new Address(url, properties, "org.sqlite.JDBC", "org.xerial:sqlite-jdbc");
    }

    @Override
    public Address forReading(Address address) {
        String name = address.url().substring(PREFIX.length());
        int question = name.indexOf('?');
        File file = new File(question < 0 ? name : name.substring(0, question)).getAbsoluteFile();
        boolean plain = !name.startsWith(":") && !name.startsWith("file:");
        // A missing folder is left to the driver to report.
        return plain && !file.exists() && new File(String.valueOf(file.getParent())).isDirectory()
                ? address.at(PREFIX + ":memory:")
                : address;
    }

    @Override
    public Provisioning provisioning(Address address) {
        String name = address.url().substring(PREFIX.length()).split("\\?", 2)[0];
        return name.startsWith(":") || name.startsWith("file:") || name.isEmpty()
                ? Dialect.super.provisioning(address)
                : new Provisioning.InFile(
                        address,
                        name,
                        List.of("", "-wal", "-shm", "-journal", "-pilgrim.lock", SCRATCH_LOCK),
                        List.of("SQLite format 3"));
    }

    @Override
    public Set<String> unlistedArguments(Address address) {
        // SQLite itself reads these arguments from a file: URI.
        return address.url().startsWith(PREFIX + "file:")
                ? Set.of("mode", "cache", "vfs", "immutable", "nolock", "psow")
                : Set.of();
    }

    @Override
    public Lexer newLexer() {
        return new SqliteLexer();
    }

    @Override
    public String scratchUrl(Path folder) {
        return PREFIX + folder.resolve("scratch.db");
    }

    @Override
    public SchemaSyntax schemaSyntax() {
        return new SqliteSyntax();
    }

    @Override
    public boolean bracketsScripts() {
        return true;
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new SqliteSession(sql, options);
    }

    @Override
    public String resetCommands() {
        return SqlStatement.RESET + ";\n";
    }
}
