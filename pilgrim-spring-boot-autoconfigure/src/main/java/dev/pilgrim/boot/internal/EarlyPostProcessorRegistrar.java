package dev.pilgrim.boot.internal;

import java.util.List;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanFactory;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindingPostProcessor;
import org.springframework.context.annotation.AnnotationConfigUtils;

/**
 * Registers Spring's binding and injection post-processors early. Another post-processor may ask for a DataSource, and
 * so start the migration, before Spring registers them. Beans would then be created without bound properties or
 * injected fields.
 */
public final class EarlyPostProcessorRegistrar {
    private static final List<String> PROCESSORS = List.of(
            ConfigurationPropertiesBindingPostProcessor.BEAN_NAME,
            AnnotationConfigUtils.COMMON_ANNOTATION_PROCESSOR_BEAN_NAME,
            AnnotationConfigUtils.AUTOWIRED_ANNOTATION_PROCESSOR_BEAN_NAME);

    private EarlyPostProcessorRegistrar() {}

    /**
     * Adds the post-processors that are missing. Spring moves each to its proper position when it registers them again.
     */
    public static void prepare(ConfigurableListableBeanFactory beans) {
        for (String name : PROCESSORS) {
            if (beans instanceof AbstractBeanFactory factory
                    && beans.containsLocalBean(name)
                    && !beans.isCurrentlyInCreation(name)) {
                BeanPostProcessor processor = beans.getBean(name, BeanPostProcessor.class);
                if (!factory.getBeanPostProcessors().contains(processor)) {
                    beans.addBeanPostProcessor(processor);
                }
            }
        }
    }
}
