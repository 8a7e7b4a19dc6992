package dev.pilgrim.boot.internal;

import static dev.pilgrim.internal.message.Effect.NOTHING_CHANGED;

import dev.pilgrim.boot.PilgrimCustomizer;
import dev.pilgrim.boot.PilgrimProperties;
import dev.pilgrim.boot.PilgrimStrategy;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.context.ApplicationContext;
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

    /**
     * Refuses beans that configure Flyway in code, since Pilgrim cannot see their settings. Such a bean may stay if
     * Pilgrim's equivalent exists too, so that the application can go back to Flyway.
     */
    void refusePassedOver(PilgrimProperties properties) {
        if (!properties.isValidateOnly()) {
            refuse("FlywayMigrationStrategy", PilgrimStrategy.class, "(target, pilgrim) -> pilgrim.up()");
        }
        refuse(
                "FlywayConfigurationCustomizer",
                PilgrimCustomizer.class,
                "(target, builder) -> builder.flyway(Map.of(\"outOfOrder\", \"true\"))");
        for (String name : isBoots(context) ? List.<String>of() : named("org.flywaydb.core.Flyway")) {
            if (properties.getDirectory().isEmpty()
                    && context.getBeanNamesForType(PilgrimCustomizer.class, true, false).length == 0) {
                throw NOTHING_CHANGED.wrongSetting(
                        "The bean " + name
                                + " is a Flyway that the application builds itself, and Pilgrim would run without its settings.",
                        "Remove it, and give its settings as spring.flyway.* or in a PilgrimCustomizer. If it is for other scripts, name Pilgrim's in pilgrim.directory.");
            }
            LoggerFactory.getLogger(FlywayBeanFinder.class)
                    .warn(
                            "The bean {} is a Flyway that the application builds itself. Pilgrim neither reads its settings nor keeps it from migrating",
                            name);
        }
    }

    private void refuse(String type, Class<?> counterpart, String example) {
        List<String> beans = named(type);
        if (!beans.isEmpty() && context.getBeanNamesForType(counterpart, true, false).length == 0) {
            throw NOTHING_CHANGED.wrongSetting(
                    "The bean " + beans.get(0) + " is a " + type + ", and Pilgrim would run without it.",
                    "Write its counterpart, as in: @Bean " + counterpart.getSimpleName() + " forPilgrim() { return "
                            + example + "; }");
        }
    }
}
