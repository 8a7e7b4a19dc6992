package dev.pilgrim.jpa.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.testing.Folders;
import dev.pilgrim.testing.TestDatabase;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;

/** One version of an application's entities, compiled from their source. */
final class Release implements AutoCloseable {
    private static final String IMPORTS = """
            package app;
            import jakarta.persistence.*;
            import jakarta.validation.constraints.*;
            import java.math.*;
            import java.time.*;
            import java.util.*;
            import org.hibernate.annotations.Check;
            import org.hibernate.annotations.ColumnDefault;
            import org.hibernate.annotations.GeneratedColumn;
            import org.hibernate.annotations.Immutable;
            import org.hibernate.annotations.JdbcTypeCode;
            import org.hibernate.annotations.OnDelete;
            import org.hibernate.annotations.OnDeleteAction;
            import org.hibernate.type.SqlTypes;
            """;

    private final URLClassLoader loader;
    private @Nullable EntityManagerFactory running;

    Release(String source) {
        Path folder = Folders.temporary("pilgrim-entities");
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        try {
            Path file = Files.writeString(folder.resolve("Entities.java"), IMPORTS + source);
            if (ToolProvider.getSystemJavaCompiler()
                            .run(
                                    null,
                                    null,
                                    errors,
                                    "-proc:none",
                                    "-nowarn",
                                    "-Xlint:none",
                                    "-cp",
                                    System.getProperty("java.class.path"),
                                    file.toString(),
                                    "-d",
                                    folder.toString())
                    != 0) {
                throw new AssertionError(errors.toString(UTF_8) + source);
            }
            loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, Release.class.getClassLoader());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private LocalContainerEntityManagerFactoryBean unit(TestDatabase database) {
        LocalContainerEntityManagerFactoryBean unit = new LocalContainerEntityManagerFactoryBean();
        unit.setResourceLoader(new DefaultResourceLoader(loader));
        unit.setPackagesToScan("app");
        unit.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
        unit.setDataSource(new DriverManagerDataSource(database.jdbcUrl(), database.user(), database.password()));
        unit.getJpaPropertyMap()
                .putAll(Map.of(
                        "hibernate.hbm2ddl.auto",
                        "validate",
                        "hibernate.physical_naming_strategy",
                        "org.hibernate.boot.model.naming.CamelCaseToUnderscoresNamingStrategy"));
        return unit;
    }

    JpaEntities entities(TestDatabase database) {
        DefaultListableBeanFactory beans = new DefaultListableBeanFactory();
        beans.setBeanClassLoader(loader);
        beans.registerBeanDefinition(
                "entityManagerFactory",
                new RootBeanDefinition(LocalContainerEntityManagerFactoryBean.class, () -> unit(database)));
        return new JpaEntities(beans, source -> true);
    }

    /** Hibernate validates the schema. */
    void start(TestDatabase database) {
        LocalContainerEntityManagerFactoryBean unit = unit(database);
        unit.afterPropertiesSet();
        running = unit.getNativeEntityManagerFactory();
    }

    <T> T inTransaction(Function<EntityManager, T> work) {
        try (EntityManager manager = requireNonNull(running).createEntityManager()) {
            manager.getTransaction().begin();
            try {
                T result = work.apply(manager);
                manager.getTransaction().commit();
                return result;
            } finally {
                if (manager.getTransaction().isActive()) {
                    manager.getTransaction().rollback();
                }
            }
        }
    }

    Class<?> type(String name) {
        try {
            return loader.loadClass("app." + name);
        } catch (ClassNotFoundException e) {
            throw new AssertionError(e);
        }
    }

    /** Returns the new row's id. */
    Object save(String entity, Map<String, ?> fields) {
        return inTransaction(manager -> {
            Object row = BeanUtils.instantiateClass(type(entity));
            fields.forEach(new DirectFieldAccessor(row)::setPropertyValue);
            manager.persist(row);
            return requireNonNull(new DirectFieldAccessor(row).getPropertyValue("id"));
        });
    }

    void update(String entity, Object id, String field, @Nullable Object value) {
        inTransaction(manager -> {
            new DirectFieldAccessor(manager.find(type(entity), id)).setPropertyValue(field, value);
            return id;
        });
    }

    /** The field of each row, as text. */
    List<String> read(String entity, String field) {
        return inTransaction(manager ->
                manager
                        .createQuery("select e from " + entity + " e order by e.id", Object.class)
                        .getResultList()
                        .stream()
                        .map(row -> String.valueOf(new DirectFieldAccessor(row).getPropertyValue(field)))
                        .toList());
    }

    @Override
    public void close() {
        if (running != null) {
            running.close();
        }
    }
}
