package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.PilgrimBuilder;
import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.boot.PilgrimDataSource;
import dev.pilgrim.boot.PilgrimTargetProperties;
import dev.pilgrim.commands.BuildRequest;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** Chooses the DataSource or URL that a target connects through. An ambiguous choice is an error. */
final class DataSourceResolver {
    private static final Logger LOG = LoggerFactory.getLogger(DataSourceResolver.class);
    private static final List<String> CONNECTION_DETAILS = List.of(
            "org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails",
            "org.springframework.boot.autoconfigure.jdbc.JdbcConnectionDetails");

    private final ApplicationContext context;

    DataSourceResolver(ApplicationContext context) {
        this.context = context;
    }

    /**
     * Gives the builder the target's connection. Returns the result of {@link OtherUserDataSource#inFormerPlace} if the target
     * connects as another user, and otherwise null.
     *
     * @param ofFlyway the DataSource that code has given the Flyway bean, or null
     */
    @Nullable
    DataSource connect(
            String name, PilgrimTargetProperties target, @Nullable DataSource ofFlyway, PilgrimBuilder builder) {
        ConnectionSettings settings = ConnectionSettings.ofUrl(target.getUrl())
                .with(Part.DRIVER, unlessOfBuild(name, "driver", target.getDriver()))
                .with(Part.USERNAME, target.getUsername())
                .with(Part.PASSWORD, StringUtils.hasLength(target.getPassword()) ? target.getPassword() : null)
                .with(Part.HOST, unlessOfBuild(name, "host", target.getHost()))
                .with(Part.PORT, unlessOfBuild(name, "port", Objects.toString(target.getPort(), null)))
                .with(Part.SEGMENTS, unlessOfBuild(name, "segments", target.getSegments()))
                .with(Part.ARGUMENTS, target.getArguments());
        boolean isDefault = name.equals(Target.DEFAULT);
        FlywayProperties flyway = isDefault ? FlywayProperties.of(context.getEnvironment()) : null;
        boolean namesBean = StringUtils.hasText(target.getDataSource()) && (flyway == null || !flyway.namesDatabase());
        String bean = namesBean ? target.getDataSource() : isDefault ? dedicated() : null;
        boolean followsCode = ofFlyway != null && bean == null && !settings.namesDatabase();
        if (flyway != null && !followsCode && (bean == null || namesBean)) {
            FlywayBeanFinder beans = new FlywayBeanFinder(context);
            boolean isOpen = bean == null && !settings.namesDatabase();
            Object details = isOpen ? beans.connectionDetails() : null;
            bean = isOpen ? beans.dataSource() : bean;
            if (bean == null || namesBean) {
                settings = details != null && read(details, "getJdbcUrl") != null
                        ? settingsOf(details)
                        : flyway.over(settings, target);
            }
        }
        if (bean == null && isDefault && connectAsTheTestDoes(settings, builder)) {
            return null;
        }
        if (bean == null && settings.namesDatabase()) {
            builder.connection(settings);
        } else if (bean == null && !isDefault) {
            throw new SettingsException(
                    "The target " + name + " has no database.",
                    "Set pilgrim.targets." + name + ".data-source or .url.");
        } else if (namesBean && settings.namesDatabase()) {
            throw new SettingsException("The target " + name + " has both a data-source and a URL.", "Remove one.");
        } else {
            DataSource source = followsCode ? requireNonNull(ofFlyway) : bean == null ? application() : named(bean);
            String user = settings.get(Part.USERNAME);
            String password = settings.get(Part.PASSWORD);
            if (!settings.namesDatabase() && (user != null || password != null)) {
                OtherUserDataSource other = OtherUserDataSource.of(source, user, password == null ? "" : password);
                builder.dataSource(other);
                return other.inFormerPlace();
            }
            ConnectionSettings login = context.containsBean(CommandStart.NEEDS_URL)
                    ? addressOf(unwrapped(source))
                    : bean == null ? exportedLoginFor(unwrapped(source)) : null;
            if (login != null) {
                builder.connection(login);
            } else {
                builder.dataSource(unwrapped(source));
            }
        }
        return null;
    }

    private static @Nullable String unlessOfBuild(String target, String part, @Nullable String value) {
        BuildRequest build = BuildRequest.ofThisProcess();
        return target.equals(Target.DEFAULT) && build != null && build.decides(part) ? null : value;
    }

    /**
     * Returns the URL and login of a Hikari pool. Returns null for any other DataSource, and if the pool sets a schema,
     * a catalog or initial SQL.
     */
    private static @Nullable ConnectionSettings addressOf(DataSource source) {
        boolean isPlain = source.getClass().getSimpleName().equals("HikariDataSource")
                && read(source, "getJdbcUrl") != null
                && Stream.of("getSchema", "getCatalog", "getConnectionInitSql")
                        .allMatch(getter -> read(source, getter) == null);
        return isPlain ? settingsOf(source) : null;
    }

