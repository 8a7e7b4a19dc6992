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

/** The environment variables that look like settings, and are not meant for this application. */
final class EnvironmentVariables {
    private static final Pattern SETTING = Pattern.compile("(pilgrim(?:\\.targets\\.[^.]+)?)\\.([a-z]+)");
    private static final List<String> LOCATION = List.of("url", "driver", "host", "port", "segments", "arguments");
    private static final List<String> LOGIN = List.of("username", "password");
    private static final List<String> SCHEMA = List.of("schema", "schemas", "historyschema");
    private static final List<String> TEST_RUNNERS = List.of("org.junit.", "org.testng.", "io.kotest.", "io.cucumber.");

    private final Environment environment;

    EnvironmentVariables(Environment environment) {
        this.environment = environment;
    }

    /** Kubernetes sets these for each service in the namespace, and one may be named pilgrim. */
    static boolean isServiceLink(String name, String value) {
        return value.matches("(tcp|udp|sctp)://.*")
                || name.matches(".*_(SERVICE_(HOST|PORT(_.*)?)|PORT_\\d+_(TCP|UDP|SCTP)(_.*)?)");
    }

    /** Whether this setting has its value from such a variable. */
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
                // There a schema is another database.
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

    /** A context runner's made-up variables are part of its test. */
    private static boolean isTest(String value) {
        boolean isReal = System.getenv().containsValue(value);
        return StackWalker.getInstance()
                .walk(frames -> frames.map(StackWalker.StackFrame::getClassName)
                        .anyMatch(type -> type.startsWith("org.springframework.test.context.")
                                || (isReal && TEST_RUNNERS.stream().anyMatch(type::startsWith))));
    }

    /** The variable's value if no other source comes before it, or null. */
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

    /** The value from all other sources. A placeholder in it may still name a variable. */
    @Nullable
    Object otherValue(ConfigurationPropertyName name, Bindable<?> target) {
        List<ConfigurationPropertySource> others = new ArrayList<>();
        ConfigurationPropertySources.get(environment).forEach(others::add);
        others.removeIf(EnvironmentVariables::isVariables);
        return new Binder(others, new PropertySourcesPlaceholdersResolver(environment))
                .bind(name, Bindable.of(target.getType()))
                .orElse(null);
    }
}
