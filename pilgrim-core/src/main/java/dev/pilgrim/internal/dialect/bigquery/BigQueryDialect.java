package dev.pilgrim.internal.dialect.bigquery;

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
import dev.pilgrim.internal.sql.Lexer;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** BigQuery through Google's JDBC driver. */
public final class BigQueryDialect implements Dialect {
    @Override
    public String vendor() {
        return "bigquery";
    }

    @Override
    public Address address(ConnectionSettings settings) {
        Map<String, String> properties = AddressBuilder.properties(settings);
        String url = settings.jdbcUrl();
        return new Address(
                url == null ? urlOf(settings, properties) : AddressBuilder.whole(url, settings, properties),
                properties,
                "com.google.cloud.bigquery.jdbc.BigQueryDriver",
                "com.google.cloud:google-cloud-bigquery-jdbc (classifier all)");
    }

    /** Builds the JDBC URL from dbmate's form: the project, an optional location, and the dataset. */
    private static String urlOf(ConnectionSettings settings, Map<String, String> properties) {
        String project = settings.get(Part.HOST);
        String path = AddressBuilder.part(settings, Part.SEGMENTS, "");
        if (project == null || !path.matches("([\\w-]+/)?\\w+")) {
            throw new SettingsException(
                    "The URL names no project and dataset.", "Write it as bigquery://project/dataset.");
        }
        int slash = path.indexOf('/');
        // OAuthType 3 means Application Default Credentials.
        String login = Objects.requireNonNullElse(properties.remove("OAuthType"), "3");
        return "jdbc:bigquery://https://www.googleapis.com/bigquery/v2:443;ProjectId=" + project + ";DefaultDataset="
                + path.substring(slash + 1) + (slash < 0 ? "" : ";Location=" + path.substring(0, slash)) + ";OAuthType="
                + AddressBuilder.encode(login);
    }

    @Override
    public Set<String> optionNames() {
        return Set.of(LeaseLock.TIME_OPTION);
    }

    @Override
    public Lexer newLexer() {
        return new BigQueryLexer();
    }

    @Override
    public Session open(Sql sql, SessionOptions options) throws SQLException {
        return new BigQuerySession(sql, options);
    }
}
