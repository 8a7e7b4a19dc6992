package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.boot.PilgrimInitializer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.BeanCurrentlyInCreationException;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.util.ObjectUtils;
import org.springframework.util.StringUtils;

/**
 * Makes every bean that asks for a DataSource wait for the migration. A DataSource cannot depend on the initializer
 * directly, because the initializer needs the DataSource. So each DataSource depends on a non-singleton gate bean,
 * which starts the initializer unless the initializer itself is asking.
 */
public final class DataSourceGate implements BeanFactoryPostProcessor {
    private static final String GATE = "pilgrimGate";

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        if (!beans.containsBeanDefinition(GATE) && beans instanceof BeanDefinitionRegistry registry) {
            RootBeanDefinition gate = new RootBeanDefinition(Gate.class);
            gate.setRole(BeanDefinition.ROLE_INFRASTRUCTURE);
            gate.setAutowireCandidate(false);
            registry.registerBeanDefinition(GATE, gate);
        }
        for (String name : beans.getBeanNamesForType(DataSource.class, true, false)) {
            String beanName = BeanFactoryUtils.transformedBeanName(name);
            if (beans.containsBeanDefinition(beanName)) {
                BeanDefinition definition = beans.getBeanDefinition(beanName);
                if (!ObjectUtils.containsElement(definition.getDependsOn(), GATE)) {
                    definition.setDependsOn(StringUtils.addStringToArray(definition.getDependsOn(), GATE));
                }
            }
        }
    }

    /** The empty object that the gate's factory bean returns. */
    public static final class Pass {}

    /** The bean that each DataSource depends on. */
    public static final class Gate implements FactoryBean<Pass>, BeanFactoryAware {
        private @Nullable ConfigurableListableBeanFactory beans;

        @Override
        public void setBeanFactory(BeanFactory beanFactory) {
            beans = (ConfigurableListableBeanFactory) beanFactory;
        }

        @Override
        public Pass getObject() {
            ConfigurableListableBeanFactory factory = requireNonNull(beans);
            EarlyPostProcessorRegistrar.prepare(factory);
            if (!inCreation(factory, PilgrimInitializer.class)
                    && !inCreation(factory, Pilgrim.class)
                    && !inCreation(factory, DataSource.class)) {
                for (String initializer : factory.getBeanNamesForType(PilgrimInitializer.class, true, false)) {
                    start(factory, initializer);
                }
            }
            return new Pass();
        }

        private static void start(BeanFactory factory, String initializer) {
            try {
                factory.getBean(initializer);
            } catch (BeanCreationException e) {
                // Ignores a cycle: the requesting bean is then part of the migration, such as a listener. The
                // initializer is created after that bean.
                if (!e.contains(BeanCurrentlyInCreationException.class)) {
                    throw e;
                }
            }
        }

        private static boolean inCreation(ConfigurableListableBeanFactory factory, Class<?> type) {
            for (String name : factory.getBeanNamesForType(type, true, false)) {
                if (factory.isCurrentlyInCreation(name)) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public Class<?> getObjectType() {
            return Pass.class;
        }

        @Override
        public boolean isSingleton() {
            return false;
        }
    }
}