    private @Nullable String dedicated() {
        String found = null;
        for (String name : context.getBeanNamesForType(DataSource.class, true, false)) {
            if (context.findAnnotationOnBean(name, PilgrimDataSource.class, false) != null) {
                if (found != null) {
                    throw new SettingsException(
                            "Both " + found + " and " + name + " are marked @PilgrimDataSource.", "Mark one.");
                }
                found = name;
            }
        }
        return found;
    }

    /**
     * Connects to the database of a test slice or a service connection, and returns whether there is one. A URL in the
     * application's configuration must not send a test to a real database.
     */
    private boolean connectAsTheTestDoes(ConnectionSettings settings, PilgrimBuilder builder) {
        ConfigurableListableBeanFactory beans =
                (ConfigurableListableBeanFactory) context.getAutowireCapableBeanFactory();
        String[] sources = beans.getBeanNamesForType(DataSource.class, true, false);
        String service = serviceConnection(beans);
        boolean replaced = false;
        for (String name : sources) {
            replaced |= beans.containsBeanDefinition(name)
                    && String.valueOf(beans.getBeanDefinition(name).getBeanClassName())
                            .contains("TestDatabaseAutoConfiguration");
        }
        if (!replaced && service == null) {
            return false;
        }
        if (settings.namesDatabase()) {
            LOG.info(
                    "Ignoring pilgrim.url: the database comes from {}",
                    replaced ? "the test slice" : "a service connection");
        }
        if (sources.length > 0 || service == null) {
            builder.dataSource(unwrapped(application()));
        } else {
            builder.connection(settingsOf(context.getBean(service)));
        }
        return true;
    }

    /**
     * Returns the name of the connection details bean from Testcontainers or Docker Compose, or null. The bean's type
     * is looked up by name, since its package differs between Boot 3 and 4.
     */
    static @Nullable String serviceConnection(ListableBeanFactory beans) {
        ClassLoader loader = DataSourceResolver.class.getClassLoader();
        for (String type : CONNECTION_DETAILS) {
            if (ClassUtils.isPresent(type, loader)) {
                for (String name : beans.getBeanNamesForType(ClassUtils.resolveClassName(type, loader), true, false)) {
                    String origin = String.valueOf(beans.getType(name, false));
                    if (origin.contains(".testcontainers.") || origin.contains(".docker.compose.")) {
                        return name;
                    }
                }
            }
        }
        return null;
    }

    private static ConnectionSettings settingsOf(Object details) {
        return ConnectionSettings.ofUrl(read(details, "getJdbcUrl"))
                .with(Part.USERNAME, read(details, "getUsername"))
                .with(Part.PASSWORD, read(details, "getPassword"));
    }

    private static @Nullable String read(Object details, String getter) {
        Method method = ClassUtils.getInterfaceMethodIfPossible(
                ClassUtils.getMethod(details.getClass(), getter), details.getClass());
        return (String) ReflectionUtils.invokeMethod(method, details);
    }

    private DataSource application() {
        DataSource unique = context.getBeanProvider(DataSource.class).getIfUnique();
        if (unique == null) {
            throw new SettingsException(
                    "It is unclear which DataSource to migrate. The beans are "
                            + Arrays.toString(context.getBeanNamesForType(DataSource.class)) + ".",
                    "Mark one @Primary or @PilgrimDataSource, name it in pilgrim.data-source, or use pilgrim.targets.");
        }
        return unique;
    }

    private DataSource named(String bean) {
        if (!context.containsBean(bean) || !context.isTypeMatch(bean, DataSource.class)) {
            throw new SettingsException(
                    "There is no DataSource bean " + bean + ".",
                    "Choose one of " + Arrays.toString(context.getBeanNamesForType(DataSource.class)) + ".");
        }
        return context.getBean(bean, DataSource.class);
    }

    /**
     * Removes a transaction-aware proxy. Pilgrim must never join a transaction of the application, since Pilgrim would
     * commit it.
     */
    static DataSource unwrapped(DataSource source) {
        return source instanceof TransactionAwareDataSourceProxy proxy
                ? requireNonNull(proxy.getTargetDataSource())
                : source;
    }

    /**
     * Returns the URL and login from the environment variables if they name the same database as the source, or else
     * null. A test ignores these variables otherwise, but may be given another login for its own database.
     */
    private @Nullable ConnectionSettings exportedLoginFor(DataSource source) {
        ForeignVariableFinder variables = new ForeignVariableFinder(context.getEnvironment());
        Function<String, @Nullable String> exported =
                key -> variables.exported(ConfigurationPropertyName.of("pilgrim." + key));
        String url = exported.apply("url");
        if (url == null || placeOf(url) == null) {
            return null;
        }
        try (Connection connection = source.getConnection()) {
            return Objects.equals(placeOf(url), placeOf(connection.getMetaData().getURL()))
                    ? ConnectionSettings.ofUrl(url)
                            .with(Part.USERNAME, exported.apply("username"))
                            .with(Part.PASSWORD, exported.apply("password"))
                    : null;
        } catch (SQLException reportedByTheRun) {
            return null;
        }
    }

    private static @Nullable String placeOf(String url) {
        Matcher place = Pattern.compile("//(?:[^/?]*@)?([^/?;@]+/[^?;]+)").matcher(url);
        return place.find() ? place.group(1) : null;
    }
}
