package dev.pilgrim.boot.internal;

import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.MergedBeanDefinitionPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.env.Environment;

/**
 * Keeps Spring Boot's Flyway initializer from migrating when Pilgrim uses Flyway's layout. The initializer and the
 * Flyway bean still exist, for the beans that inject them or depend on them.
 */
public final class FlywayInitializerDisabler implements BeanFactoryPostProcessor {
    private final Environment environment;

    public FlywayInitializerDisabler(Environment environment) {
        this.environment = environment;
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        // Checks pilgrim.enabled again, since ahead-of-time processing evaluates the bean's condition at build time.
        if (FlywayProperties.of(environment) != null
                && FlywayBeanFinder.isBoots(beans)
                && environment.getProperty("pilgrim.enabled", Boolean.class, true)) {
            // Adds the post-processor here, before any other post-processor can ask for the initializer.
            beans.addBeanPostProcessor((MergedBeanDefinitionPostProcessor) FlywayInitializerDisabler::spare);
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
