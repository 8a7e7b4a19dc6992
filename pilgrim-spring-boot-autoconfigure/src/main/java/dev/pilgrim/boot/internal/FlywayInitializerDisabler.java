package dev.pilgrim.boot.internal;

import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.MergedBeanDefinitionPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ApplicationContext;

/**
 * Keeps Flyway's initializers from migrating while they are created, since {@link FlywayTakeover} does their work. They and the
 * Flyway beans still exist, for the beans that inject them or depend on them.
 */
public final class FlywayInitializerDisabler implements BeanFactoryPostProcessor {
    /** Marks the definition of a Flyway bean whose init method was {@code migrate}. It has a harmless one in its place. */
    static final String MIGRATES = "dev.pilgrim.migrates";

    private final ApplicationContext context;

    public FlywayInitializerDisabler(ApplicationContext context) {
        this.context = context;
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        FlywayBeanFinder finder = new FlywayBeanFinder(context);
        // Checks pilgrim.enabled again, since ahead-of-time processing evaluates the bean's condition at build time.
        if (FlywayProperties.of(context.getEnvironment()) == null
                || !context.getEnvironment().getProperty("pilgrim.enabled", Boolean.class, true)) {
            return;
        } else if (!finder.areTakenOver()) {
            Stream.concat(finder.flyways().stream(), finder.initializers().stream())
                    .forEach(name -> LoggerFactory.getLogger(FlywayInitializerDisabler.class)
                            .warn(
                                    "The bean {} is left to Flyway itself. Pilgrim neither reads its settings nor keeps it from migrating",
                                    name));
            return;
        }
        for (String name : finder.flyways()) {
            if (beans.containsBeanDefinition(name)
                    && "migrate".equals(beans.getBeanDefinition(name).getInitMethodName())) {
                beans.getBeanDefinition(name).setAttribute(MIGRATES, true);
                beans.getBeanDefinition(name).setInitMethodName("getConfiguration");
            }
        }
        // Adds the post-processor here, before any other post-processor can ask for an initializer.
        beans.addBeanPostProcessor((MergedBeanDefinitionPostProcessor) FlywayInitializerDisabler::spare);
    }

    private static void spare(RootBeanDefinition definition, Class<?> type, String name) {
        for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            if (each.getName().matches("org\\.springframework\\.boot\\..*\\.FlywayMigrationInitializer")) {
                definition.registerExternallyManagedInitMethod("afterPropertiesSet");
            }
        }
    }
}
