package dev.pilgrim.boot.internal;

import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.MergedBeanDefinitionPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.env.Environment;

/** Under Flyway's layout, keeps Spring Boot's Flyway initializer from migrating. It and the Flyway stay beans, for whatever injects or waits for them. */
public final class FlywayInitializerOff implements BeanFactoryPostProcessor {
    private final Environment environment;

    public FlywayInitializerOff(Environment environment) {
        this.environment = environment;
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        // Ahead-of-time processing has decided the condition on pilgrim.enabled when the application was built.
        if (FlywayProperties.of(environment) != null
                && FlywayBeans.isBoots(beans)
                && environment.getProperty("pilgrim.enabled", Boolean.class, true)) {
            // Added here, so that it is in place before any other post-processor can ask for the initializer.
            beans.addBeanPostProcessor((MergedBeanDefinitionPostProcessor) FlywayInitializerOff::spare);
        }
    }

    private static void spare(RootBeanDefinition definition, Class<?> type, String name) {
        for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            if (each.getName().matches("org\\.springframework\\.boot\\..*\\.FlywayMigrationInitializer")) {
                definition.registerExternallyManagedInitMethod("afterPropertiesSet");
            }
        }
    }
}
