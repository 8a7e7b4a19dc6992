package dev.pilgrim.jpa.internal;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.spi.EntityDescription;
import jakarta.persistence.PersistenceException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.beans.TypeConverter;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.MethodParameter;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.util.ClassUtils;

/** Describes the JPA entities of a Spring application. */
public final class JpaEntities implements Consumer<EntityDescription> {
    private static final String COPY = "pilgrimEntityManagerFactory";

    private final ConfigurableListableBeanFactory beans;
    private final Predicate<DataSource> isMigrated;

    /**
     * Takes the application's beans. If there are several persistence units, {@code isMigrated} picks those of one
     * database.
     */
    public JpaEntities(ConfigurableListableBeanFactory beans, Predicate<DataSource> isMigrated) {
        this.beans = beans;
        this.isMigrated = isMigrated;
    }

    @Override
    public void accept(EntityDescription description) {
        String[] names = beans.getBeanNamesForType(LocalContainerEntityManagerFactoryBean.class, true, false);
        List<OfflineUnit> units = new ArrayList<>();
        try {
            for (String name : names) {
                LocalContainerEntityManagerFactoryBean factory =
                        unstartedCopyOf(BeanFactoryUtils.transformedBeanName(name));
                DataSource source = factory.getDataSource();
                if (names.length == 1 || (source != null && isMigrated.test(source))) {
                    units.add(new OfflineUnit(
                            factory, description.product(), description.majorVersion(), description.minorVersion()));
                }
            }
            if (units.isEmpty()) {
                throw Effect.NOTHING_WRITTEN.wrongSetting(
                        "No persistence unit of the application is known to use this database.",
                        names.length == 0
                                ? "Add spring-boot-starter-data-jpa, or a bean of the type LocalContainerEntityManagerFactoryBean."
                                : "Name the DataSource of its entities in the target's `data-source`.");
            }
            units.forEach(unit -> unit.statements().forEach(description::statement));
            units.forEach(unit -> new MappingFacts(description).describe(unit.sessionFactory()));
        } catch (BeansException | PersistenceException | IllegalStateException e) {
            Throwable root = NestedExceptionUtils.getMostSpecificCause(e);
            throw new PilgrimException(
                    "Hibernate cannot read the entities: " + root.getMessage(), "Correct their mapping.", e);
        } finally {
            units.forEach(OfflineUnit::close);
        }
    }

    /**
     * Returns a configured copy of the factory bean that has not started. The application's own bean would use the real
     * database, and would first start the beans that it depends on, which write there.
     */
    private LocalContainerEntityManagerFactoryBean unstartedCopyOf(String name) {
        AbstractBeanDefinition definition =
                ((AbstractBeanDefinition) beans.getMergedBeanDefinition(name)).cloneBeanDefinition();
        definition.setDependsOn();
        Object configuration =
                definition.getFactoryBeanName() == null ? null : beans.getBean(definition.getFactoryBeanName());
        Method method = definition instanceof RootBeanDefinition root ? root.getResolvedFactoryMethod() : null;
        if (configuration != null
                && method != null
                && ClassUtils.getUserClass(configuration) != configuration.getClass()) {
            definition.setInstanceSupplier(() -> callPastProxy(configuration, method));
        }
        DefaultListableBeanFactory child = new DefaultListableBeanFactory(beans) {
            // Resolves dependencies in the parent factory only. A search in this factory would ask for the copy's type,
            // and fail on the copy's factory bean.
            @Override
            public @Nullable Object resolveDependency(
                    DependencyDescriptor dependency,
                    @Nullable String asker,
                    @Nullable Set<String> names,
                    @Nullable TypeConverter converter) {
                return beans.resolveDependency(dependency, null, names, converter);
            }
        };
        child.copyConfigurationFrom(beans);
        child.registerBeanDefinition(COPY, definition);
        child.addBeanPostProcessor(new BeanPostProcessor() {
            @Override
            public Object postProcessBeforeInitialization(Object bean, String beanName) {
                throw new Configured((LocalContainerEntityManagerFactoryBean) bean);
            }
        });
        try {
            throw new IllegalStateException(child.getBean(COPY) + " has started by itself");
        } catch (BeansException e) {
            if (e.getMostSpecificCause() instanceof Configured configured) {
                return configured.factory;
            }
            throw e;
        }
    }

    /**
     * Calls the {@code @Bean} method itself. The configuration class's proxy would return the application's own bean.
     */
    private Object callPastProxy(Object configuration, Method method) {
        List<@Nullable Object> arguments = new ArrayList<>();
        for (int i = 0; i < method.getParameterCount(); i++) {
            DependencyDescriptor parameter = new DependencyDescriptor(new MethodParameter(method, i), true);
            parameter.initParameterNameDiscovery(new DefaultParameterNameDiscoverer());
            arguments.add(beans.resolveDependency(parameter, null));
        }
        Class<?> type = configuration.getClass();
        try {
            return MethodHandles.privateLookupIn(type, MethodHandles.lookup())
                    .findSpecial(
                            type.getSuperclass(),
                            method.getName(),
                            MethodType.methodType(method.getReturnType(), method.getParameterTypes()),
                            type)
                    .bindTo(configuration)
                    .invokeWithArguments(arguments);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    /** Carries the configured bean out of Spring's bean creation, before the bean starts. */
    private static final class Configured extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final LocalContainerEntityManagerFactoryBean factory;

        Configured(LocalContainerEntityManagerFactoryBean factory) {
            this.factory = factory;
        }
    }
}
