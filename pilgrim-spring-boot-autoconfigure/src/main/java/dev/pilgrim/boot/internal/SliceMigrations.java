package dev.pilgrim.boot.internal;

import dev.pilgrim.api.JavaMigration;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.context.TypeExcludeFilter;
import org.springframework.context.annotation.ClassPathBeanDefinitionScanner;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.filter.AssignableTypeFilter;
import org.springframework.core.type.filter.TypeFilter;

/**
 * Adds the application's Java migrations to a Boot 3 test slice, whose component scan cannot be told to include them.
 */
@Configuration(proxyBeanMethods = false)
@Import(SliceMigrations.Scan.class)
final class SliceMigrations {
    static final class Scan implements ImportBeanDefinitionRegistrar {
        private final BeanFactory beans;
        private final Environment environment;
        private final ResourceLoader resources;

        Scan(BeanFactory beans, Environment environment, ResourceLoader resources) {
            this.beans = beans;
            this.environment = environment;
            this.resources = resources;
        }

        @Override
        public void registerBeanDefinitions(AnnotationMetadata importing, BeanDefinitionRegistry registry) {
            if (!AutoConfigurationPackages.has(beans)) {
                return;
            }
            Set<String> registered = Stream.of(registry.getBeanDefinitionNames())
                    .map(name -> String.valueOf(registry.getBeanDefinition(name).getBeanClassName()))
                    .collect(Collectors.toSet());
            TypeFilter migrations = new AssignableTypeFilter(JavaMigration.class);
            ClassPathBeanDefinitionScanner scanner =
                    new ClassPathBeanDefinitionScanner(registry, true, environment, resources);
            scanner.addExcludeFilter((type, readers) -> !migrations.match(type, readers)
                    || registered.contains(type.getClassMetadata().getClassName()));
            // Reuses only one filter of the slice's scan: TestTypeExcludeFilter, which excludes the classes of other
            // tests.
            ((ListableBeanFactory) beans)
                    .getBeansOfType(TypeExcludeFilter.class).values().stream()
                            .filter(filter -> filter.getClass().getSimpleName().equals("TestTypeExcludeFilter"))
                            .forEach(scanner::addExcludeFilter);
            scanner.scan(AutoConfigurationPackages.get(beans).toArray(new String[0]));
        }
    }
}
