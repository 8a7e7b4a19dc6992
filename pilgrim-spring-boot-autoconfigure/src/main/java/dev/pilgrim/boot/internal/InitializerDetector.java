package dev.pilgrim.boot.internal;

import dev.pilgrim.boot.PilgrimInitializer;
import java.util.Set;
import org.springframework.boot.sql.init.dependency.AbstractBeansOfTypeDatabaseInitializerDetector;
import org.springframework.core.env.Environment;

/** Tells Spring Boot that JPA, JdbcTemplate, jOOQ and schema.sql come after the initializer. */
final class InitializerDetector extends AbstractBeansOfTypeDatabaseInitializerDetector {
    private final Environment environment;

    InitializerDetector(Environment environment) {
        this.environment = environment;
    }

    @Override
    protected Set<Class<?>> getDatabaseInitializerBeanTypes() {
        // With this property JPA is an initializer too, and Boot would make the two depend on each other.
        // DataSourceGate still makes JPA wait for the migration.
        boolean deferred = environment.getProperty("spring.jpa.defer-datasource-initialization", Boolean.class, false);
        return deferred ? Set.of() : Set.of(PilgrimInitializer.class);
    }

    /** Comes after Flyway's initializers, whose settings the migration reads. */
    @Override
    public int getOrder() {
        return 2;
    }
}
