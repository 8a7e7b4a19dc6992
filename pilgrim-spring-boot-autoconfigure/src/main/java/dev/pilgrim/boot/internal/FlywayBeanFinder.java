package dev.pilgrim.boot.internal;

import dev.pilgrim.boot.PilgrimCustomizer;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/**
 * Finds the application's beans for Flyway. Their types are looked up by name, since they may be absent, and their
 * package differs between Boot 3 and 4.
 */
final class FlywayBeanFinder {
    private static final List<String> BOOT_PACKAGES =
            List.of("org.springframework.boot.flyway.autoconfigure.", "org.springframework.boot.autoconfigure.flyway.");

    private final ApplicationContext context;

    FlywayBeanFinder(ApplicationContext context) {
        this.context = context;
    }

    private Stream<Class<?>> types(String name) {
        return (name.contains(".") ? Stream.of(name) : BOOT_PACKAGES.stream().map(each -> each + name))
                .filter(type -> ClassUtils.isPresent(type, context.getClassLoader()))
                .map(type -> ClassUtils.resolveClassName(type, context.getClassLoader()));
    }

    /** Returns the names of the beans of this type, except those that Spring Boot creates from its properties. */
    private List<String> named(String type) {
        return types(type)
                .flatMap(each -> Stream.of(context.getBeanNamesForType(each, true, false)))
                .filter(name -> {
                    Class<?> actual = context.getType(name, false);
                    return actual == null || !actual.getName().contains("FlywayAutoConfiguration$");
                })
                .toList();
    }

    /** Returns the beans that are Flyway Java migrations or callbacks. */
    List<Object> code() {
        return Stream.of("org.flywaydb.core.api.migration.JavaMigration", "org.flywaydb.core.api.callback.Callback")
                .flatMap(type -> named(type).stream())
                .distinct()
                .map(name -> MigrationBeanFinder.create(name, Object.class, context))
                .toList();
    }

    /** Returns the name of the bean that is marked {@code @FlywayDataSource}, or null. */
    @Nullable
    String dataSource() {
        return types("FlywayDataSource")
                .flatMap(mark -> Stream.of(context.getBeanNamesForType(DataSource.class, true, false))
                        .filter(name ->
                                context.findAnnotationOnBean(name, mark.asSubclass(Annotation.class), false) != null))
                .findFirst()
                .orElse(null);
    }

    /** The application's own {@code FlywayConnectionDetails}, or null. */
    @Nullable
    Object connectionDetails() {
        return named("FlywayConnectionDetails").stream()
                .findFirst()
                .map(context::getBean)
                .orElse(null);
    }

    /** Returns whether the application's Flyway bean comes from Spring Boot's auto-configuration. */
    static boolean isBoots(ListableBeanFactory beans) {
        return BOOT_PACKAGES.stream()
                .anyMatch(each -> beans.containsBeanDefinition(each + "FlywayAutoConfiguration$FlywayConfiguration"));
    }

    List<String> flyways() {
        return named("org.flywaydb.core.Flyway");
    }

    List<String> initializers() {
        return named("FlywayMigrationInitializer");
    }

    boolean hasCustomizer() {
        return !named("FlywayConfigurationCustomizer").isEmpty();
    }

    /**
     * Whether Pilgrim does the work of the Flyway beans. The application's own beans are for other scripts if Pilgrim has
     * been told where its scripts are, or may have been.
     */
    boolean areTakenOver() {
        Environment environment = context.getEnvironment();
        return isBoots(context)
                || (!flyways().isEmpty()
                        && !FlywayProperties.forbidMigration(environment)
                        && !Binder.get(environment)
                                .bind("pilgrim.directory", String[].class)
                                .isBound()
                        && context.getBeanNamesForType(PilgrimCustomizer.class, true, false).length == 0);
    }

    /** Whether the application says anything to Flyway that the properties do not show. */
    boolean haveCode() {
        return areTakenOver()
                && (!isBoots(context)
                        || hasCustomizer()
                        || !named("FlywayMigrationStrategy").isEmpty()
                        || !initializers().equals(List.of("flywayInitializer"))
                        || !isBootsBean("flywayInitializer")
                        || context.getEnvironment().containsProperty("spring.flyway.driver-class-name"));
    }

    private boolean isBootsBean(String name) {
        return String.valueOf(((ConfigurableApplicationContext) context)
                        .getBeanFactory()
                        .getBeanDefinition(name)
                        .getFactoryBeanName())
                .contains("FlywayAutoConfiguration$");
    }
}
