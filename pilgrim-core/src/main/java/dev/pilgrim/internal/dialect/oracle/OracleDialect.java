package dev.pilgrim.internal.dialect.oracle;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.Session;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.jdbc.Sql;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.AddressBuilder;
import dev.pilgrim.internal.migration.builder.SchemaSyntax;
import dev.pilgrim.internal.sql.Lexer;
import java.sql.SQLException;
import java.util.Map;

/** Oracle through its thin driver. */
public final class OracleDialect implements Dialect {
    @Override
    public String vendor() {
        return "oracle";
    }

    @Override
    public Address address(ConnectionSettings settings) {
        Map<String, String> properties = AddressBuilder.properties(settings);
        String url = settings.jdbcUrl();
        url = url == null ? urlOf(settings, properties) : AddressBuilder.whole(url, settings, properties);
        return new Address(url, properties, "oracle.jdbc.OracleDriver", "com.oracle.database.jdbc:ojdbc11");
    }

    /** Builds the JDBC URL. The path is the service name. */
    private static String urlOf(ConnectionSettings settings, Map<String, String> properties) {
        String server = AddressBuilder.server(
                AddressBuilder.part(settings, Part.HOST, "localhost"),
                AddressBuilder.part(settings, Part.PORT, "1521"));
        String sid = properties.remove("sid");
        boolean tls = "true".equalsIgnoreCase(properties.remove("ssl"));
        if (sid != null && tls) {
            throw new SettingsException(
                    "TLS to Oracle needs a service name, not a SID.", "Put the service name in the URL's path.");
        }
        return "jdbc:oracle:thin:@"
                + (sid != null
                        ? server + ":" + sid
                        : (tls ? "tcps://" : "//") + server + "/" + AddressBuilder.part(settings, Part.SEGMENTS, ""));
    }

    @Override
    public Lexer newLexer() {
        return new OracleLexer();
    }

    @Override
    public SchemaSyntax schemaSyntax() {
        return new OracleSyntax();
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new OracleSession(sql, options);
    }
}
