package dev.pilgrim.boot.internal;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.api.JavaMigration;
import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.boot.PilgrimTarget;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.BeanCurrentlyInCreationException;
import org.springframework.context.ApplicationContext;

/** Finds the Java migrations among the application's beans. */
final class MigrationBeanFinder {
    private MigrationBeanFinder() {}

    static List<JavaMigration> of(String target, ApplicationContext context) {
        List<JavaMigration> migrations = new ArrayList<>();
        for (String name : context.getBeanNamesForType(JavaMigration.class, true, false)) {
            if (targetOf(name, context).equals(target)) {
                migrations.add(create(name, JavaMigration.class, context));
            }
        }
        return migrations;
    }

    /** Refuses a Java migration bean that no target has, since it would be skipped silently. */
    static void requireTargets(List<Target> targets, ApplicationContext context) {
        boolean isOff = FlywayProperties.forbidMigration(context.getEnvironment());
        for (String name : context.getBeanNamesForType(JavaMigration.class, true, false)) {
            if (!(isOff && targetOf(name, context).equals(Target.DEFAULT))
                    && !isGiven(create(name, JavaMigration.class, context), targets)) {
                throw unused(name, targets, context);
            }
        }
    }

    private static boolean isGiven(JavaMigration bean, List<Target> targets) {
        return targets.stream()
                .flatMap(target -> target.pilgrim().javaMigrations().stream())
                .anyMatch(given ->
                        given.getClass() == bean.getClass() && given.id().equals(bean.id()));
    }

    private static SettingsException unused(String name, List<Target> targets, ApplicationContext context) {
        String wanted = targetOf(name, context);
        if (targets.stream().anyMatch(target -> target.name().equals(wanted))
                || context.getBeanNamesForType(Pilgrim.class).length > 1) {
            return new SettingsException(
                    "The Java migration " + name + " was given to no Pilgrim, and would never run.",
                    "Pass it to javaMigrations(...) where the application builds or customizes its own Pilgrim.");
        }
        return new SettingsException(
                "The Java migration " + name + " is for the target " + wanted + ", and there is none of that name.",
                "Name its database with @PilgrimTarget.");
    }

    private static String targetOf(String name, ApplicationContext context) {
        PilgrimTarget target = context.findAnnotationOnBean(name, PilgrimTarget.class, false);
        return target == null ? Target.DEFAULT : target.value();
    }

    static <T> T create(String name, Class<T> type, ApplicationContext context) {
        try {
            return context.getBean(name, type);
        } catch (BeanCreationException e) {
            if (!e.contains(BeanCurrentlyInCreationException.class)
                    && !String.valueOf(e.getMostSpecificCause().getMessage()).contains("Circular")) {
                throw e;
            }
            Set<String> chain = new LinkedHashSet<>();
            for (Throwable link = e; link instanceof BeanCreationException creation; link = link.getCause()) {
                chain.add(String.valueOf(creation.getBeanName()));
            }
            // Leaves out the cause, since DataSourceGate would mistake it for a harmless cycle and ignore the failure.
            throw new PilgrimException(
                    "The Java migration " + name
                            + " injects a bean that itself waits for the migration, so neither can start: "
                            + String.join(" -> ", chain) + ".",
                    "Use the MigrationContext for the database. JdbcTemplate, repositories and all that need them are made only after the migration.");
        }
    }
}
