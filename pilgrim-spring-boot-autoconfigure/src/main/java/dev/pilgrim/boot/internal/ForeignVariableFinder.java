package dev.pilgrim.boot.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;

/** Finds environment variables that look like Pilgrim's settings, but are not meant for this application. */
final class ForeignVariableFinder {
    private static final Pattern SETTING = Pattern.compile("(pilgrim(?:\\.targets\\.[^.]+)?)\\.([a-z]+)");
    private static final List<String> LOCATION = List.of("url", "driver", "host", "port", "segments", "arguments");
    private static final List<String> LOGIN = List.of("username", "password");
    private static final List<String> SCHEMA = List.of("schema", "schemas", "historyschema");
    private static final List<String> TEST_RUNNERS = List.of("org.junit.", "org.testng.", "io.kotest.", "io.cucumber.");

    private final Environment environment;

    ForeignVariableFinder(Environment environment) {
        this.environment = environment;
    }

    /**
     * Returns whether the variable is a Kubernetes service link. Kubernetes sets such variables for each service in the
     * namespace, and a service may be named pilgrim.
     */
    static boolean isServiceLink(String name, String value) {
        return value.matches("(tcp|udp|sctp)://.*")
                || name.matches(".*_(SERVICE_(HOST|PORT(_.*)?)|PORT_\\d+_(TCP|UDP|SCTP)(_.*)?)");
    }

    /** Returns whether the setting gets its value from a variable that is not meant for this application. */
    boolean isForeign(ConfigurationPropertyName name) {
        Matcher setting = SETTING.matcher(name.toString().replace("-", ""));
        String value = setting.matches() ? exported(name) : null;
        if (value == null) {
            return false;
        }
        String key = setting.group(2);
        if (key.equals("port") && isServiceLink("", value)) {
            return true;
        }
        boolean leadsElsewhere = LOCATION.contains(key)
                || ((LOGIN.contains(key) || SCHEMA.contains(key)) && exportsLocation(setting.group(1)))
                // On MySQL, MariaDB and ClickHouse, a schema is another database.
                || (SCHEMA.contains(key)
                        && Stream.of("spring.datasource.url", setting.group(1) + ".url")
                                .anyMatch(url -> environment
                                        .getProperty(url, "")
                                        .matches("(jdbc:(.*:)?)?(mysql|mariadb|clickhouse):.*")));
        return leadsElsewhere && isTest(value);
    }

    private boolean exportsLocation(String prefix) {
        return LOCATION.stream()
                .map(key -> exported(ConfigurationPropertyName.of(prefix + "." + key)))
                .anyMatch(value -> value != null && !value.isEmpty() && !isServiceLink("", value));
    }

    /**
     * Returns whether a test is running and must ignore this value. A variable that a context runner only simulates is
     * part of the test, and is not ignored.
     */
    private static boolean isTest(String value) {
        boolean isReal = System.getenv().containsValue(value);
        return StackWalker.getInstance()
                .walk(frames -> frames.map(StackWalker.StackFrame::getClassName)
                        .anyMatch(type -> type.startsWith("org.springframework.test.context.")
                                || (isReal && TEST_RUNNERS.stream().anyMatch(type::startsWith))));
    }

    /** Returns the setting's value if the winning property source is the environment variables, or else null. */
    @Nullable
    String exported(ConfigurationPropertyName name) {
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            ConfigurationProperty property = source.getConfigurationProperty(name);
            property = property != null ? property : source.getConfigurationProperty(name.append("[0]"));
            if (property != null) {
                return isVariables(source) ? property.getValue().toString() : null;
            }
        }
        return null;
    }

    private static boolean isVariables(ConfigurationPropertySource source) {
        return source.getUnderlyingSource() instanceof PropertySource<?> variables
                && (variables.getName().endsWith(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME)
                        || (variables.getName().equals("spring.application.json")
                                && System.getenv("SPRING_APPLICATION_JSON") != null));
    }

    /**
     * Returns the setting's value from all sources except the environment variables. A placeholder in that value may
     * still refer to a variable.
     */
    @Nullable
    Object otherValue(ConfigurationPropertyName name, Bindable<?> target) {
        List<ConfigurationPropertySource> others = new ArrayList<>();
        ConfigurationPropertySources.get(environment).forEach(others::add);
        others.removeIf(ForeignVariableFinder::isVariables);
        return new Binder(others, new PropertySourcesPlaceholdersResolver(environment))
                .bind(name, Bindable.of(target.getType()))
                .orElse(null);
    }
}
