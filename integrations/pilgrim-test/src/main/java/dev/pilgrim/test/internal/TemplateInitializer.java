package dev.pilgrim.test.internal;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.boot.PilgrimInitializer;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.boot.PilgrimSchemas;
import dev.pilgrim.boot.PilgrimStrategy;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.test.context.MergedContextConfiguration;

/**
 * Copies the template into the test's database before the application's own migration, which then has nothing to do.
 */
final class TemplateInitializer implements BeanPostProcessor {
    private static final Pattern OF_THE_PROCESS = Pattern.compile(
            "(java|jdk|sun|surefire|org\\.gradle|com\\.zaxxer|idea|catalina|local)\\..*|PID|(CONSOLE|FILE)_LOG_.*|(LOG|LOGBACK|LOGGED)_.*|spring\\.application\\.pid");

    private final ContextDatabase database;
    private final ContextCheck checks;
    private final ConfigurableApplicationContext context;
    private final MergedContextConfiguration test;
    private final Map<String, Object> replaced = new HashMap<>();

    TemplateInitializer(
            ContextDatabase database,
            ContextCheck checks,
            ConfigurableApplicationContext context,
            MergedContextConfiguration test) {
        this.database = database;
        this.checks = checks;
        this.context = context;
        this.test = test;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (!(bean instanceof PilgrimInitializer initializer)) {
            return bean;
        }
        replaced.put(name, bean);
        return new PilgrimInitializer(() -> start(initializer, name.equals("pilgrimInitializer")));
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        // Clears the port here. A property can empty the other parts of the URL, but not a number.
        if (bean instanceof PilgrimProperties properties) {
            properties.setPort(null);
        }
        return replaced.getOrDefault(name, bean);
    }

    private void start(PilgrimInitializer initializer, boolean isPilgrims) {
        Pilgrim pilgrim = checks.pass();
        // Uses no template with a custom initializer, strategy or schema list, since a template's key cannot describe
        // what those beans do.
        if (!isPilgrims || has(PilgrimStrategy.class) || has(PilgrimSchemas.class)) {
            initializer.afterPropertiesSet();
        } else {
            database.fill(
                    pilgrim.tools().fingerprint()
                            + settings()
                            + (pilgrim.javaMigrations().isEmpty() ? "" : testSetup()),
                    initializer::afterPropertiesSet);
        }
    }

    private boolean has(Class<?> type) {
        return context.getBeanNamesForType(type, true, false).length > 0;
    }

    /**
     * Returns the settings of the start and of the pool for the template's key, such as pilgrim.up and the pool's
     * initial SQL.
     */
    private Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>();
        for (String prefix : List.of("pilgrim", "spring.flyway", "spring.datasource.hikari")) {
            Binder.get(context.getEnvironment())
                    .bind(prefix, Bindable.mapOf(String.class, String.class))
                    .ifBound(found -> found.forEach((name, value) -> settings.put(prefix + "." + name, value)));
        }
        // Leaves out the URL, which names this context's own copy.
        settings.remove("spring.datasource.hikari.jdbc-url");
        return settings;
    }

    /**
     * Describes the test's classes, properties and beans for the template's key. A Java migration is a bean, and may
     * depend on any of them.
     */
    private String testSetup() {
        return Arrays.toString(test.getClasses())
                + properties()
                + new TreeSet<>(List.of(context.getBeanDefinitionNames()));
    }

    /** Returns all properties of the application and the test, except those that differ in each process. */
    private Map<String, String> properties() {
        Map<String, String> values = new TreeMap<>();
        for (PropertySource<?> source : context.getEnvironment().getPropertySources()) {
            if (source instanceof EnumerablePropertySource<?> listed
                    && !(source instanceof SystemEnvironmentPropertySource)) {
                for (String name : listed.getPropertyNames()) {
                    if (!OF_THE_PROCESS.matcher(name).matches()) {
                        values.put(name, valueOf(name).replace(database.name(), ""));
                    }
                }
            }
        }
        return values;
    }

    private String valueOf(String property) {
        try {
            return String.valueOf(context.getEnvironment().getProperty(property));
        } catch (RuntimeException notKnownYet) {
            return "";
        }
    }
}
