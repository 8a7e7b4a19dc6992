package dev.pilgrim.boot;

import dev.pilgrim.Pilgrim;
import dev.pilgrim.boot.internal.BackgroundWork;
import dev.pilgrim.boot.internal.DataSourceGate;
import dev.pilgrim.boot.internal.EarlyPostProcessorRegistrar;
import dev.pilgrim.boot.internal.FlywayInitializerDisabler;
import dev.pilgrim.boot.internal.LiquibaseInitializerDisabler;
import dev.pilgrim.boot.internal.ManagedSchema;
import dev.pilgrim.boot.internal.OnDatabaseCondition;
import dev.pilgrim.boot.internal.OnDefaultTargetCondition;
import dev.pilgrim.boot.internal.PilgrimFactory;
import dev.pilgrim.boot.internal.RunReporter;
import dev.pilgrim.boot.internal.SettingsAdvisor;
import dev.pilgrim.boot.internal.Startup;
import dev.pilgrim.boot.internal.Target;
import dev.pilgrim.boot.internal.Targets;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.jdbc.SchemaManagementProvider;
import org.springframework.boot.sql.init.dependency.DatabaseInitializationDependencyConfigurer;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

/** Migrates or validates the databases before anything uses them. */
@AutoConfiguration(
        afterName = {
            "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration",
            "org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration"
        })
@ConditionalOnProperty(name = "pilgrim.enabled", matchIfMissing = true)
@EnableConfigurationProperties
@Import(DatabaseInitializationDependencyConfigurer.class)
@Conditional(OnDatabaseCondition.class)
public final class PilgrimAutoConfiguration {
    PilgrimAutoConfiguration() {}

    @Bean
    static DataSourceGate pilgrimDataSourceGate() {
        return new DataSourceGate();
    }

    @Bean
    static FlywayInitializerDisabler pilgrimFlywayInitializerOff(ApplicationContext context) {
        return new FlywayInitializerDisabler(context);
    }

    @Bean
    static LiquibaseInitializerDisabler pilgrimLiquibaseInitializerOff(ApplicationContext context) {
        return new LiquibaseInitializerDisabler(context);
    }

    @Bean
    static SettingsAdvisor pilgrimSettingsAdvisor(Environment environment) {
        return new SettingsAdvisor(environment);
    }

    @Bean("pilgrim-dev.pilgrim.boot.PilgrimProperties")
    @ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
    static PilgrimProperties pilgrimProperties(ConfigurableListableBeanFactory beans) {
        EarlyPostProcessorRegistrar.prepare(beans);
        return new PilgrimProperties();
    }

    @Bean
    RunReporter pilgrimRunReporter(ApplicationContext context) {
        return new RunReporter(context);
    }

    @Bean
    @ConditionalOnMissingBean
    @Conditional(OnDefaultTargetCondition.class)
    @Lazy
    Pilgrim pilgrim(PilgrimProperties properties, ApplicationContext context, RunReporter reporter) {
        return new PilgrimFactory(properties, context, reporter).create(Target.DEFAULT, properties);
    }

    @Bean
    Targets pilgrimTargets(PilgrimProperties properties, ApplicationContext context, RunReporter reporter) {
        return new Targets(properties, context, reporter);
    }

    @Bean
    @ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
    PilgrimInitializer pilgrimInitializer(PilgrimProperties properties, Targets targets, ApplicationContext context) {
        return new PilgrimInitializer(new Startup(properties, targets, context));
    }

    @Bean
    BackgroundWork pilgrimBackgroundWork(
            PilgrimProperties properties, ApplicationContext context, RunReporter reporter) {
        return new BackgroundWork(properties, context, reporter);
    }

    @Bean
    SchemaManagementProvider pilgrimSchemaManagementProvider(Environment environment) {
        return new ManagedSchema(environment);
    }
}
