package dev.pilgrim.boot.internal;

import dev.pilgrim.boot.PilgrimCustomizer;
import dev.pilgrim.boot.PilgrimStrategy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionEvaluationReport;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.classreading.SimpleMetadataReaderFactory;
import org.springframework.util.ClassUtils;

/** Decides whether the application has switched off its migration, by a property or by a condition on its own Flyway bean. */
record FlywayOffSwitch(ApplicationContext context) {
    private static final Logger LOG = LoggerFactory.getLogger(FlywayOffSwitch.class);
    private static final String FLYWAY = "org.flywaydb.core.Flyway";

    /** Returns whether the default target is off, and logs why. */
    boolean isOff() {
        FlywayProperties properties = FlywayProperties.of(context.getEnvironment());
        if (FlywayProperties.forbidMigration(context.getEnvironment())) {
            LOG.info(
                    "Pilgrim does not migrate the default database here, since spring.flyway.enabled is false or Flyway's auto-configuration is excluded");
            return true;
        } else if (properties == null
                || properties.askPilgrim()
                || !ClassUtils.isPresent(FLYWAY, context.getClassLoader())
                || !new FlywayBeanFinder(context).flyways().isEmpty()
                || Stream.of(PilgrimCustomizer.class, PilgrimStrategy.class)
                        .anyMatch(type -> context.getBeanNamesForType(type, true, false).length > 0)) {
            return false;
        }
        boolean isOff = configurations().stream()
                .flatMap(type -> type.getAnnotatedMethods(Bean.class.getName()).stream())
                .anyMatch(method -> method.getReturnTypeName().equals(FLYWAY));
        LOG.warn(
                isOff
                        ? "Pilgrim does not migrate the default database here, since the application's Flyway bean is switched off. To migrate, set pilgrim.enabled=true"
                        : "Spring Boot's Flyway is off, and Pilgrim migrates the default database in its place. Set pilgrim.enabled to true if that is meant, and otherwise to false");
        return isOff;
    }

    /** Returns the application's own bean classes, including those that a condition has left out. */
    private List<AnnotationMetadata> configurations() {
        ConfigurableListableBeanFactory beans = ((ConfigurableApplicationContext) context).getBeanFactory();
        List<AnnotationMetadata> types = new ArrayList<>();
        for (String name : beans.getBeanDefinitionNames()) {
            if (beans.getBeanDefinition(name) instanceof AnnotatedBeanDefinition definition
                    && isOwn(definition.getMetadata().getClassName())) {
                types.add(definition.getMetadata());
            }
        }
        SimpleMetadataReaderFactory reader = new SimpleMetadataReaderFactory(context);
        for (String source : ConditionEvaluationReport.get(beans)
                .getConditionAndOutcomesBySource()
                .keySet()) {
            try {
                if (isOwn(source) && !source.contains("#")) {
                    types.add(reader.getMetadataReader(source).getAnnotationMetadata());
                }
            } catch (IOException e) {
                LOG.debug("Cannot read the class {}", source, e);
            }
        }
        return types;
    }

    private static boolean isOwn(String className) {
        return !className.startsWith("org.springframework.");
    }
}
