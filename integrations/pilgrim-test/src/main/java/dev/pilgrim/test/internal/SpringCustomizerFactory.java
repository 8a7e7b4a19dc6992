package dev.pilgrim.test.internal;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.boot.PilgrimInitializer;
import dev.pilgrim.test.MigratedDatabase;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;

/** Points the context of an annotated test at a database of its own. Classes with the same server still share a context. */
final class SpringCustomizerFactory implements ContextCustomizerFactory {
    @Override
    public @Nullable ContextCustomizer createContextCustomizer(
            Class<?> test, List<ContextConfigurationAttributes> attributes) {
        AnnotatedTest annotated = AnnotatedTest.of(test);
        if (annotated == null) {
            return null;
        }
        MigratedDatabase annotation = annotated.annotation();
        if (annotation.directory().length + annotation.settings().length > 0) {
            throw new SettingsException(
                    "In a Spring test, @MigratedDatabase takes neither directory nor settings.",
                    "Use the application's properties, such as pilgrim.directory.");
        }
        return new Customizer(annotation.url());
    }

    private record Customizer(String url) implements ContextCustomizer {
        @Override
        public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
            context.addBeanFactoryPostProcessor(Customizer::requirePilgrim);
            // This post-processor runs after the other customizers, and before Spring evaluates any condition.
            context.addBeanFactoryPostProcessor((BeanDefinitionRegistryPostProcessor) registry -> {
                ConfigurableEnvironment environment = context.getEnvironment();
                TestServer server = TestServer.at(
                        environment.resolveRequiredPlaceholders(url), environment.getProperty("pilgrim.test-url"));
                ContextDatabase database = new ContextDatabase(server, context);
                DefaultListableBeanFactory beans = (DefaultListableBeanFactory) context.getBeanFactory();
                beans.registerSingleton(ContextDatabase.BEAN, database);
                beans.registerDisposableBean(ContextDatabase.BEAN, database::drop);
                beans.addBeanPostProcessor(new TemplateInitializer(
                        database,
                        database.checks(Binder.get(environment)
                                .bind("pilgrim.validate-only", Boolean.class)
                                .orElse(false)),
                        context,
                        configuration));
                environment
                        .getPropertySources()
                        .addFirst(
                                new MapPropertySource("@MigratedDatabase", properties(database.login(), environment)));
            });
        }

        private static void requirePilgrim(ConfigurableListableBeanFactory beans) {
            if (beans.getBeanNamesForType(PilgrimInitializer.class, true, false).length == 0) {
                throw new SettingsException(
                        "Pilgrim does not run in this test's context, so @MigratedDatabase has an empty database.",
                        "Add Pilgrim's starter, and leave pilgrim.enabled on.");
            }
        }

        /** Leaves out the URL, which may hold a password. */
        @Override
        public String toString() {
            return "@MigratedDatabase";
        }
    }

    private static Map<String, Object> properties(Login login, Environment environment) {
        Map<String, Object> properties = new HashMap<>();
        properties.put("spring.datasource.url", login.url());
        properties.put("spring.datasource.username", Objects.toString(login.user(), ""));
        properties.put("spring.datasource.password", Objects.toString(login.password(), ""));
        properties.put("spring.datasource.driver-class-name", "");
        // Keeps the pool from opening idle connections while its database is being replaced.
        properties.put("spring.datasource.hikari.minimum-idle", "0");
        properties.put("spring.test.database.replace", "NONE");
        properties.put("pilgrim.validate-only", "false");
        for (String part : List.of("jdbc-url", "username", "password")) {
            if (environment.containsProperty("spring.datasource.hikari." + part)) {
                properties.put(
                        "spring.datasource.hikari." + part, "${spring.datasource." + part.replace("jdbc-", "") + "}");
            }
        }
        for (String part : List.of("url", "driver", "username", "password", "host", "segments", "arguments")) {
            if (environment.containsProperty("pilgrim." + part)) {
                properties.put("pilgrim." + part, "");
            }
        }
        return properties;
    }
}
