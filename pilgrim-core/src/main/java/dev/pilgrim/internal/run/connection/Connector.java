package dev.pilgrim.internal.run.connection;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.Durations;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.Dialect;
import dev.pilgrim.internal.dialect.common.jdbc.SessionOptions;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.AddressBuilder;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import dev.pilgrim.internal.migration.layout.Layouts;
import dev.pilgrim.internal.migration.source.Sources;
import dev.pilgrim.internal.sql.SecretMasker;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens connections, from a DataSource or straight from a driver. */
public final class Connector {
    private static final Logger LOG = LoggerFactory.getLogger(Connector.class);
    private static final long RETRY_MILLIS = 500;
    // Few tries, since an unknown error may be a refused login. Few servers lock an account after so few tries.
    private static final int TRIES_IF_UNKNOWN = 3;

    private final @Nullable DataSource dataSource;
    private final ConnectionSettings settings;
    private final ClassLoader loader;
    private final Duration connectWait;
    private final Map<String, String> databaseOptions;
    private final @Nullable Dialect dialect;
    private @Nullable Address address;
    private @Nullable UrlArguments arguments;
    private final LoginThrottle refusals = new LoginThrottle();
    private String initSql = "";
    private boolean keepsDriverSettings;

    /** Creates a connector. If the settings name a database, the DataSource is ignored. */
    public Connector(
            @Nullable DataSource dataSource,
            ConnectionSettings settings,
            ClassLoader loader,
            Duration connectWait,
            Map<String, String> databaseOptions) {
        this.databaseOptions = databaseOptions;
        this.dataSource = settings.namesDatabase() ? null : dataSource;
        this.settings = settings;
        this.loader = loader;
        this.connectWait = connectWait;
        String url = settings.jdbcUrl();
        String driver = settings.driver();
        if (!settings.namesDatabase()) {
            dialect = null;
            address = null;
        } else if (url != null
                && (driver == null
                        || !Dialects.knows(driver)
                        || !url.startsWith(Dialects.named(driver).urlPrefix()))) {
            // The URL is for a driver that wraps another driver. The dialect is found later, from the product name.
            if (url.matches("(?is)jdbc:[^?]*:(postgresql|mysql|mariadb):.*[?&](schema|search_path)=.*")) {
                throw new SettingsException(
                        "A wrapper's URL goes to its driver as it is, and the driver would ignore the schema in it.",
                        "Give the schema with the `schema` setting.");
            }
            Map<String, String> properties = AddressBuilder.properties(settings);
            dialect = null;
            address = new Address(AddressBuilder.whole(url, settings, properties), properties, "", "its driver");
        } else {
            dialect = Dialects.named(driver);
            // A driver setting alone selects the dialect for reading scripts, but names no database.
            Address given = namesOnlyDriver(settings) ? null : dialect.address(settings);
            boolean hasArguments = settings.get(Part.ARGUMENTS) != null
                    || (url != null && (url.indexOf('?') >= 0 || url.indexOf(';') >= 0));
            arguments = given != null && hasArguments ? check(dialect, given) : null;
            address = arguments == null ? given : arguments.address();
        }
    }

    /** Sets the statements that each connection runs before Pilgrim opens a session on it. */
    public Connector startingWith(String statements) {
        initSql = statements;
        return this;
    }

    /** Makes a URL connect through this driver, unless that is "", and with these further properties. */
    public Connector withDriver(String driverClass, Map<String, String> properties) {
        if (address != null && !(driverClass.isEmpty() && properties.isEmpty())) {
            Map<String, String> all = new LinkedHashMap<>(address.properties());
            all.putAll(properties);
            address = driverClass.isEmpty()
                    ? new Address(address.url(), all, address.driverClass(), address.artifact())
                    : new Address(address.url(), all, driverClass, "that has it");
        }
        return this;
    }

    /**
     * Keeps the driver's session settings for the scripts of a tool that uses JDBC. Such tools run scripts with what the
     * driver has set, unlike the database's own client.
     */
    public Connector forLayout(String layout) {
        keepsDriverSettings =
                !layout.equals(Sources.OWN_LAYOUT) && Layouts.named(layout).usesJdbc();
        return this;
    }

    private @Nullable UrlArguments check(Dialect known, Address given) {
        Set<String> unlisted = known.unlistedArguments(given);
        try {
            return unlisted == null
                    ? null
                    : new UrlArguments(settings, given, DriverFinder.of(given, loader), unlisted);
        } catch (SettingsException e) {
            throw e;
        } catch (PilgrimException | SQLException reportedAtTheFirstConnection) {
            return null;
        }
    }

    /**
     * Returns the URL's checked arguments. Returns null if there are none, or the driver does not list the arguments
     * that it knows.
     */
    public @Nullable UrlArguments urlArguments() {
        return arguments;
    }

    private static boolean namesOnlyDriver(ConnectionSettings settings) {
        for (Part part : Part.values()) {
            if (part != Part.DRIVER && settings.get(part) != null) {
                return false;
            }
        }
        return settings.jdbcUrl() == null;
    }

    /** The dialect, if it is known without a connection. */
    public @Nullable Dialect dialect() {
        return dialect;
    }

    public @Nullable Address address() {
        return address;
    }

