package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.PilgrimException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.SimpleDriverDataSource;
import org.springframework.util.ClassUtils;

/**
 * Connects like the application's DataSource, but as another user. The driver properties, the schema and the initial
 * SQL commands are the same.
 */
final class OtherUserDataSource extends DelegatingDataSource {
    private static final List<String> POOLS =
            List.of("com.zaxxer.hikari.HikariDataSource", "org.apache.commons.dbcp2.BasicDataSource");
    private static final List<String> PLACE_PROPERTIES =
            List.of("currentSchema", "options", "sessionVariables", "initSql", "database", "databaseName", "SCHEMA");

    private final SimpleDriverDataSource driver;
    private final List<String> commands;

    private OtherUserDataSource(SimpleDriverDataSource driver, List<String> commands) {
        super(driver);
        this.driver = driver;
        this.commands = commands;
    }

    /**
     * Copies the source's settings, with the given login. The application's password is never used for another user.
     */
    static OtherUserDataSource of(DataSource source, @Nullable String user, String password) {
        DataSource pool = poolOf(source);
        SimpleDriverDataSource copy;
        try {
            DataSourceBuilder<SimpleDriverDataSource> builder =
                    DataSourceBuilder.derivedFrom(pool).type(SimpleDriverDataSource.class);
            copy = (user == null ? builder : builder.username(user))
                    .password(password)
                    .build();
            copy.setUrl(withoutLogin(requireNonNull(copy.getUrl()), user != null));
        } catch (RuntimeException e) {
            throw new PilgrimException(
                    "pilgrim.username is set, but the DataSource does not tell its URL.",
                    "Set pilgrim.url as well.",
                    e);
        }
        Properties properties = new Properties();
        if (setting(pool, "dataSourceProperties", "dbProperties", "connectionProperties", "properties")
                instanceof Map<?, ?> given) {
            given.forEach((key, value) -> properties.setProperty(key.toString(), String.valueOf(value)));
        }
        properties.remove("password");
        copy.setConnectionProperties(properties);
        copy.setSchema((String) setting(pool, "schema", "defaultSchema"));
        copy.setCatalog((String) setting(pool, "catalog", "defaultCatalog"));
        Object first = setting(pool, "connectionInitSql", "initSQL", "connectionInitSqls");
        return new OtherUserDataSource(
                copy,
                first instanceof Collection<?> all
                        ? all.stream().map(String::valueOf).toList()
                        : first == null ? List.of() : List.of(first.toString()));
    }

    private static DataSource poolOf(DataSource source) {
        if (source instanceof DelegatingDataSource wrapper && wrapper.getTargetDataSource() != null) {
            return poolOf(wrapper.getTargetDataSource());
        }
        ClassLoader loader = source.getClass().getClassLoader();
        try {
            for (String pool : POOLS) {
                if (ClassUtils.isPresent(pool, loader)
                        && source.isWrapperFor(ClassUtils.resolveClassName(pool, loader))) {
                    return (DataSource) source.unwrap(ClassUtils.resolveClassName(pool, loader));
                }
            }
            return source.isWrapperFor(DataSource.class) ? source.unwrap(DataSource.class) : source;
        } catch (SQLException | UnsupportedOperationException wrapsNothing) {
            return source;
        }
    }

    /** Removes the password from the URL, and optionally the user. Most drivers prefer the URL's login to any other. */
    private static String withoutLogin(String url, boolean andUser) {
        String keys = andUser ? "(?:user|username|password)" : "password";
        return url.replaceAll("(?i);" + keys + "=(\\{(?:[^}]|}})*}|[^;]*)", "")
                .replaceAll("(?i)(?<=[?&])" + keys + "=[^&]*&?", "")
                .replaceFirst("(?<=^jdbc:mysql://)[^/?@]*@", andUser ? "" : "$0")
                .replaceFirst("[?&]$", "");
    }

    /**
     * Reads a pool's setting under the first name that has a value, since each pool names it differently. Fields are
     * read too, because Commons DBCP has no getter for the driver properties.
     */
    private static @Nullable Object setting(DataSource pool, String... names) {
        for (var reader : List.of(
                PropertyAccessorFactory.forBeanPropertyAccess(pool),
                PropertyAccessorFactory.forDirectFieldAccess(pool))) {
            for (String name : names) {
                if (reader.isReadableProperty(name) && reader.getPropertyValue(name) != null) {
                    return reader.getPropertyValue(name);
                }
            }
        }
        return null;
    }

    /**
     * Returns a DataSource without the pool's schema, catalog and initial SQL, or null if the pool sets none of these.
     * Pilgrim's first release connects that way, so an existing history may be there.
     */
    @Nullable
    DataSource inFormerPlace() {
        Properties properties = new Properties();
        properties.putAll(requireNonNull(driver.getConnectionProperties()));
        if (!properties.keySet().removeAll(PLACE_PROPERTIES)
                && driver.getSchema() == null
                && driver.getCatalog() == null
                && commands.isEmpty()) {
            return null;
        }
        SimpleDriverDataSource former = new SimpleDriverDataSource(
                requireNonNull(driver.getDriver()), requireNonNull(driver.getUrl()), properties);
        former.setUsername(driver.getUsername());
        former.setPassword(driver.getPassword());
        return former;
    }

    @Override
    public Connection getConnection() throws SQLException {
        Connection connection = driver.getConnection();
        try (Statement statement = connection.createStatement()) {
            for (String command : commands) {
                statement.execute(command);
            }
            return connection;
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }
}
