package dev.pilgrim.boot.internal;

import dev.pilgrim.api.SettingsException;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;

/**
 * Stops the start if the properties ask for Pilgrim, but the application was processed ahead of time without it. Such
 * an application has none of Pilgrim's beans, whatever the properties say at run time.
 */
final class AotCheck implements ApplicationListener<ApplicationPreparedEvent> {
    @Override
    public void onApplicationEvent(ApplicationPreparedEvent event) {
        ConfigurableApplicationContext context = event.getApplicationContext();
        Environment environment = context.getEnvironment();
        if (AheadOfTime.isInUse()
                && context.getBeanFactory().getBeanNamesForType(Targets.class, true, false).length == 0
                && environment.getProperty(
                        "pilgrim.enabled",
                        Boolean.class,
                        environment.getProperty("pilgrim.validate-only", Boolean.class, false)
                                || environment.getProperty(MigrateAndExit.PROPERTY, Boolean.class, false))) {
            throw new SettingsException(
                    "The properties ask for Pilgrim, but it was switched off, or had no database, when this application was processed ahead of time.",
                    "Build the application with Pilgrim switched on. pilgrim.enabled=false still works at run time.");
        }
    }
}