    /** Whether both connectors reach the same database as the same user, as far as their URLs show. */
    public boolean isSameAs(Connector other) {
        return address != null
                && other.address != null
                && address.toString().equals(other.address.toString())
                && Objects.equals(
                        address.properties().get("databaseName"),
                        other.address.properties().get("databaseName"))
                && Objects.equals(
                        address.properties().get("user"),
                        other.address.properties().get("user"));
    }

    public boolean hasDatabase() {
        return dataSource != null || address != null;
    }

    /** What {@code {vendor}} stands for, if that is known without a connection. */
    public @Nullable String vendor() {
        return dialect == null ? null : dialect.vendor();
    }

    public List<String> passwords() {
        List<String> passwords = new ArrayList<>();
        if (address != null) {
            for (Map.Entry<String, String> property : address.properties().entrySet()) {
                if (SecretMasker.isSecretArgument(property.getKey())) {
                    passwords.add(property.getValue());
                }
            }
        }
        return passwords;
    }

    /**
     * Connects, with retries for as long as {@code connectWait} allows, and finds the location of the history table.
     */
    public BorrowedConnection open(LocationSettings location, Pooler pooler, boolean forReading) throws SQLException {
        Address where = address != null && dialect != null && forReading ? dialect.forReading(address) : address;
        Connection connection = connectPatiently(where);
        try {
            return new BorrowedConnection(
                    connection,
                    dataSource,
                    address == null ? null : address.toString(),
                    vendor(),
                    initSql,
                    new SessionOptions(
                            location,
                            pooler,
                            databaseOptions,
                            argumentsOf(connection),
                            keepsDriverSettings,
                            new Further()));
        } catch (SQLException | RuntimeException e) {
            connection.close();
            throw e;
        }
    }

    private String argumentsOf(Connection connection) throws SQLException {
        String given = address == null
                ? connection.getMetaData().getURL()
                : address.url()
                        + address.properties().get("options")
                        + address.properties().get("sessionVariables");
        return String.valueOf(given).toLowerCase(Locale.ROOT);
    }

    Connection connectPatiently(@Nullable Address where) {
        return connectPatiently(where, null);
    }

    Connection connectPatiently(@Nullable Address where, @Nullable Address server) {
        long start = System.nanoTime();
        int unknown = 0;
        for (boolean first = true; ; first = false) {
            try {
                return server == null ? connect(where) : connectToEither(where, server);
            } catch (PilgrimException e) {
                throw e;
            } catch (SQLException | RuntimeException e) {
                long left = connectWait.toNanos() - (System.nanoTime() - start);
                ConnectFailure kind = ConnectFailure.of(e);
                unknown += kind == ConnectFailure.UNKNOWN ? 1 : 0;
                if (left <= 0
                        || kind == ConnectFailure.LOGIN_REFUSED
                        || unknown == TRIES_IF_UNKNOWN
                        || Thread.currentThread().isInterrupted()) {
                    throw ConnectFailure.explain(e, address, passwords());
                }
                if (first) {
                    LOG.info("The database does not answer yet; trying for up to {}", Durations.format(connectWait));
                }
                LockSupport.parkNanos(
                        kind == ConnectFailure.UNKNOWN
                                ? left / (TRIES_IF_UNKNOWN - unknown)
                                : TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS));
            }
        }
    }

    private Connection connect(@Nullable Address where) throws SQLException {
        refusals.beforeLogin();
        try {
            Connection connection = logIn(where);
            refusals.succeeded();
            return connection;
        } catch (SQLException | RuntimeException e) {
            refusals.failed(e);
            throw e;
        } finally {
            refusals.afterLogin();
        }
    }

    /**
     * Connects to the database, or else to the server's default database. A pooler may know only the first, and a new
     * server only the second.
     */
    private Connection connectToEither(@Nullable Address database, Address server) throws SQLException {
        try {
            return connect(database);
        } catch (SQLException e) {
            if (ConnectFailure.of(e) == ConnectFailure.LOGIN_REFUSED) {
                throw e;
            }
            return connect(server);
        }
    }

    private Connection logIn(@Nullable Address where) throws SQLException {
        if (where == null) {
            if (dataSource == null) {
                throw new SettingsException(
                        "No database is set.", "Give its URL with the `url` setting (--url, PILGRIM_URL).");
            }
            String user = settings.get(Part.USERNAME);
            return user == null
                    ? dataSource.getConnection()
                    : dataSource.getConnection(user, settings.get(Part.PASSWORD));
        }
        Properties properties = new Properties();
        properties.putAll(where.properties());
        Connection connection = DriverFinder.of(where, loader).connect(where.url(), properties);
        if (connection == null) {
            throw new SettingsException("The driver does not understand the URL " + where + ".", "Correct the URL.");
        }
        return connection;
    }

    private final class Further implements SessionOptions.Connections {
        @Override
        public Connection open() throws SQLException {
            if (dataSource != null && PoolAccess.hasOneConnection(dataSource)) {
                throw new SQLException("the pool has only one connection");
            }
            return connect(address != null && dialect != null ? dialect.forLock(address) : address);
        }

        @Override
        public String setUp() {
            return initSql + (dataSource == null ? "" : PoolAccess.setUpOf(dataSource));
        }
    }
}
