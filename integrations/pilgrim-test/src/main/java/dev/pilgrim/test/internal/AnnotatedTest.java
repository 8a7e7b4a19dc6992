package dev.pilgrim.test.internal;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.test.MigratedDatabase;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;
import org.junit.platform.commons.support.AnnotationSupport;

/** The {@code @MigratedDatabase} of a Spring test, and the outermost test class, which owns the database. */
record AnnotatedTest(Class<?> owner, MigratedDatabase annotation) {
    /**
     * Returns the test's annotation, or null. A nested class must have the same annotation as its outer class: Spring
     * injects the outer instance from the outer class's context, which could use the application's real database.
     */
    static @Nullable AnnotatedTest of(Class<?> test) {
        MigratedDatabase own =
                AnnotationSupport.findAnnotation(test, MigratedDatabase.class).orElse(null);
        Class<?> outer = outerOf(test);
        if (outer == null) {
            return own == null ? null : new AnnotatedTest(test, own);
        }
        AnnotatedTest outers = of(outer);
        if (own != null && (outers == null || !own.equals(outers.annotation()))) {
            throw misplaced(outer);
        }
        return outers;
    }

    static @Nullable Class<?> outerOf(Class<?> test) {
        return Modifier.isStatic(test.getModifiers()) ? null : test.getEnclosingClass();
    }

    static SettingsException misplaced(@Nullable Class<?> outer) {
        return new SettingsException(
                "In a Spring test, a nested class takes @MigratedDatabase from the class that it is written in.",
                "Put the annotation on " + outer + " instead.");
    }
}
