package dev.pilgrim.boot;

import dev.pilgrim.api.JavaMigration;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Gives a {@link JavaMigration} bean to one of the databases under {@code pilgrim.targets}, in place of the default one. */
@java.lang.annotation.Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Documented
public @interface PilgrimTarget {
    /** Returns the target's name. */
    String value();
}
