package dev.pilgrim.boot.internal;

import dev.pilgrim.api.SettingsException;
import java.util.Map;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;

/**
 * Implements {@code pilgrim.migrate-and-exit}, for a Kubernetes Job or an init container. No web server starts, and the
 * process ends before any other bean is created.
 */
final class MigrateAndExit implements ApplicationListener<ApplicationEnvironmentPreparedEvent> {
    static final String PROPERTY = "pilgrim.migrate-and-exit";

    @Override
    public void onApplicationEvent(ApplicationEnvironmentPreparedEvent event) {
        ConfigurableEnvironment environment = event.getEnvironment();
        if (!environment.getProperty(PROPERTY, Boolean.class, false)) {
            return;
        }
        if (!environment.getProperty("pilgrim.enabled", Boolean.class, true)) {
            throw new SettingsException(PROPERTY + " contradicts pilgrim.enabled=false.", "Remove one of them.");
        }
        startNoServer(environment);
    }

    static void startNoServer(ConfigurableEnvironment environment) {
        // After ahead-of-time processing, the kind of context cannot change. The web server is then created, but never
        // opens its port.
        if (!AheadOfTime.isInUse()) {
            environment
                    .getPropertySources()
                    .addFirst(new MapPropertySource(PROPERTY, Map.of("spring.main.web-application-type", "none")));
        }
    }

    @SuppressWarnings("SystemExitOutsideMain") // the property asks for the exit
    static void exit(ApplicationContext context) {
        LoggerFactory.getLogger(MigrateAndExit.class).info("Done; exiting, as {} asks", PROPERTY);
        ((ConfigurableListableBeanFactory) context.getAutowireCapableBeanFactory()).destroySingletons();
        System.exit(0);
    }
}
